//! W3C's extended log format, and Zeek's variant of it.
//!
//! A line that starts with `#` is a directive, of which only `#Fields:` (in Zeek, `#fields`) matters. A row that holds
//! a tab is split at tabs, as CloudFront and Zeek write it. Any other is split at spaces, and a value may then be
//! quoted as in CSV.

use crate::record::csv::field_value;
use crate::regex::Span;
use crate::simd::Offsets;
use crate::value::{TextOrigin, Value};

/// The start of every directive.
pub const DIRECTIVE: &[u8] = b"#";

/// The names in a `#Fields:` line. `None` for any other line.
pub fn field_names(line: &[u8]) -> Option<impl Iterator<Item = &[u8]>> {
    let (word, rest) = line.split_at_checked("#Fields".len())?;
    if !word.eq_ignore_ascii_case(b"#Fields") || !matches!(rest.first(), Some(b':' | b'\t')) {
        return None;
    }
    Some(rest[1..].split(u8::is_ascii_whitespace).filter(|name| !name.is_empty()))
}

/// Whether a file that starts with this line is recognisably in this format.
pub fn is_likely(line: &[u8]) -> bool {
    let starts: [&[u8]; 4] = [b"#Version:", b"#Software:", b"#Date:", b"#separator "];
    starts.iter().any(|start| line.starts_with(start)) || field_names(line).is_some()
}

/// Appends the span of each field of a row that has no tab, with any quotes. A run of spaces is one separator.
#[inline]
pub fn split_at_spaces(line: &[u8], fields: &mut Offsets) {
    let mut at = 0;
    while at < line.len() {
        if line[at] == b' ' {
            at += 1;
            continue;
        }
        let span =
            quoted(line, at).unwrap_or_else(|| at..at + line[at..].iter().take_while(|&&byte| byte != b' ').count());
        at = span.end;
        fields.push_span(span);
    }
}

/// The quoted value at `start`. `None` unless a space or the end of the line follows its closing quote, because IIS
/// writes a client's quotes as they come.
#[inline(always)]
fn quoted(line: &[u8], start: usize) -> Option<Span> {
    if line[start] != b'"' {
        return None;
    }
    let mut end = start + 1;
    loop {
        end += memchr::memchr(b'"', &line[end..])? + 1;
        match line.get(end) {
            Some(b'"') => end += 1,
            Some(b' ') | None => return Some(start..end),
            Some(_) => return None,
        }
    }
}

/// Whether an unquoted field starts with a quote that one in a later field could close.
pub fn has_open_quote(field: &[u8]) -> bool {
    field.starts_with(b"\"") && quoted(field, 0).is_none() && memchr::memchr_iter(b'"', field).count() % 2 == 1
}

/// The value of a field that [`split_at_spaces`] has found.
pub fn value(source: &Value, span: Span) -> Value {
    let text = &source.bytes()[span.clone()];
    if quoted(text, 0) == Some(0..text.len()) {
        field_value(source, span)
    } else {
        source.slice(span, TextOrigin::Input)
    }
}
