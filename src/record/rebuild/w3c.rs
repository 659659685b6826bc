//! Rebuilds a row of a W3C log.

use super::cell::{Cell, push_hex_escape};
use crate::record::Record;
use crate::record::csv::Quoter;
use crate::record::log::w3c::has_open_quote;
use crate::value::Converter;

impl Record {
    /// Appends the row of a stale record, with the separator that it had. An empty value becomes `-`.
    pub(super) fn join_w3c(&self, converter: &Converter, out: &mut Vec<u8>) {
        let has_tabs = self.source.bytes()[self.span.clone()].contains(&b'\t');
        let row = out.len();
        for index in 0..self.assigned.len() {
            if index > 0 {
                out.push(if has_tabs { b'\t' } else { b' ' });
            }
            let value = match self.cell(index) {
                Cell::AsRead(text) => {
                    let start = out.len();
                    out.extend_from_slice(text);
                    if !has_tabs && has_open_quote(text) {
                        Quoter::Plain.quote_from(start, b" ", out);
                    }
                    continue;
                }
                Cell::Assigned(value) => value,
            };
            let start = out.len();
            converter.write_cell(value, out);
            for byte in out.split_off(start) {
                let starts_directive = byte == b'#' && out.len() == row;
                if byte < b' ' || starts_directive { push_hex_escape(byte, out) } else { out.push(byte) }
            }
            if out.len() == start {
                out.push(b'-');
            } else if !has_tabs {
                Quoter::Plain.quote_from(start, b" ", out);
            }
        }
    }
}
