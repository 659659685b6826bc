//! Checks a JSON text, and lists its values.
//!
//! One vector pass finds every byte that can end or interrupt a string. The walk then steps over each string at once,
//! and reads byte by byte only what lies between strings.

use super::text::{escape, number_end, unescape};
use crate::regex::Span;
use crate::simd::{ByteSet, Offsets, Scanner, short_bits};
use crate::value::{TextOrigin, Value, with_standard_number};
use std::borrow::Cow;
use std::fmt;

/// The deepest nesting of objects and arrays.
pub const MAX_DEPTH: usize = 1000;

const STOPS: ByteSet = ByteSet::of(b"\"\\").with_range(0, 0x1f);

/// Replaces the first byte in the node of a number that must be read in JSON's syntax, whatever the input's notation.
const STANDARD_NUMBER: u8 = b'#';

/// Why a text is not taken.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum JsonError {
    /// The byte at this offset does not belong there.
    Unexpected(usize),
    Unfinished,
    TooDeep,
    NotAnObject,
}

impl fmt::Display for JsonError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            JsonError::Unexpected(at) => write!(f, "is not valid JSON at byte {}", at + 1),
            JsonError::Unfinished => write!(f, "ends before its JSON does"),
            JsonError::TooDeep => write!(f, "nests deeper than the limit of {MAX_DEPTH}"),
            JsonError::NotAnObject => write!(f, "is not a JSON object"),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub struct NodeId(pub(in crate::record) u32);

impl NodeId {
    pub const ROOT: NodeId = NodeId(0);
}

/// What stands between a string's quotes, or the whole text of another value.
#[derive(Clone, Copy, Default)]
struct Piece {
    start: u32,
    end: u32,
}

impl Piece {
    /// Set in `end`. No string is long enough to need this bit.
    const HAS_ESCAPES: u32 = 1 << 31;

    /// The piece for the valid JSON string at `span`, which includes the quotes.
    fn of_string(text: &[u8], span: Span) -> Piece {
        let flag = if text[span.clone()].contains(&b'\\') { Piece::HAS_ESCAPES } else { 0 };
        Piece { start: span.start as u32 + 1, end: (span.end as u32 - 1) | flag }
    }

    fn shifted(self, offset: usize) -> Piece {
        Piece { start: self.start + offset as u32, end: self.end + offset as u32 }
    }

    #[inline(always)]
    fn has_escapes(self) -> bool {
        self.end & Piece::HAS_ESCAPES != 0
    }

    #[inline(always)]
    fn span(self) -> Span {
        self.start as usize..(self.end & !Piece::HAS_ESCAPES) as usize
    }
}

/// One value, with its key if it is a member of an object.
#[derive(Clone, Copy)]
pub struct Node {
    key: Piece,
    value: Piece,
    /// The first byte of the value, which tells its type.
    pub first: u8,
    /// How many containers it lies in.
    depth: u16,
    /// The node after all that this one holds. While it is being read, the node that holds it.
    next: u32,
}

impl Node {
    pub fn is_object(&self) -> bool {
        self.first == b'{'
    }

    pub fn is_container(&self) -> bool {
        matches!(self.first, b'{' | b'[')
    }

    pub fn is_null(&self) -> bool {
        self.first == b'n'
    }

    /// The same node in a buffer in which its document starts at `offset`.
    pub(super) fn shifted(&self, offset: usize) -> Node {
        Node { key: self.key.shifted(offset), value: self.value.shifted(offset), ..*self }
    }

    pub(super) fn with_key_of(self, other: &Node) -> Node {
        Node { key: other.key, ..self }
    }

    /// Gives the node the key that is written, with its quotes, at `span`.
    pub(super) fn with_key(self, text: &[u8], span: Span) -> Node {
        Node { key: Piece::of_string(text, span), ..self }
    }

    /// The key as it is written, with its quotes.
    pub(super) fn key_span(&self) -> Span {
        self.key.span().start - 1..self.key.span().end + 1
    }

    /// The value as it is written.
    pub fn span(&self) -> Span {
        let quote = usize::from(self.first == b'"');
        self.value.span().start - quote..self.value.span().end + quote
    }

    #[inline(always)]
    pub fn key<'t>(&self, text: &'t [u8]) -> Cow<'t, [u8]> {
        let written = &text[self.key.span()];
        if self.key.has_escapes() { unescape(written).into() } else { written.into() }
    }

    /// The length of the key, if that is all of `name` or a part that ends at a dot.
    #[inline(always)]
    pub(super) fn key_leads(&self, text: &[u8], name: &[u8]) -> Option<usize> {
        let len = (self.key.end - self.key.start) as usize;
        if self.key.has_escapes() {
            return self.escaped_key_leads(text, name);
        }
        let is_part = len == name.len() || name.get(len) == Some(&b'.');
        (is_part && are_equal(&text[self.key.span()], &name[..len])).then_some(len)
    }

    #[cold]
    fn escaped_key_leads(&self, text: &[u8], name: &[u8]) -> Option<usize> {
        let key = self.key(text);
        matches!(name.strip_prefix(&key[..])?, [] | [b'.', ..]).then_some(key.len())
    }

    /// The value as a program sees it. The document starts at `offset` in `source`.
    #[inline(always)]
    pub fn value(&self, source: &Value, offset: usize) -> Value {
        let span = offset + self.value.span().start..offset + self.value.span().end;
        self.decode(|| &source.bytes()[span.clone()], |origin| source.slice(span.clone(), origin))
    }

    /// Like [`Self::value`], for a document whose text is not a string that could be shared.
    pub(super) fn copied_value(&self, text: &[u8]) -> Value {
        let written = &text[self.value.span()];
        self.decode(|| written, |origin| Value::copied(written, origin))
    }

    /// `written` gives the value's bytes, without quotes, and `verbatim` makes a string of them.
    #[inline(always)]
    fn decode<'t>(&self, written: impl FnOnce() -> &'t [u8], verbatim: impl FnOnce(TextOrigin) -> Value) -> Value {
        match self.first {
            b'"' if self.value.has_escapes() => Value::copied(&unescape(written()), TextOrigin::Quoted),
            b'"' if self.value.start != self.value.end => verbatim(TextOrigin::Quoted),
            b't' | b'f' => Value::boolean(self.first == b't'),
            b'n' => Value::MISSING_FIELD,
            STANDARD_NUMBER => with_standard_number(written()),
            _ => verbatim(TextOrigin::Input),
        }
    }
}

/// Both have the same length.
#[inline(always)]
fn are_equal(a: &[u8], b: &[u8]) -> bool {
    if a.len() < 16 { short_bits(a) == short_bits(&b[..a.len()]) } else { a == b }
}

/// The values of one text, in the order in which they start.
#[derive(Default)]
pub struct Document {
    nodes: Vec<Node>,
    stops: Offsets,
    /// Whether numbers are marked as [`STANDARD_NUMBER`], because other input is read in another notation.
    marks_numbers: bool,
}

impl Document {
    /// Makes numbers keep JSON's syntax, whatever notation or decimal point the program reads other input with.
    pub fn use_standard_numbers(&mut self) {
        self.marks_numbers = true;
    }

    pub(super) fn copy_settings(&mut self, other: &Document) {
        self.marks_numbers = other.marks_numbers;
    }

    /// A node for the valid JSON value at `span`, without its children.
    pub(super) fn node_of(&self, text: &[u8], span: Span) -> Node {
        let first = match text[span.start] {
            b'-' | b'0'..=b'9' if self.marks_numbers => STANDARD_NUMBER,
            byte => byte,
        };
        let whole = Piece { start: span.start as u32, end: span.end as u32 };
        let value = if first == b'"' { Piece::of_string(text, span) } else { whole };
        Node { key: Piece::default(), value, first, depth: 0, next: 0 }
    }

    #[cold]
    fn mark_numbers(&mut self) {
        for node in &mut self.nodes {
            if let b'-' | b'0'..=b'9' = node.first {
                node.first = STANDARD_NUMBER;
            }
        }
    }

    /// The number of values, at every depth.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.nodes.len()
    }
    /// After a failure, the document is empty.
    pub fn read(&mut self, text: &[u8]) -> Result<(), JsonError> {
        self.nodes.clear();
        self.stops.clear();
        Scanner::detect().members(text, &STOPS, &mut self.stops);
        self.stops.push(text.len());
        let mut walk = Walk { text, at: 0, stops: &self.stops };
        if let Err(flaw) = walk.document(&mut self.nodes) {
            self.nodes.clear();
            return Err(flaw);
        }
        if self.marks_numbers {
            self.mark_numbers();
        }
        Ok(())
    }

    /// `read`, for a text that must be an object.
    pub fn read_object(&mut self, text: &[u8]) -> Result<(), JsonError> {
        if text.first() != Some(&b'{') && text.trim_ascii_start().first() != Some(&b'{') {
            self.nodes.clear();
            return Err(JsonError::NotAnObject);
        }
        self.read(text)
    }

    pub fn is_empty(&self) -> bool {
        self.nodes.is_empty()
    }

    #[inline(always)]
    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.0 as usize]
    }

    /// The last top-level member with this key, unless that takes more than a glance.
    #[inline(always)]
    pub(super) fn plain_member(&self, text: &[u8], key: &[u8]) -> Option<NodeId> {
        for (at, node) in self.nodes.iter().enumerate().rev() {
            if (node.key.end - node.key.start) as usize == key.len() {
                if node.depth == 1 && are_equal(&text[node.key.span()], key) {
                    return Some(NodeId(at as u32));
                }
            } else if node.key.has_escapes() {
                return None;
            }
        }
        None
    }

    /// The members of an object, or the elements of an array.
    #[inline(always)]
    pub fn children(&self, parent: NodeId) -> impl Iterator<Item = (NodeId, &Node)> {
        let end = self.nodes.get(parent.0 as usize).map_or(0, |parent| parent.next as usize);
        let mut at = parent.0 + 1;
        std::iter::from_fn(move || {
            let node = self.nodes[..end].get(at as usize)?;
            Some((NodeId(std::mem::replace(&mut at, node.next)), node))
        })
    }
}

struct Walk<'w> {
    text: &'w [u8],
    at: usize,
    /// Those that have not been passed. The last is the end of the text.
    stops: &'w [u32],
}

impl Walk<'_> {
    #[inline(always)]
    fn byte(&self) -> u8 {
        self.text.get(self.at).copied().unwrap_or(0)
    }

    /// The next byte that is not space.
    #[inline(always)]
    fn token(&mut self) -> u8 {
        while self.byte() <= b' ' && matches!(self.byte(), b' ' | b'\t' | b'\n' | b'\r') {
            self.at += 1;
        }
        self.byte()
    }

    #[inline(always)]
    fn flaw(&self) -> JsonError {
        if self.at >= self.text.len() { JsonError::Unfinished } else { JsonError::Unexpected(self.at) }
    }

    #[inline(always)]
    fn document(&mut self, nodes: &mut Vec<Node>) -> Result<(), JsonError> {
        let mut key = Piece::default();
        // The innermost container that is open, and the byte that will close it.
        let (mut open, mut closer) = (0, 0);
        let mut depth: u16 = 0;
        loop {
            let first = self.token();
            if first == b'{' || first == b'[' {
                if usize::from(depth) == MAX_DEPTH {
                    return Err(JsonError::TooDeep);
                }
                nodes.push(Node {
                    key,
                    value: Piece { start: self.at as u32, ..Piece::default() },
                    first,
                    depth,
                    next: open,
                });
                depth += 1;
                open = nodes.len() as u32 - 1;
                closer = first + 2;
                self.at += 1;
                if self.token() != closer {
                    key = self.key(closer)?;
                    continue;
                }
            } else {
                let value = self.scalar(first)?;
                nodes.push(Node { key, value, first, depth, next: nodes.len() as u32 + 1 });
            }
            while depth > 0 && self.token() == closer {
                self.at += 1;
                let after = nodes.len() as u32;
                let closed = &mut nodes[open as usize];
                closed.value.end = self.at as u32;
                open = std::mem::replace(&mut closed.next, after);
                closer = nodes[open as usize].first + 2;
                depth -= 1;
            }
            if depth == 0 {
                self.token();
                return if self.at == self.text.len() { Ok(()) } else { Err(self.flaw()) };
            }
            self.expect(b',')?;
            key = self.key(closer)?;
        }
    }

    #[inline(always)]
    fn expect(&mut self, byte: u8) -> Result<(), JsonError> {
        if self.byte() != byte && self.token() != byte {
            return Err(self.flaw());
        }
        self.at += 1;
        Ok(())
    }

    /// Reads the key and the colon, in a container that has them.
    #[inline(always)]
    fn key(&mut self, closer: u8) -> Result<Piece, JsonError> {
        if closer != b'}' {
            return Ok(Piece::default());
        }
        self.expect(b'"')?;
        let key = self.rest_of_string()?;
        self.expect(b':').map(|()| key)
    }

    #[inline(always)]
    fn scalar(&mut self, first: u8) -> Result<Piece, JsonError> {
        let start = self.at;
        let word = |word: &[u8]| self.text[start..].starts_with(word).then_some(start + word.len());
        let end = match first {
            b'"' => {
                self.at += 1;
                return self.rest_of_string();
            }
            b't' => word(b"true"),
            b'f' => word(b"false"),
            b'n' => word(b"null"),
            _ => number_end(self.text, start),
        };
        self.at = end.ok_or_else(|| self.flaw())?;
        Ok(Piece { start: start as u32, end: self.at as u32 })
    }

    #[inline(always)]
    fn rest_of_string(&mut self) -> Result<Piece, JsonError> {
        let start = self.at as u32;
        if let [opening, closing, rest @ ..] = self.stops
            && opening + 1 == start
            && self.text.get(*closing as usize) == Some(&b'"')
        {
            self.stops = rest;
            self.at = *closing as usize + 1;
            return Ok(Piece { start, end: *closing });
        }
        let mut flag = 0;
        loop {
            while self.stops[0] < self.at as u32 {
                self.stops = &self.stops[1..];
            }
            self.at = self.stops[0] as usize;
            if self.byte() == b'"' {
                self.stops = &self.stops[1..];
                self.at += 1;
                return Ok(Piece { start, end: (self.at as u32 - 1) | flag });
            }
            self.at += escape(&self.text[self.at..]).ok_or_else(|| self.flaw())?.1;
            flag = Piece::HAS_ESCAPES;
        }
    }
}
