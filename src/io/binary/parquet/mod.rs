//! Converts a Parquet file to CSV, a row group on each thread.
//!
//! [`footer`] reads the metadata, after [`thrift`] has checked it, and [`schema`] derives the table's columns. For each
//! selected column of a row group, [`pages`] and [`codec`] give decompressed pages, [`batch`] decodes them with the
//! `parquet` crate's typed readers, and [`scalar`] formats the values. A [`leaf`] steps through the result, [`nested`]
//! assembles JSON from several leaves, and [`rows`] joins the cells.

mod batch;
mod codec;
mod error;
mod footer;
mod leaf;
mod nested;
mod pages;
mod rows;
mod scalar;
mod schema;
mod thrift;

#[cfg(feature = "fuzzing")]
pub use thrift::{summarize_footer, uncompressed_page_size};

use super::blocks::{BLOCKS_AHEAD, Block, BlockReader, BlockWriter};
use super::decoder_thread::{Decoded, DecoderThread, Queue};
use super::source::Source;
use super::text::write_cell;
use crate::io::table_options::{ColumnSelection, ConvertedTable};
use crate::record::column_name::normalize;
use foldhash::HashSet;
use leaf::RowGroup;
use parquet::file::metadata::ParquetMetaData;
use schema::Column;
use std::cell::RefCell;
use std::io;
use std::sync::Arc;

/// The most threads for one file. More would outrun the one thread that takes their text.
const MAX_THREADS: usize = 8;
/// The capacity of each queue if there are several threads, all but one of which work ahead of the reader.
const PART_BLOCKS_AHEAD: usize = 64;

/// What the threads that decode one file share.
struct Scan {
    source: Source,
    metadata: ParquetMetaData,
    columns: Vec<Column>,
    /// The indexes of the columns to read.
    selected: Vec<usize>,
}

impl Scan {
    fn open(source: Source, selection: Option<&ColumnSelection>) -> Decoded<Scan> {
        let metadata = footer::read_footer(&source)?;
        let columns = schema::columns(metadata.file_metadata().schema_descr())?;
        let selected = selection.map_or((0..columns.len()).collect(), |selection| select(&columns, selection));
        Ok(Scan { source, metadata, columns, selected })
    }

    fn header(&self) -> Vec<u8> {
        let mut header = Vec::new();
        for (column, number) in self.columns.iter().zip(1..) {
            write_cell(column.name.as_bytes(), &mut header);
            header.push(if number == self.columns.len() { b'\n' } else { b',' });
        }
        header
    }

    /// Sends every `step`th row group from the index `first` on, each as a part.
    fn write_row_groups(&self, first: usize, step: usize, queue: &Queue<Block>) -> Decoded {
        let decompressor = &RefCell::default();
        for (index, metadata) in self.metadata.row_groups().iter().enumerate().skip(first).step_by(step) {
            let group = RowGroup { source: &self.source, number: index + 1, chunks: metadata.columns(), decompressor };
            BlockWriter::write_part(queue, |writer| match metadata.num_rows() {
                // The offsets in an empty row group mean nothing.
                0 => Ok(()),
                row_count => rows::write_rows(&group, row_count, &self.columns, &self.selected, writer),
            })?;
            self.source.show_progress(index + 1, self.metadata.num_row_groups());
        }
        Ok(())
    }
}

/// The indexes of the columns that any name of `selection` could resolve to, or that it has the numbers of.
fn select(columns: &[Column], selection: &ColumnSelection) -> Vec<usize> {
    let mut names = HashSet::default();
    for path in &selection.names {
        let ends = memchr::memchr_iter(b'.', path).chain([path.len()]);
        names.extend(ends.map(|end| normalize(&path[..end])));
    }
    let numbers: HashSet<usize> = selection.numbers.iter().copied().collect();
    let is_selected =
        |&index: &usize| numbers.contains(&(index + 1)) || names.contains(&normalize(columns[index].name.as_bytes()));
    (0..columns.len()).filter(is_selected).collect()
}

/// Starts to convert the columns of `selection`, or all of them, on at most `max_threads` threads.
pub fn open(source: Source, selection: Option<Arc<ColumnSelection>>, max_threads: usize) -> io::Result<ConvertedTable> {
    let scan =
        DecoderThread::spawn(1, move |queue| queue.send(Scan::open(source, selection.as_deref())?))?.receive()?;
    let scan = Arc::new(scan);
    let group_count = if scan.columns.is_empty() { 0 } else { scan.metadata.num_row_groups() };
    let thread_count = max_threads.clamp(1, MAX_THREADS).min(group_count);
    let capacity = if thread_count > 1 { PART_BLOCKS_AHEAD } else { BLOCKS_AHEAD };
    let mut threads = Vec::new();
    for first in 0..thread_count {
        let scan = scan.clone();
        threads.push(DecoderThread::spawn(capacity, move |queue| scan.write_row_groups(first, thread_count, queue))?);
    }
    Ok(ConvertedTable {
        text: Box::new(BlockReader::new(scan.header(), threads, group_count)),
        types: scan.columns.iter().map(|column| column.column_type).collect(),
    })
}
