//! logfmt: pairs like `level=info msg="said \"hi\"" cached`, separated by blanks.
//!
//! A line without `=`, such as one of a stack trace, has no fields. In any other, a word without `=` is a key whose
//! value is true. A quoted value has the escapes of a JSON or Go string, and a quote that is never closed runs to the
//! end of the line.

use super::closing_quote;
use crate::record::json::unescape;
use crate::regex::Span;
use crate::simd::Offsets;
use crate::value::{TextOrigin, Value};

#[inline(always)]
fn is_blank(byte: u8) -> bool {
    byte == b' ' || byte == b'\t'
}

/// Appends the span of each pair's key to `keys`, and that of its value, with any quotes, to `values`. `marks` are the
/// offsets of the line's blanks and equals signs, in order.
#[inline]
pub fn split(line: &[u8], marks: &[u32], keys: &mut Offsets, values: &mut Offsets) {
    if !marks.iter().any(|&mark| line[mark as usize] == b'=') {
        return;
    }
    let mut marks = marks.iter().map(|&mark| mark as usize);
    let mut start = 0;
    while start < line.len() {
        let key_end = marks.next().unwrap_or(line.len());
        let mut value = key_end..key_end;
        if line.get(key_end) == Some(&b'=') {
            value.start += 1;
            let is_quoted = line.get(value.start) == Some(&b'"');
            let earliest_end =
                if is_quoted { closing_quote(line, value.start + 1).unwrap_or(line.len()) } else { value.start };
            value.end = marks.find(|&mark| mark >= earliest_end && is_blank(line[mark])).unwrap_or(line.len());
        }
        // Two adjacent blanks have no pair between them.
        if value.end > start {
            keys.push_span(start..key_end);
            values.push_span(value.clone());
        }
        start = value.end + 1;
    }
}

/// Whether the value that starts at `start` belongs to a key without `=`.
#[inline(always)]
pub fn is_bare(text: &[u8], start: usize) -> bool {
    text[start - 1] != b'='
}

/// The value at `span`, without its quotes and escapes.
#[inline]
pub fn value(source: &Value, span: Span) -> Value {
    match &source.bytes()[span.clone()] {
        [] if is_bare(source.bytes(), span.start) => Value::boolean(true),
        text @ [b'"', inner @ .., b'"'] if inner.contains(&b'\\') => match closing_quote(text, 1) {
            Some(_) => Value::input(&unescape(inner)),
            None => source.slice(span, TextOrigin::Input),
        },
        [b'"', .., b'"'] => source.slice(span.start + 1..span.end - 1, TextOrigin::Input),
        _ => source.slice(span, TextOrigin::Input),
    }
}

/// Whether a line is recognisably logfmt: it has several pairs, which may follow a prefix, or is one pair.
pub fn is_likely(line: &[u8]) -> bool {
    let (mut keys, mut values) = (Offsets::default(), Offsets::default());
    let marks: Vec<u32> =
        (0..).zip(line).filter(|&(_, &byte)| is_blank(byte) || byte == b'=').map(|(at, _)| at).collect();
    split(line, &marks, &mut keys, &mut values);
    let is_pair = |key: &[u32]| {
        let name = &line[key[0] as usize..key[1] as usize];
        let is_word = !name.is_empty() && !name.iter().any(|byte| b"\",;|".contains(byte));
        is_word && line.get(key[1] as usize) == Some(&b'=')
    };
    let pairs = keys.chunks(2).filter(|key| is_pair(key)).count();
    pairs > 1 || (pairs == 1 && keys.len() == 2)
}
