//! `print` as a list of named, typed cells: the documents of `--to`, and `--sort`, `--limit` and `--describe`.
//!
//! Each `print` passes through these steps, in a worker as in the main VM:
//!
//! 1. `collect` turns its arguments into a `Row` of cells, and a `Signature` that determines their names.
//! 2. `layout` caches, by signature, all that follows from the names: JSON keys, and each cell's column.
//! 3. `delimited` or `json` appends the row to its output's buffer. A format that must see every row first gets the
//!    cells as a binary `frame` instead.
//! 4. Under `--sort`, `order` wraps those bytes in a frame with their `sort_key`.
//!
//! When the main VM flushes a buffer, the bytes go through the output's `Stage`, if it has one: the `sorter`, a `held`
//! table that `display` lays out, the summary of `describe`, or the brackets of a JSON array. So a worker's output is
//! only bytes, and is merged like any other. `document` starts and ends each output, and `print` drives the steps.

mod cell;
mod collect;
mod columns;
mod delimited;
mod describe;
mod display;
mod document;
mod frame;
mod held;
mod json;
mod layout;
mod order;
mod print;
mod signature;
mod sort_key;
mod sorter;
mod top;
mod varint;
mod writer;

pub use order::{OrderEffects, OrderState};
pub use writer::RowWriter;
