//! Removes the quoting of CSV fields on input, and adds it on output.
//!
//! The splitter finds each field's span with its quotes, and [`field_value`] or [`table_field_value`] decodes it when
//! it is read. A field without embedded quotes stays a slice of the input. On output, a field is written first and a
//! [`Quoter`] then rewrites it in the buffer, because few fields need quotes.

use crate::regex::Span;
use crate::simd::is_plain_ascii;
use crate::value::{Converter, NumberSyntax, TextOrigin, Value, parse_prefix};

/// The value of the field at `span`, without its quotes.
#[inline(always)]
pub fn field_value(source: &Value, span: Span) -> Value {
    if source.bytes().get(span.start) == Some(&b'"') {
        unquote(source, span)
    } else {
        source.slice(span, TextOrigin::Input)
    }
}

/// Like [`field_value`], for a file with a header. Spaces around the quotes are dropped, and a field that only starts
/// with a quoted word is plain text.
#[inline(always)]
pub fn table_field_value(source: &Value, span: Span) -> Value {
    if matches!(source.bytes().get(span.start), Some(b'"' | b' ')) {
        unquote_if_whole(source, span)
    } else {
        source.slice(span, TextOrigin::Input)
    }
}

/// Unquotes a field if the quotes enclose all of it but surrounding spaces.
#[inline(never)]
fn unquote_if_whole(source: &Value, span: Span) -> Value {
    let field = &source.bytes()[span.clone()];
    let start = field.iter().take_while(|&&byte| byte == b' ').count();
    let end = field.len() - field[start..].iter().rev().take_while(|&&byte| byte == b' ').count();
    match &field[start..end] {
        [b'"', .., b'"'] => unquote(source, span.start + start..span.start + end),
        // The quote is never closed.
        [b'"', rest @ ..] if rest.iter().filter(|&&byte| byte == b'"').count() % 2 == 0 => {
            unquote(source, span.start + start..span.end)
        }
        _ => source.slice(span, TextOrigin::Input),
    }
}

/// Decodes a field that starts with a quote.
#[inline(never)]
fn unquote(source: &Value, span: Span) -> Value {
    let field = &source.bytes()[span.clone()];
    if let [_, inner @ .., b'"'] = field
        && !inner.contains(&b'"')
    {
        return source.slice(span.start + 1..span.end - 1, TextOrigin::Input);
    }
    let mut text = Vec::with_capacity(field.len());
    let mut rest = field.get(1..).unwrap_or_default();
    loop {
        // A doubled quote is one quote, and the last closes the field. Any other is kept.
        rest = match rest {
            [] | [b'"'] => return Value::input(&text),
            [byte @ b'"', b'"', rest @ ..] | [byte, rest @ ..] => {
                text.push(*byte);
                rest
            }
        };
    }
}

/// The offset of the opening quote that is never closed, in a record that ends inside quotes.
pub fn open_quote(record: &[u8]) -> usize {
    // Any quotes after it are doubled, so it begins the last run of quotes whose length is odd.
    let mut start = record.len();
    for run in record.chunk_by(|a, b| a == b).rev() {
        start -= run.len();
        if run[0] == b'"' && run.len() % 2 == 1 {
            return start;
        }
    }
    0
}

/// The policy for quoting output fields.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Quoter {
    /// Quotes a field that holds the separator, a quote or a line end.
    Plain,
    /// Also puts `'` before text that a spreadsheet would run as a formula.
    Spreadsheet,
    /// Quotes only fields that OFS joins, because a lone argument of `print` may be a whole row.
    JoinedOnly,
}

/// Writes `""` if the row that starts at `start` is empty. A row of one empty field would otherwise be an empty line,
/// which has no fields.
pub fn quote_empty_row(start: usize, out: &mut Vec<u8>) {
    if out.len() == start {
        out.extend_from_slice(b"\"\"");
    }
}

impl Quoter {
    /// Rewrites `out[start..]`, which is the text of `value`, as a CSV field in the output's number notation.
    #[inline]
    pub fn quote_value(self, value: &Value, convert: &Converter, start: usize, separator: &[u8], out: &mut Vec<u8>) {
        let is_number = convert.apply_notation(value, start, out);
        let quoter = if is_number { Quoter::Plain } else { self };
        quoter.quote_from(start, separator, out);
    }

    /// Quotes the field `out[start..]`, if it needs that.
    pub(super) fn quote_from(self, start: usize, separator: &[u8], out: &mut Vec<u8>) {
        if self == Quoter::Spreadsheet && is_formula(&out[start..]) {
            out.insert(start, b'\'');
        }
        if let &[byte] = separator
            && is_plain_ascii(out, start..out.len(), [b'"', byte])
        {
            return;
        }
        let field = &out[start..];
        let has_separator = match separator {
            [] => false,
            [byte] => field.contains(byte),
            _ => memchr::memmem::find(field, separator).is_some(),
        };
        // A reader would drop a byte-order mark at the start of the output.
        if has_separator || memchr::memchr3(b'"', b'\n', b'\r', field).is_some() || field.starts_with(b"\xef\xbb\xbf") {
            let field = out.split_off(start);
            write_quoted(&field, out);
        }
    }
}

/// Appends `cell` in quotes, with each of its own quotes doubled.
pub fn write_quoted(cell: &[u8], out: &mut Vec<u8>) {
    out.push(b'"');
    for piece in cell.split_inclusive(|&byte| byte == b'"') {
        out.extend_from_slice(piece);
        if piece.ends_with(b"\"") {
            out.push(b'"');
        }
    }
    out.push(b'"');
}

/// True if a spreadsheet would evaluate this text. A signed number is harmless.
pub fn is_formula(field: &[u8]) -> bool {
    let is_number =
        || parse_prefix(field, NumberSyntax::Decimal).is_some_and(|(n, rest)| n.is_finite() && rest.is_empty());
    matches!(field.first(), Some(b'=' | b'+' | b'-' | b'@' | b'\t' | b'\r')) && !is_number()
}
