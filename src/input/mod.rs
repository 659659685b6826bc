//! A file as rows.
//!
//! [`Rows`] stands on an `io::Input`, and deals with all that lies between bytes and records as its [`InputOptions`] directs:
//! the preamble, the header, empty rows, and data that would be misread. It serves operands, `getline` and workers
//! alike. It never waits and never prints: each call gives one [`Step`], and the caller acts on it.

mod chunks;
mod chunk_splitter;
mod warnings;
mod stream_chunks;
mod header;
mod preamble;
mod row_reader;
mod row_filter;

pub use chunks::{Chunk, FileArgument, FileChunks, Part, SMALL_FILE};
pub use chunk_splitter::ChunkSplitter;
pub use warnings::{IssuedWarnings, WarningKey, sample};
pub use stream_chunks::{NextChunk, StreamChunks};
pub use header::{Header, Lookup, is_same_name};
pub use row_reader::{FileStart, InputRole, RowReader, Step};
