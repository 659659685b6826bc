//! Cuts bytes into records, and records into fields.
//!
//! A [`Reader`] holds blocks of input and finds where each record ends, as a [`Terminator`] directs. It never reads
//! by itself: it asks to be filled. A [`Record`] is `$0` with its fields, which a [`Splitter`] finds on demand as
//! [`Cuts`]. Records and fields are views of the reader's blocks, not copies.

pub mod csv;
mod current;
pub mod json;
mod members;
mod reader;
mod splitter;
#[cfg(test)]
mod tests;

#[cfg(feature = "native")]
pub use current::RecordLayout;
pub use current::{MAX_FIELDS, Record, RecordEdits};
pub use reader::{Next, Reader, Terminator};
pub use splitter::{FieldSpans, SendSplitter, SplitRule, Splitter, Width};
