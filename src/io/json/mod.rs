//! Converts JSON documents, however they are laid out, to a stream with one compact value on each line.
//!
//! The record reader, threads and `getline` then treat that stream as JSON Lines. [`reader`] is the layer that an
//! `Input` stacks on its source. It feeds blocks to [`parser`], which validates them and copies the records without
//! their white space. [`selector`] tells the parser which values are records, and [`error`] describes a fault by its
//! position in the original text. Nothing here holds a whole document, or even a whole record.

mod error;
mod parser;
mod reader;
mod selector;

pub use error::describe_read_error;
pub use reader::DocumentReader;
pub use selector::Selection;
