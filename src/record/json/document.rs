//! Validates a JSON text, and indexes its values without decoding them.
//!
//! A [`Document`] is a flat list of [`Node`]s in preorder, one for each value. A node holds the positions of its key
//! and its value, and the index of the node after its subtree, so a search can step over a whole container.
//!
//! One vectorised pass finds every byte that can end or interrupt a string. The [`Parser`] then steps over each string
//! at once, and reads byte by byte only what lies between strings.

use super::text::{escape_len, number_end, parse_non_finite, unescape};
use crate::regex::Span;
use crate::simd::{ByteSet, Offsets, Scanner, short_bits};
use crate::value::{TextOrigin, Value, with_standard_number};
use std::borrow::Cow;
use std::fmt;

/// The deepest nesting of objects and arrays.
pub const MAX_DEPTH: usize = 1000;

/// The bytes that can end or interrupt a string: quotes, backslashes and control characters.
const SPECIAL_BYTES: ByteSet = ByteSet::of(b"\"\\").with_range(0, 0x1f);

/// Replaces the first byte in the node of a number that must be read in JSON's syntax, whatever the input's notation.
const STANDARD_NUMBER: u8 = b'#';

/// Replaces the first byte in the node of `NaN`, `Infinity` or `-Infinity`.
const NON_FINITE: u8 = b'~';

/// Why a text was rejected. It displays as the predicate of a sentence about that text.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum JsonError {
    /// The byte at this offset is a syntax error.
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

/// The index of a node in its document.
#[derive(Clone, Copy, PartialEq)]
pub struct NodeId(pub(in crate::record) u32);

impl NodeId {
    pub const ROOT: NodeId = NodeId(0);
}

/// The position of a key or a value in the text. For a string, it excludes the quotes.
#[derive(Clone, Copy, Default)]
struct TextRange {
    start: u32,
    end: u32,
}

impl TextRange {
    /// Set in `end`. No string is long enough to need this bit.
    const HAS_ESCAPES: u32 = 1 << 31;

    /// The range of the valid JSON string at `span`, which includes the quotes.
    fn of_string(text: &[u8], span: Span) -> TextRange {
        let flag = if text[span.clone()].contains(&b'\\') { TextRange::HAS_ESCAPES } else { 0 };
        TextRange { start: span.start as u32 + 1, end: (span.end as u32 - 1) | flag }
    }

    fn shifted(self, offset: usize) -> TextRange {
        TextRange { start: self.start + offset as u32, end: self.end + offset as u32 }
    }

    #[inline(always)]
    fn has_escapes(self) -> bool {
        self.end & TextRange::HAS_ESCAPES != 0
    }

    #[inline(always)]
    fn span(self) -> Span {
        self.start as usize..(self.end & !TextRange::HAS_ESCAPES) as usize
    }
}

/// One value, with its key if it is a member of an object.
#[derive(Clone, Copy)]
pub struct Node {
    key: TextRange,
    value: TextRange,
    /// The first byte of the value, which tells its type.
    pub first_byte: u8,
    /// How many containers enclose the value.
    depth: u16,
    /// The index of the first node after this one's descendants. While a container is being parsed, it is the index of
    /// its parent instead, which saves a stack.
    next: u32,
}

impl Node {
    pub fn is_object(&self) -> bool {
        self.first_byte == b'{'
    }

    pub fn is_container(&self) -> bool {
        matches!(self.first_byte, b'{' | b'[')
    }

    pub fn is_null(&self) -> bool {
        self.first_byte == b'n'
    }

    pub fn is_non_finite(&self) -> bool {
        self.first_byte == NON_FINITE
    }

    /// Whether the value is a string that has escapes.
    #[inline(always)]
    pub fn has_escapes(&self) -> bool {
        self.value.has_escapes()
    }

    /// The text of a string, with its escapes decoded.
    pub fn unescaped(&self, text: &[u8]) -> Vec<u8> {
        unescape(&text[self.value.span()])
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
        Node { key: TextRange::of_string(text, span), ..self }
    }

    /// The span of the key, with its quotes.
    pub(super) fn key_span(&self) -> Span {
        self.key.span().start - 1..self.key.span().end + 1
    }

    /// The span of the value, with its quotes if it is a string.
    pub fn span(&self) -> Span {
        let quote = usize::from(self.first_byte == b'"');
        self.value.span().start - quote..self.value.span().end + quote
    }

    /// The key, with its escapes decoded.
    #[inline(always)]
    pub fn key<'t>(&self, text: &'t [u8]) -> Cow<'t, [u8]> {
        let written = &text[self.key.span()];
        if self.key.has_escapes() { unescape(written).into() } else { written.into() }
    }

    /// The length of the key, if it equals `name` or a prefix of `name` that a dot follows.
    #[inline(always)]
    pub(super) fn key_prefix_len(&self, text: &[u8], name: &[u8]) -> Option<usize> {
        let len = (self.key.end - self.key.start) as usize;
        if self.key.has_escapes() {
            return self.escaped_key_prefix_len(text, name);
        }
        let is_part = len == name.len() || name.get(len) == Some(&b'.');
        (is_part && are_equal(&text[self.key.span()], &name[..len])).then_some(len)
    }

    #[cold]
    fn escaped_key_prefix_len(&self, text: &[u8], name: &[u8]) -> Option<usize> {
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
        match self.first_byte {
            b'"' if self.value.has_escapes() => Value::copied(&unescape(written()), TextOrigin::Quoted),
            b'"' if self.value.start != self.value.end => verbatim(TextOrigin::Quoted),
            b't' | b'f' => Value::boolean(self.first_byte == b't'),
            b'n' => Value::MISSING_FIELD,
            STANDARD_NUMBER => with_standard_number(written()),
            NON_FINITE => Value::number(parse_non_finite(written()).map_or(f64::NAN, |(number, _)| number)),
            _ => verbatim(TextOrigin::Input),
        }
    }
}

/// Compares two slices of the same length, without a call if they are short.
#[inline(always)]
fn are_equal(a: &[u8], b: &[u8]) -> bool {
    if a.len() < 16 { short_bits(a) == short_bits(&b[..a.len()]) } else { a == b }
}

/// The values of one text, in the order in which they start.
#[derive(Default)]
pub struct Document {
    nodes: Vec<Node>,
    /// The offsets of the [`SPECIAL_BYTES`]. It is a field only so that its allocation is reused.
    specials: Offsets,
    /// Whether numbers are marked as [`STANDARD_NUMBER`], because other input is read in another notation.
    marks_numbers: bool,
    has_non_finite: bool,
}

impl Document {
    pub fn marks_numbers(&self) -> bool {
        self.marks_numbers
    }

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
            b'N' | b'I' => NON_FINITE,
            b'-' if text[span.start + 1] == b'I' => NON_FINITE,
            b'-' | b'0'..=b'9' if self.marks_numbers => STANDARD_NUMBER,
            byte => byte,
        };
        let whole = TextRange { start: span.start as u32, end: span.end as u32 };
        let value = if first == b'"' { TextRange::of_string(text, span) } else { whole };
        Node { key: TextRange::default(), value, first_byte: first, depth: 0, next: 0 }
    }

    #[cold]
    fn mark_numbers(&mut self) {
        for node in &mut self.nodes {
            if let b'-' | b'0'..=b'9' = node.first_byte {
                node.first_byte = STANDARD_NUMBER;
            }
        }
    }

    #[cold]
    fn mark_non_finite(&mut self, text: &[u8]) {
        for node in &mut self.nodes {
            if parse_non_finite(&text[node.span()]).is_some() {
                node.first_byte = NON_FINITE;
            }
        }
    }

    /// Whether the text has `NaN` or `Infinity` as a value, so that its readers must accept those words.
    pub fn has_non_finite(&self) -> bool {
        self.has_non_finite
    }

    /// The number of values, at every depth.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Parses `text`, replacing the previous contents. After an error, the document is empty.
    pub fn read(&mut self, text: &[u8]) -> Result<(), JsonError> {
        self.nodes.clear();
        self.specials.clear();
        Scanner::detect().members(text, &SPECIAL_BYTES, &mut self.specials);
        self.specials.push(text.len());
        let mut parser = Parser { text, at: 0, specials: &self.specials, has_non_finite: false };
        if let Err(error) = parser.document(&mut self.nodes) {
            self.nodes.clear();
            return Err(error);
        }
        self.has_non_finite = parser.has_non_finite;
        if self.has_non_finite {
            self.mark_non_finite(text);
        }
        if self.marks_numbers {
            self.mark_numbers();
        }
        Ok(())
    }

    /// Like [`Self::read`], for a text that must be an object.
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

    /// The fast path of a lookup: the last top-level member with exactly this key. Returns `None` if there is none, or
    /// if it meets a key with escapes, which it does not decode.
    #[inline(always)]
    pub(super) fn find_unescaped_member(&self, text: &[u8], key: &[u8]) -> Option<NodeId> {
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

/// An iterative parser, so that deep nesting cannot overflow the stack.
struct Parser<'w> {
    text: &'w [u8],
    at: usize,
    /// The offsets of the [`SPECIAL_BYTES`] that have not been consumed. The text's length comes last, as a sentinel.
    specials: &'w [u32],
    has_non_finite: bool,
}

impl Parser<'_> {
    /// The current byte, or 0 at the end of the text.
    #[inline(always)]
    fn byte(&self) -> u8 {
        self.text.get(self.at).copied().unwrap_or(0)
    }

    /// Skips white space, and returns the byte after it without consuming that.
    #[inline(always)]
    fn peek_nonblank(&mut self) -> u8 {
        while self.byte() <= b' ' && matches!(self.byte(), b' ' | b'\t' | b'\n' | b'\r') {
            self.at += 1;
        }
        self.byte()
    }

    #[inline(always)]
    fn error(&self) -> JsonError {
        if self.at >= self.text.len() { JsonError::Unfinished } else { JsonError::Unexpected(self.at) }
    }

    #[inline(always)]
    fn document(&mut self, nodes: &mut Vec<Node>) -> Result<(), JsonError> {
        let mut key = TextRange::default();
        // The innermost container that is open, and the byte that will close it.
        let (mut open, mut closer) = (0, 0);
        let mut depth: u16 = 0;
        loop {
            let first = self.peek_nonblank();
            if first == b'{' || first == b'[' {
                if usize::from(depth) == MAX_DEPTH {
                    return Err(JsonError::TooDeep);
                }
                nodes.push(Node {
                    key,
                    value: TextRange { start: self.at as u32, ..TextRange::default() },
                    first_byte: first,
                    depth,
                    next: open,
                });
                depth += 1;
                open = nodes.len() as u32 - 1;
                // In ASCII, `}` and `]` each come two after their opening bracket.
                closer = first + 2;
                self.at += 1;
                if self.peek_nonblank() != closer {
                    key = self.key(closer)?;
                    continue;
                }
            } else {
                let value = self.scalar(first)?;
                nodes.push(Node { key, value, first_byte: first, depth, next: nodes.len() as u32 + 1 });
            }
            while depth > 0 && self.peek_nonblank() == closer {
                self.at += 1;
                let after = nodes.len() as u32;
                let closed = &mut nodes[open as usize];
                closed.value.end = self.at as u32;
                open = std::mem::replace(&mut closed.next, after);
                closer = nodes[open as usize].first_byte + 2;
                depth -= 1;
            }
            if depth == 0 {
                self.peek_nonblank();
                return if self.at == self.text.len() { Ok(()) } else { Err(self.error()) };
            }
            self.expect(b',')?;
            key = self.key(closer)?;
        }
    }

    #[inline(always)]
    fn expect(&mut self, byte: u8) -> Result<(), JsonError> {
        if self.byte() != byte && self.peek_nonblank() != byte {
            return Err(self.error());
        }
        self.at += 1;
        Ok(())
    }

    /// Reads a key and its colon, if the container that `closer` ends is an object.
    #[inline(always)]
    fn key(&mut self, closer: u8) -> Result<TextRange, JsonError> {
        if closer != b'}' {
            return Ok(TextRange::default());
        }
        self.expect(b'"')?;
        let key = self.rest_of_string()?;
        self.expect(b':')?;
        Ok(key)
    }

    #[inline(always)]
    fn scalar(&mut self, first: u8) -> Result<TextRange, JsonError> {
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
        self.at = match end {
            Some(end) => end,
            None => {
                let (_, len) = parse_non_finite(&self.text[start..]).ok_or_else(|| self.error())?;
                self.has_non_finite = true;
                start + len
            }
        };
        Ok(TextRange { start: start as u32, end: self.at as u32 })
    }

    /// Reads a string whose opening quote has been consumed.
    #[inline(always)]
    fn rest_of_string(&mut self) -> Result<TextRange, JsonError> {
        let start = self.at as u32;
        // Fast path: the next special byte after the opening quote is the closing quote.
        if let [opening, closing, rest @ ..] = self.specials
            && opening + 1 == start
            && self.text.get(*closing as usize) == Some(&b'"')
        {
            self.specials = rest;
            self.at = *closing as usize + 1;
            return Ok(TextRange { start, end: *closing });
        }
        let mut flag = 0;
        loop {
            while self.specials[0] < self.at as u32 {
                self.specials = &self.specials[1..];
            }
            self.at = self.specials[0] as usize;
            if self.byte() == b'"' {
                self.specials = &self.specials[1..];
                self.at += 1;
                return Ok(TextRange { start, end: (self.at as u32 - 1) | flag });
            }
            // Anything else must start a valid escape, since a raw control character is an error.
            self.at += escape_len(&self.text[self.at..]).ok_or_else(|| self.error())?;
            flag = TextRange::HAS_ESCAPES;
        }
    }
}
