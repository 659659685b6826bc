//! The quoting of CSV fields, read and written.

use crate::regex::Span;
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

/// `field_value` in a file with a header. Spaces around the quotes are dropped, and a field that only starts with a
/// quoted word is plain text.
#[inline(always)]
pub fn table_field_value(source: &Value, span: Span) -> Value {
    if matches!(source.bytes().get(span.start), Some(b'"' | b' ')) {
        unquote_if_whole(source, span)
    } else {
        source.slice(span, TextOrigin::Input)
    }
}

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

#[inline(never)]
fn unquote(source: &Value, span: Span) -> Value {
    let field = &source.bytes()[span.clone()];
    if let [_, inner @ .., b'"'] = field
        && !inner.contains(&b'"')
    {
        return source.slice(span.start + 1..span.end - 1, TextOrigin::Input);
    }
    let (mut text, mut rest) = (Vec::with_capacity(field.len()), field.get(1..).unwrap_or_default());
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

/// Where the quote that is still open at the end of a record was opened.
pub fn open_quote(record: &[u8]) -> usize {
    // Any quotes after it are doubled, so it begins the last run of quotes whose length is odd.
    let mut runs = record.chunk_by(|a, b| a == b).rev().scan(record.len(), |end, run| {
        *end -= run.len();
        Some((*end, run))
    });
    runs.find(|(_, run)| run[0] == b'"' && run.len() % 2 == 1).map_or(0, |(start, _)| start)
}

/// Quotes output fields as needed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Quoter {
    Plain,
    /// Also puts `'` before text that a spreadsheet would run as a formula.
    Spreadsheet,
    /// Only where OFS joins fields: a lone argument of `print` may be a whole row.
    Joins,
}

/// Without its quotes, a row of one empty field would be an empty line, which has no field.
pub fn quote_empty_row(start: usize, out: &mut Vec<u8>) {
    if out.len() == start {
        out.extend_from_slice(b"\"\"");
    }
}

impl Quoter {
    /// Rewrites `out[start..]`, which is the text of `value`.
    #[inline]
    pub fn quote_value(self, value: &Value, convert: &Converter, start: usize, separator: &[u8], out: &mut Vec<u8>) {
        let is_number = convert.apply_notation(value, start, out);
        let quoter = if is_number { Quoter::Plain } else { self };
        quoter.quote_from(start, separator, out);
    }

    /// Rewrites the field that is `out[start..]`.
    fn quote_from(self, start: usize, separator: &[u8], out: &mut Vec<u8>) {
        if self == Quoter::Spreadsheet && is_formula(&out[start..]) {
            out.insert(start, b'\'');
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
            out.push(b'"');
            for byte in field {
                out.extend_from_slice(&[byte; 2][..1 + usize::from(byte == b'"')]);
            }
            out.push(b'"');
        }
    }
}

fn is_formula(field: &[u8]) -> bool {
    let is_number =
        || parse_prefix(field, NumberSyntax::Decimal).is_some_and(|(n, rest)| n.is_finite() && rest.is_empty());
    matches!(field.first(), Some(b'=' | b'+' | b'-' | b'@' | b'\t' | b'\r')) && !is_number()
}
