//! Decides which values of a stream of JSON documents are records.
//!
//! The [`Selector`] keeps a frame for each open container that leads to records. The parser consults it only for the
//! values directly inside the innermost of those, so the contents of records, and values off the path, cost nothing
//! here. A path has the syntax of `@"a.b.0"`. Since a stream cannot be searched twice, a path that matches several
//! arrays, through duplicate keys or keys with dots, selects all of them.

use crate::record::json::{Document, NodeId};
use crate::value::{Value, lossy};
use std::sync::Arc;

/// How many keys the message about a missing path lists.
const MAX_LISTED_KEYS: usize = 12;
/// The length up to which a key is kept for that message, even if it is too long to match.
const MAX_LISTED_LEN: usize = 100;
/// The most bytes that an escape takes for one byte of a key, as in `\u0041`.
const MAX_ESCAPE_LEN: usize = 6;

/// Which values are records.
#[derive(Clone, Debug)]
pub enum Selection {
    /// The elements of each top-level array, and every other top-level value.
    TopLevel,
    /// The elements of the array at this path in each document.
    Each(Arc<[u8]>),
}

/// An open container that leads to records. `rest` is the offset of the part of the path that is still to match.
enum Frame {
    /// An array whose elements are records.
    Records,
    /// A top-level array, in each of whose elements the path is looked up.
    Documents,
    Object {
        rest: usize,
    },
    Array {
        rest: usize,
        next_index: u64,
    },
}

pub struct Selector {
    /// Empty for [`Selection::TopLevel`].
    path: Arc<[u8]>,
    frames: Vec<Frame>,
    /// The latest key of the innermost frame, as written, with its closing quote.
    key: Vec<u8>,
    has_document: bool,
    has_found_path: bool,
    /// The furthest offset in the path at which an object was met, and the first keys that were seen there.
    furthest: usize,
    furthest_keys: Vec<String>,
}

impl Selector {
    pub fn new(selection: Selection) -> Selector {
        let path = match selection {
            Selection::TopLevel => Arc::default(),
            Selection::Each(path) => path,
        };
        Selector {
            path,
            frames: Vec::new(),
            key: Vec::new(),
            has_document: false,
            has_found_path: false,
            furthest: 0,
            furthest_keys: Vec::new(),
        }
    }

    /// The nesting depth of the keys and values that the selector must be shown.
    #[inline(always)]
    pub fn depth(&self) -> usize {
        self.frames.len()
    }

    /// Adds the next piece of a key. A key that is too long to match is cut, so that memory stays bounded.
    pub fn extend_key(&mut self, piece: &[u8]) {
        let room = MAX_ESCAPE_LEN * self.path.len() + MAX_LISTED_LEN - self.key.len();
        self.key.extend_from_slice(&piece[..piece.len().min(room)]);
    }

    /// Notes the start of a value, and returns whether it is a record. Fails if the path ends at it and it is no array.
    pub fn start_value(&mut self, first_byte: u8) -> Result<bool, String> {
        let rest = match self.frames.last_mut() {
            Some(Frame::Records) => return Ok(true),
            None => return Ok(self.start_document(first_byte)),
            Some(Frame::Documents) => Some(0),
            Some(&mut Frame::Object { rest }) => self.match_key(rest),
            Some(Frame::Array { rest, next_index }) => {
                *next_index += 1;
                match_step(&self.path, *rest, itoa::Buffer::new().format(*next_index - 1).as_bytes())
            }
        };
        match rest {
            Some(rest) if rest > self.path.len() => self.enter_target(first_byte)?,
            Some(rest) => self.enter(first_byte, rest),
            None => {}
        }
        Ok(false)
    }

    /// Notes the end of the container of the innermost frame.
    pub fn end_container(&mut self) {
        self.frames.pop();
    }

    /// Fails if there were documents, and none of them had the path.
    pub fn finish(&self) -> Result<(), String> {
        if self.path.is_empty() || self.has_found_path || !self.has_document {
            return Ok(());
        }
        let mut message = format!("no document has the path {:?} that --each names", lossy(&self.path));
        if !self.furthest_keys.is_empty() {
            let parent = match self.furthest {
                0 => "the top level".into(),
                rest => format!("{:?}", lossy(&self.path[..rest - 1])),
            };
            let listed = self.furthest_keys[..self.furthest_keys.len().min(MAX_LISTED_KEYS)].join(", ");
            let more = if self.furthest_keys.len() > MAX_LISTED_KEYS { " and more" } else { "" };
            message += &format!("; {parent} has {listed}{more}");
        }
        Err(message)
    }

    /// Returns whether the document is itself a record.
    fn start_document(&mut self, first_byte: u8) -> bool {
        self.has_document = true;
        let starts_with_index = self.path.iter().take_while(|&&byte| byte != b'.').all(u8::is_ascii_digit);
        match (self.path.is_empty(), first_byte) {
            (true, b'[') => self.frames.push(Frame::Records),
            (true, _) => return true,
            (false, b'[') if !starts_with_index => self.frames.push(Frame::Documents),
            (false, _) => self.enter(first_byte, 0),
        }
        false
    }

    /// Follows the path into a value, if that is a container.
    fn enter(&mut self, first_byte: u8, rest: usize) {
        match first_byte {
            b'{' => self.frames.push(Frame::Object { rest }),
            b'[' => self.frames.push(Frame::Array { rest, next_index: 0 }),
            _ => {}
        }
    }

    /// Enters the value at the end of the path.
    fn enter_target(&mut self, first_byte: u8) -> Result<(), String> {
        let kind = match first_byte {
            b'[' => {
                self.has_found_path = true;
                self.frames.push(Frame::Records);
                return Ok(());
            }
            // Go and others write an empty list as null.
            b'n' => {
                self.has_found_path = true;
                return Ok(());
            }
            b'{' => "an object",
            b'"' => "a string",
            b't' | b'f' => "a boolean",
            _ => "a number",
        };
        Err(format!("--each needs an array, but {:?} is {kind}", lossy(&self.path)))
    }

    /// Consumes the latest key, and matches it against the path at `rest`.
    fn match_key(&mut self, rest: usize) -> Option<usize> {
        let key = decode_key(&self.key);
        self.key.clear();
        let key = key?;
        if rest > self.furthest {
            self.furthest = rest;
            self.furthest_keys.clear();
        }
        if !self.has_found_path && rest == self.furthest && self.furthest_keys.len() <= MAX_LISTED_KEYS {
            let quoted = format!("{:?}", lossy(key.bytes()));
            if !self.furthest_keys.contains(&quoted) {
                self.furthest_keys.push(quoted);
            }
        }
        match_step(&self.path, rest, key.bytes())
    }
}

/// If the path continues with `step` at `rest`, returns the offset after that step and its dot. After the last step,
/// that offset is past the end of the path.
fn match_step(path: &[u8], rest: usize, step: &[u8]) -> Option<usize> {
    matches!(path[rest..].strip_prefix(step)?, [] | [b'.', ..]).then_some(rest + step.len() + 1)
}

/// The text of a key that is written without its opening quote. `None` if it was cut.
fn decode_key(written: &[u8]) -> Option<Value> {
    if !written.contains(&b'\\') {
        return written.strip_suffix(b"\"").map(Value::text);
    }
    let string = Value::text(&[b"\"", written].concat());
    let mut document = Document::default();
    document.read(string.bytes()).ok()?;
    Some(document.node(NodeId::ROOT).value(&string, 0))
}
