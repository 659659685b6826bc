//! Splits bytes into records, and records into fields.
//!
//! A [`Reader`] holds blocks of input and finds where each record ends, as a [`Terminator`] directs. It does no I/O: it
//! asks to be filled. A [`Record`] is `$0` with its fields, whose positions a [`Splitter`] finds on demand and stores
//! in [`FieldSpans`]. Records and fields are reference-counted slices of the reader's blocks, so reading copies no
//! text. [`csv`], [`json`] and [`log`] decode and encode the fields of those formats.

pub mod column_name;
mod column_type;
mod columns;
pub mod csv;
mod current;
pub mod json;
pub mod log;
mod match_index;
mod members;
mod reader;
mod rebuild;
mod splitter;
#[cfg(test)]
mod tests;
mod tree_slot;
mod trim;

#[cfg(feature = "xlsx")]
pub use column_type::looks_typed;
pub use column_type::{ColumnType, ColumnTypes, is_nested, mark_if_nested};
#[cfg(feature = "native")]
pub use current::RecordLayout;
pub use current::{MAX_FIELDS, Record, RecordEdits};
pub use reader::{Next, Reader, Terminator};
pub use splitter::{FieldSpans, SendSplitter, SplitRule, Splitter, Width};
