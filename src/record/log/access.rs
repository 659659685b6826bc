//! The common and the combined log format of web servers.
//!
//! ```text
//! host ident user [time] "method path protocol" status bytes "referer" "agent" extra...
//! ```
//!
//! A valid line always has the eleven fields of [`NAMES`], of which the common format leaves the last two empty. Any
//! further words or quoted strings are extra fields. A line that is not valid has no fields.

use crate::regex::Span;
use crate::simd::{InstructionSet, Kernel, Offsets, Scanner, first_selected};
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

/// Replaces `fields` with the span of each field of `text[..len]`. That of an extra field includes its quotes.
#[inline]
pub fn split((text, len): (&[u8], usize), scanner: Scanner, fields: &mut Offsets) {
    if scanner.run(Split { text, len, fields }).is_none() {
        fields.clear();
    }
}

/// The number of fields in a line, which is 0 if it is not valid.
pub fn count_fields(line: &[u8]) -> usize {
    let mut fields = Offsets::default();
    split((line, line.len()), Scanner::detect(), &mut fields);
    fields.len() / 2
}

/// Whether an extra field has the form `key="...` with a quote that one in a later field could close.
pub fn has_open_quote(extra: &[u8]) -> bool {
    if extra.starts_with(b"\"") {
        return false;
    }
    let Some(equals) = memchr::memchr(b'=', extra) else { return false };
    extra.get(equals + 1) == Some(&b'"') && Scanner::detect().run(Quoted { text: extra, start: equals + 1 }).is_none()
}

struct Split<'k> {
    text: &'k [u8],
    len: usize,
    fields: &'k mut Offsets,
}

impl Kernel for Split<'_> {
    type Output = Option<()>;

    #[inline(always)]
    fn run<I: InstructionSet>(self, isa: I) -> Option<()> {
        Line { isa, bytes: &self.text[..self.len], with_tail: self.text }.parse(self.fields)
    }
}

struct Quoted<'k> {
    text: &'k [u8],
    start: usize,
}

impl Kernel for Quoted<'_> {
    type Output = Option<Span>;

    #[inline(always)]
    fn run<I: InstructionSet>(self, isa: I) -> Option<Span> {
        Line { isa, bytes: self.text, with_tail: self.text }.quoted(self.start)
    }
}

/// A line, and the instruction set that searches it.
#[derive(Clone, Copy)]
struct Line<'l, I> {
    isa: I,
    bytes: &'l [u8],
    /// The line and the bytes after it, which a vector may load.
    with_tail: &'l [u8],
}

impl<I: InstructionSet> Line<'_, I> {
    /// The offset of the first of either byte from `start` on, or the line's length.
    #[inline(always)]
    fn find(self, start: usize, [first, second]: [u8; 2]) -> usize {
        let isa = self.isa;
        first_selected(
            isa,
            (self.with_tail, self.bytes.len()),
            start,
            #[inline(always)]
            |vector| isa.eq_mask(vector, first) | isa.eq_mask(vector, second),
        )
    }

    #[inline(always)]
    fn has(self, at: usize, byte: u8) -> bool {
        self.bytes.get(at) == Some(&byte)
    }

    /// The bytes from `start` up to the next space.
    #[inline(always)]
    fn word(self, start: usize) -> Option<Span> {
        let end = self.find(start, [b' '; 2]);
        (end > start).then_some(start..end)
    }

    /// The text between the quote at `start` and its closing quote, which a space or the end of the line must follow.
    #[inline(always)]
    fn quoted(self, start: usize) -> Option<Span> {
        if !self.has(start, b'"') {
            return None;
        }
        let mut from = start + 1;
        loop {
            let at = self.find(from, [b'"', b'\\']);
            match self.bytes[at..] {
                [] => return None,
                [b'"'] | [b'"', b' ', ..] => return Some(start + 1..at),
                // Old servers do not escape the quotes inside a string.
                [b'"', ..] => from = at + 1,
                [_backslash, ..] => from = at + 2,
            }
        }
    }

    #[inline(always)]
    fn number_or_dash(self, start: usize) -> Option<Span> {
        let span = self.word(start)?;
        let text = &self.bytes[span.clone()];
        (text == b"-" || text.iter().all(u8::is_ascii_digit)).then_some(span)
    }

    /// The ident and the user, which follow the host.
    #[inline(always)]
    fn identities(self, start: usize) -> Option<[Span; 2]> {
        if self.bytes.get(start..)?.starts_with(b"- - [") {
            return Some([start..start + 1, start + 2..start + 3]);
        }
        let ident = self.word(start)?;
        let mut user = self.word(ident.end + 1)?;
        if !self.has(user.end + 1, b'[') {
            // A user's name may hold spaces. Without an ident of `-`, the line more likely starts with a virtual host.
            if &self.bytes[ident.clone()] != b"-" {
                return None;
            }
            user.end += memchr::memmem::find(&self.bytes[user.end..], b" [")?;
        }
        Some([ident, user])
    }

    /// The referer or the agent, which is empty if the line lacks it. Moves `end` from the end of the field before.
    #[inline(always)]
    fn optional_quoted(self, end: &mut usize) -> Option<Span> {
        if !self.has(*end + 1, b'"') {
            return Some(*end..*end);
        }
        let span = self.quoted(*end + 1)?;
        *end = span.end + 1;
        Some(span)
    }

    #[inline(always)]
    fn parse(self, fields: &mut Offsets) -> Option<()> {
        let host = self.word(0)?;
        let [ident, user] = self.identities(host.end + 1)?;
        let time = user.end + 2..self.find(user.end + 2, [b']'; 2]);
        if !self.has(time.end + 1, b' ') {
            return None;
        }
        let request = self.quoted(time.end + 2)?;
        let status = self.number_or_dash(request.end + 2)?;
        let bytes = self.number_or_dash(status.end + 1)?;
        let [method, path, protocol] = split_request(self.bytes, request);
        let mut end = bytes.end;
        let referer = self.optional_quoted(&mut end)?;
        let agent = self.optional_quoted(&mut end)?;
        let spans = [host, ident, user, time, method, path, protocol, status, bytes, referer, agent];
        for (pair, span) in fields.resize_for_overwrite(2 * NAMES.len()).as_chunks_mut().0.iter_mut().zip(&spans) {
            *pair = [span.start as u32, span.end as u32];
        }
        while end + 1 < self.bytes.len() {
            let start = end + 1;
            end = match self.bytes[start] {
                b' ' => start,
                b'"' => self.quoted(start)?.end + 1,
                _ => self.extra_word_end(self.word(start)?),
            };
            if end > start {
                fields.push_span(start..end);
            }
        }
        Some(())
    }

    /// Where an extra field that starts with `word` ends. In nginx's `key="a, b"`, that is after the closing quote.
    #[inline(always)]
    fn extra_word_end(self, word: Span) -> usize {
        let Some(equals) = self.bytes[word.clone()].iter().position(|&byte| byte == b'=') else { return word.end };
        self.quoted(word.start + equals + 1).map_or(word.end, |text| text.end + 1)
    }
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
    if let [.., b' ', b'H', b'T', b'T', b'P', b'/', b'1'..=b'3', b'.', b'0' | b'1'] = line[path_start..end] {
        let protocol = end - "HTTP/1.1".len()..end;
        return [start..path_start - 1, path_start..protocol.start - 1, protocol];
    }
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

/// Decodes Apache's and nginx's escapes for a quote and a backslash. The others stand for control characters and
/// invalid bytes that a client has sent, which are safer to print as they are.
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
