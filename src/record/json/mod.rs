//! JSON, read where it lies.
//!
//! A [`Document`] checks a text and notes where each value stands in it. Nothing is converted or copied until it is
//! asked for. `find` looks a dotted name up, and `assigned` rewrites one member and leaves every other byte alone.

mod document;
mod edit;
mod path;
#[cfg(test)]
mod tests;
mod text;

pub use document::{Document, Flaw, MAX_DEPTH, Node, NodeId};
pub use edit::{assigned, replaced};
pub use path::{find, names};
pub use text::{is_number, write_scalar, write_string};
