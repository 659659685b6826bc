//! The common and the combined log format of web servers.
//!
//! ```text
//! host ident user [time] "method path protocol" status bytes "referer" "agent" extra...
//! ```
//!
//! A valid line always has the eleven fields of [`NAMES`], of which the common format leaves the last two empty. Any
//! further words or quoted strings are extra fields. A line that is not valid has no fields.

use super::closing_quote;
use crate::regex::Span;
use crate::simd::Offsets;
use crate::value::{TextOrigin, Value};

pub const NAMES: [&str; 11] =
    ["host", "ident", "user", "time", "method", "path", "protocol", "status", "bytes", "referer", "agent"];

/// Indexes into [`NAMES`].
pub const IDENT: usize = 1;
pub const USER: usize = 2;
pub const TIME: usize = 3;
pub const METHOD: usize = 4;
pub const PATH: usize = 5;
pub const PROTOCOL: usize = 6;
pub const STATUS: usize = 7;
pub const BYTES: usize = 8;
pub const REFERER: usize = 9;
pub const AGENT: usize = 10;

/// Appends the span of each field. That of an extra field includes its quotes.
#[inline]
pub fn split(line: &[u8], fields: &mut Offsets) {
    if parse(line, fields).is_none() {
        fields.clear();
    }
}

/// The number of fields in a line, which is 0 if it is not valid.
pub fn count_fields(line: &[u8]) -> usize {
    let mut fields = Offsets::default();
    split(line, &mut fields);
    fields.len() / 2
}

/// The bytes from `start` up to the next space. Words are short, so a plain loop is faster than a vector search.
#[inline(always)]
fn word(line: &[u8], start: usize) -> Option<Span> {
    let len = line.get(start..)?.iter().take_while(|&&byte| byte != b' ').count();
    (len > 0).then_some(start..start + len)
}

/// The text between the quote at `start` and its closing quote, which a space or the end of the line must follow.
#[inline(always)]
fn quoted(line: &[u8], start: usize) -> Option<Span> {
    if line.get(start) != Some(&b'"') {
        return None;
    }
    let mut end = start;
    // Old servers do not escape the quotes inside a string.
    loop {
        end = closing_quote(line, end + 1)?;
        if line.get(end + 1).is_none_or(|&byte| byte == b' ') {
            return Some(start + 1..end);
        }
    }
}

#[inline(always)]
fn number_or_dash(line: &[u8], start: usize) -> Option<Span> {
    let span = word(line, start)?;
    let text = &line[span.clone()];
    (text == b"-" || text.iter().all(u8::is_ascii_digit)).then_some(span)
}

#[inline(always)]
fn parse(line: &[u8], fields: &mut Offsets) -> Option<()> {
    let host = word(line, 0)?;
    let ident = word(line, host.end + 1)?;
    let mut user = word(line, ident.end + 1)?;
    if line.get(user.end + 1) != Some(&b'[') {
        // A user's name may hold spaces. Without an ident of `-`, the line more likely starts with a virtual host.
        if &line[ident.clone()] != b"-" {
            return None;
        }
        user.end += memchr::memmem::find(&line[user.end..], b" [")?;
    }
    let time = user.end + 2..user.end + 2 + memchr::memchr(b']', &line[user.end + 2..])?;
    if line.get(time.end + 1) != Some(&b' ') {
        return None;
    }
    let request = quoted(line, time.end + 2)?;
    let status = number_or_dash(line, request.end + 2)?;
    let bytes = number_or_dash(line, status.end + 1)?;
    let [method, path, protocol] = split_request(line, request);
    let mut end = bytes.end;
    for span in [host, ident, user, time, method, path, protocol, status, bytes] {
        fields.push_span(span);
    }
    for _ in [REFERER, AGENT] {
        if line.get(end + 1) == Some(&b'"') {
            let span = quoted(line, end + 1)?;
            end = span.end + 1;
            fields.push_span(span);
        } else {
            fields.push_span(end..end);
        }
    }
    while end + 1 < line.len() {
        let start = end + 1;
        end = match line[start] {
            b' ' => start,
            b'"' => quoted(line, start)?.end + 1,
            _ => extra_word_end(line, word(line, start)?),
        };
        if end > start {
            fields.push_span(start..end);
        }
    }
    Some(())
}

/// Whether an extra field has the form `key="...` with a quote that one in a later field could close.
pub fn has_open_quote(extra: &[u8]) -> bool {
    if extra.starts_with(b"\"") {
        return false;
    }
    let Some(equals) = memchr::memchr(b'=', extra) else { return false };
    extra.get(equals + 1) == Some(&b'"') && quoted(extra, equals + 1).is_none()
}

/// Where an extra field that starts with `word` ends. In nginx's `key="a, b"`, that is after the closing quote.
fn extra_word_end(line: &[u8], word: Span) -> usize {
    let value = line[word.clone()].iter().position(|&byte| byte == b'=').map(|at| word.start + at + 1);
    value.and_then(|start| quoted(line, start)).map_or(word.end, |text| text.end + 1)
}

/// The method, the path and the protocol. A request that does not start with a method, such as a TLS handshake that was
/// sent to a plain port, is all path.
#[inline(always)]
fn split_request(line: &[u8], Span { start, end }: Span) -> [Span; 3] {
    let request = &line[start..end];
    let method_len = request.iter().take_while(|&&byte| byte.is_ascii_uppercase() || byte == b'-').count();
    if method_len == 0 || request.get(method_len) != Some(&b' ') {
        return [start..start, start..end, end..end];
    }
    let path_start = start + method_len + 1;
    let last_space = line[path_start..end].iter().rposition(|&byte| byte == b' ').map(|at| path_start + at);
    match last_space {
        Some(space) if line[space + 1..end].starts_with(b"HTTP/") => {
            [start..path_start - 1, path_start..space, space + 1..end]
        }
        _ => [start..path_start - 1, path_start..end, end..end],
    }
}

/// The value of the field at `index`, whose text lies at `span`.
#[inline]
pub fn value(source: &Value, mut span: Span, index: usize) -> Value {
    match (index, &source.bytes()[span.clone()]) {
        (BYTES, b"-") => return Value::input(b"0"),
        (PATH | REFERER | AGENT, _) => {}
        (index, [b'"', .., b'"']) if index > AGENT => span = span.start + 1..span.end - 1,
        _ => return source.slice(span, TextOrigin::Input),
    }
    let text = &source.bytes()[span.clone()];
    if memchr::memchr(b'\\', text).is_some() {
        Value::input(&unescape(text))
    } else {
        source.slice(span, TextOrigin::Input)
    }
}

/// Decodes Apache's and nginx's escapes for a quote and a backslash. The others stand for control characters and invalid
/// bytes that a client has sent, which are safer to print as they are.
#[cold]
fn unescape(mut text: &[u8]) -> Vec<u8> {
    let mut out = Vec::with_capacity(text.len());
    loop {
        let (byte, rest) = match text {
            [] => return out,
            [b'\\', b'x', b'2', b'2', rest @ ..] => (b'"', rest),
            [b'\\', b'x', b'5', b'C' | b'c', rest @ ..] => (b'\\', rest),
            [b'\\', byte @ (b'"' | b'\\'), rest @ ..] | [byte, rest @ ..] => (*byte, rest),
        };
        out.push(byte);
        text = rest;
    }
}
