//! Parses, searches, edits and writes JSON.
//!
//! A [`Document`] validates a text and records the position of each value in it. Nothing is converted or copied until
//! it is read. [`find`] looks up a dotted path by scanning a document, which is fastest for a few reads of a short
//! line. A [`Tree`] takes over for edits and for many reads. An [`Encoder`] writes awk's scalars as JSON.

mod document;
mod encode;
mod path;
#[cfg(test)]
mod tests;
mod text;
mod tree;

pub use document::{Document, JsonError, MAX_DEPTH, Node, NodeId};
pub use encode::{Encoder, may_be_container};
pub use path::{find, member_paths};
pub(super) use text::unescape;
pub use text::{BYTE_ESCAPE_LEN, is_number, non_finite_word, parse_byte_escape, parse_non_finite, write_string};
pub use tree::{Renamed, TooLong, Tree};
