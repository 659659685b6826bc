//! A file as rows.
//!
//! [`Rows`] stands on an `io::Input`, and deals with all that lies between bytes and records as its [`InputOptions`] directs:
//! the preamble, the header, empty rows, and data that would be misread. It serves operands, `getline` and workers
//! alike. It never waits and never prints: each call gives one [`Step`], and the caller acts on it.

mod chunks;
mod cutter;
mod doubts;
mod feed;
mod header;
mod preamble;
mod rows;
mod screen;

pub use chunks::{Chunk, FileArgument, FileChunks, Part, SMALL_FILE};
pub use cutter::ChunkSplitter;
pub use doubts::{IssuedWarnings, WarningKey, sample};
pub use feed::{NextChunk, StreamChunks};
pub use header::{Header, Lookup, is_same_name};
pub use rows::{FileStart, InputRole, RowReader, Step};
