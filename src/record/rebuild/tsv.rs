//! Rebuilds a row of TSV.

use super::cell::Cell;
use crate::record::Record;
use crate::value::Converter;

impl Record {
    pub(super) fn join_tsv(&self, converter: &Converter, out: &mut Vec<u8>) {
        for index in 0..self.assigned.len() {
            if index > 0 {
                out.push(b'\t');
            }
            match self.cell(index) {
                Cell::AsRead(text) => out.extend_from_slice(text),
                Cell::Assigned(value) => {
                    let start = out.len();
                    converter.write_cell(value, out);
                    converter.apply_notation(value, start, out);
                    escape_tsv(start, out);
                }
            }
        }
    }
}

/// Rewrites the tabs and line ends in `out[start..]` as `\t`, `\n` and `\r`, because TSV has no way to hold them.
fn escape_tsv(start: usize, out: &mut Vec<u8>) {
    if memchr::memchr3(b'\t', b'\n', b'\r', &out[start..]).is_none() {
        return;
    }
    for byte in out.split_off(start) {
        match byte {
            b'\t' => out.extend_from_slice(b"\\t"),
            b'\n' => out.extend_from_slice(b"\\n"),
            b'\r' => out.extend_from_slice(b"\\r"),
            _ => out.push(byte),
        }
    }
}
