//! Converts Parquet files and workbooks to CSV, as a layer of the input.
//!
//! Everything above this layer then reads an ordinary table, whose cells get their types from a list of
//! [`ColumnType`](crate::record::ColumnType)s. Each format is decoded from a [`Source`] on [`decoder_thread`]s, which
//! also contain the decoder's failures, and arrives through [`blocks`]. [`text`] formats the values.

#![cfg_attr(not(all(feature = "parquet", feature = "xlsx")), allow(dead_code, unused_variables))]

mod blocks;
mod decoder_thread;
#[cfg(feature = "parquet")]
mod parquet;
mod source;
#[cfg(any(feature = "parquet", feature = "xlsx"))]
mod text;
#[cfg(feature = "xlsx")]
mod workbook;

pub use decoder_thread::report_decoder_panic;
#[cfg(all(feature = "fuzzing", feature = "parquet"))]
pub use parquet::{summarize_footer, uncompressed_page_size};
pub use source::Source;

use super::table_options::{BinaryTable, ConvertedTable, TableOptions};
use std::io;

/// Starts to convert `source`, on at most `max_threads` threads, but at least one.
pub fn convert(
    format: BinaryTable,
    source: Source,
    options: TableOptions,
    max_threads: usize,
) -> io::Result<ConvertedTable> {
    match format {
        #[cfg(feature = "parquet")]
        BinaryTable::Parquet => parquet::open(source, options.columns, max_threads),
        #[cfg(not(feature = "parquet"))]
        BinaryTable::Parquet => Err(io::Error::other("this rawk was built without the Cargo feature `parquet`")),
        #[cfg(feature = "xlsx")]
        BinaryTable::Workbook => workbook::open(source, options.sheet),
        #[cfg(not(feature = "xlsx"))]
        BinaryTable::Workbook => Err(io::Error::other("this rawk was built without the Cargo feature `xlsx`")),
    }
}
