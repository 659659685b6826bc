//! Reads a file or a command's output as rows, and divides input into chunks for worker threads.
//!
//! A record is whatever lies between two terminators. A row is a record that reaches the program. [`RowReader`] turns
//! one into the other as its `InputOptions` direct: it skips the preamble, reads the [`Header`], drops comments and
//! empty rows, and warns of data that would be misread. File arguments, `getline` and workers all read through it, so
//! they cannot disagree. It never blocks and never prints: each call returns one [`Step`], and the caller acts on it.
//!
//! For parallel execution, [`FileChunks`] divides a regular file, and [`StreamChunks`] a pipe or a decoder's output,
//! into chunks of whole records. Both find the boundaries with a [`ChunkSplitter`].

mod chunk_splitter;
mod chunks;
mod detection;
mod header;
mod log_header;
mod preamble;
mod row_filter;
mod row_reader;
mod separator;
mod step;
mod stream_chunks;
mod warnings;

pub use chunk_splitter::ChunkSplitter;
pub use chunks::{Chunk, FileArgument, FileChunks, FilePart, SMALL_FILE};
pub use header::{Header, Lookup, is_same_name};
pub use row_reader::RowReader;
pub use step::{FileStart, InputRole, Step};
pub use stream_chunks::{NextChunk, StreamChunks};
pub use warnings::{IssuedWarnings, WarningKey, excerpt};
