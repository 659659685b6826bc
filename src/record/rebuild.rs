//! Rebuilds a changed [`Record`] in the format that it was read in, as `--from` promises.
//!
//! A field that was not assigned is copied as it came. An assigned one is escaped, so that it stays one field.

use super::SplitRule;
use super::current::Record;
use crate::value::{Converter, Value};

/// A field of a record that is being rebuilt.
pub(super) enum Cell<'r> {
    /// The field's text in the input, with any quotes.
    AsRead(&'r [u8]),
    Assigned(&'r Value),
}

impl Record {
    pub fn keeps_format(&self) -> bool {
        self.keeps_format
    }

    pub fn set_keeps_format(&mut self, keeps_format: bool) {
        self.keeps_format = keeps_format;
    }

    /// The field at `index` of a record that has an assigned field.
    pub(super) fn cell(&self, index: usize) -> Cell<'_> {
        let value = &self.assigned[index];
        if !value.is_absent() {
            return Cell::Assigned(value);
        }
        Cell::AsRead(&self.source.bytes()[self.span.start..][self.spans.span(self.span_index(index))])
    }

    /// Appends the fields of a stale record, in the format of its rule. Returns false if the rule has no format.
    #[inline(never)]
    pub(super) fn join_as_read(&self, converter: &Converter, out: &mut Vec<u8>) -> bool {
        match *self.rule() {
            SplitRule::Csv(separator) | SplitRule::Table(separator) => self.join_cells(separator, converter, out),
            SplitRule::Byte(_) => self.join_tsv(converter, out),
            SplitRule::Json
            | SplitRule::Blanks
            | SplitRule::Chars
            | SplitRule::Separator(_)
            | SplitRule::Content(_)
            | SplitRule::Widths(_) => return false,
        }
        true
    }

    fn join_tsv(&self, converter: &Converter, out: &mut Vec<u8>) {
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
