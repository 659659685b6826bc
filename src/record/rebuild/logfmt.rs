//! Rebuilds a line of logfmt.

use super::cell::Cell;
use crate::record::Record;
use crate::record::json::write_string;
use crate::record::log::closing_quote;
use crate::record::log::logfmt::is_bare;
use crate::value::Converter;

/// Whether a byte would end a key or an unquoted value, or make the line ambiguous.
fn is_special(byte: u8) -> bool {
    byte <= b' ' || byte == b'=' || byte == b'"' || byte == 0x7f
}

impl Record {
    /// Appends the pairs of a stale record.
    pub(super) fn join_logfmt(&self, converter: &Converter, out: &mut Vec<u8>) {
        let line = &self.source.bytes()[self.span.clone()];
        // A line that is not logfmt has been reported, and stays as it is.
        if self.spans.count() == 0 && !line.is_empty() {
            return out.extend_from_slice(line);
        }
        for index in 0..self.assigned.len() {
            if index > 0 {
                out.push(b' ');
            }
            self.write_key(index, line, out);
            match self.cell(index) {
                Cell::AsRead([]) if is_bare(line, self.spans.span(self.span_index(index)).start) => {}
                Cell::AsRead(text) => {
                    out.push(b'=');
                    out.extend_from_slice(text);
                    close_open_quote(text, out);
                }
                Cell::Assigned(value) => {
                    out.push(b'=');
                    let start = out.len();
                    converter.write_cell(value, out);
                    if out[start..].iter().copied().any(is_special) {
                        let text = out.split_off(start);
                        write_string(&text, out);
                    }
                }
            }
        }
    }

    /// A key has no quoting, so `_` replaces what it cannot hold. A field that was added by number has that as its key.
    fn write_key(&self, index: usize, line: &[u8], out: &mut Vec<u8>) {
        let as_read = self.span_index(index);
        let old_key = (as_read < self.spans.count()).then(|| &line[self.spans.key_span(as_read)]);
        let own_key = if self.has_own_columns() { self.keys.get(index).map(|key| &key[..]) } else { None };
        match (own_key, old_key) {
            (Some(key), old) if old != Some(key) => {
                out.extend(key.iter().map(|&byte| if is_special(byte) { b'_' } else { byte }));
            }
            (_, Some(key)) => out.extend_from_slice(key),
            (_, None) => out.extend_from_slice(itoa::Buffer::new().format(index + 1).as_bytes()),
        }
    }
}

/// Ends a value whose quote was never closed, so that it does not take in the pairs that are added after it.
fn close_open_quote(value: &[u8], out: &mut Vec<u8>) {
    if value.starts_with(b"\"") && closing_quote(value, 1).is_none() {
        let backslashes = value.iter().rev().take_while(|&&byte| byte == b'\\').count();
        out.extend_from_slice(if backslashes % 2 == 1 { b"\\\"" } else { b"\"" });
    }
}
