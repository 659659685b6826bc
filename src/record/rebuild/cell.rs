//! What the formats share: a field as it was read or assigned, and an escape for any byte.

use crate::record::Record;
use crate::value::Value;

/// A field of a record that is being rebuilt.
pub(super) enum Cell<'r> {
    /// The field's text in the input, with any quotes.
    AsRead(&'r [u8]),
    Assigned(&'r Value),
}

impl Record {
    /// The field at `index` of a record that has an assigned field.
    pub(super) fn cell(&self, index: usize) -> Cell<'_> {
        let value = &self.assigned[index];
        if !value.is_absent() {
            return Cell::Assigned(value);
        }
        Cell::AsRead(&self.source.bytes()[self.span.start..][self.spans.span(self.span_index(index))])
    }
}

/// Appends a byte as an escape like `\x0a`.
pub(super) fn push_hex_escape(byte: u8, out: &mut Vec<u8>) {
    const DIGITS: &[u8; 16] = b"0123456789abcdef";
    out.extend_from_slice(&[b'\\', b'x', DIGITS[usize::from(byte >> 4)], DIGITS[usize::from(byte & 15)]]);
}
