//! Decodes the pages of one column chunk into batches of levels and of values as text.
//!
//! A [`BatchDecoder`] has two of the crate's typed column readers. One decodes values, which are then formatted. The
//! other takes the dictionary-encoded pages: its dictionary is the numbers from 0, so it yields indexes into the real
//! dictionary, whose values are formatted only once.

use super::codec::PageDecompressor;
use super::error::{damaged, describe};
use super::pages::{PageSlot, Pages};
use super::scalar::{Physical, ScalarType, ScalarWriter};
use crate::io::binary::decoder_thread::Decoded;
use crate::io::binary::source::Source;
use bytes::Bytes;
use parquet::basic::{Encoding, Type as PhysicalType};
use parquet::column::page::Page;
use parquet::column::reader::{ColumnReader, ColumnReaderImpl, get_column_reader};
use parquet::data_type::{DataType, Int32Type};
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::schema::types::{ColumnDescPtr, ColumnDescriptor, Type};
use std::ops::Range;
use std::sync::Arc;

/// The most rows in a batch.
const BATCH_ROWS: usize = 1024;
/// The most text that prefix compression may expand to in a batch of several rows.
const MAX_EXPANDED_LEN: usize = 64 << 20;
/// The most values in a page of a repeated column. They may all belong to one row, and so to one batch.
const MAX_REPEATED_VALUES: u32 = 1 << 26;
/// The bytes that follow the last value of a batch, so that a short value can be copied with a fixed length.
pub const PADDING: usize = 16;

#[derive(Default)]
pub struct Batch {
    /// The number of entries, each of which is a value, a null or an empty list.
    pub len: usize,
    /// The definition level of each entry. It is empty if the column cannot have nulls.
    pub definitions: Vec<i16>,
    /// The repetition level of each entry. It is empty if the column is not in a list.
    pub repetitions: Vec<i16>,
    /// The dictionary's values, then those of this batch that are not from the dictionary, and then [`PADDING`].
    pub text: Vec<u8>,
    /// The place in `text` of each entry that is a value.
    pub values: Vec<Range<usize>>,
}

impl Batch {
    /// Appends the levels of up to `rows` rows, and returns their values.
    fn read<T: DataType>(&mut self, reader: &mut ColumnReaderImpl<T>, rows: usize) -> Decoded<Vec<T::T>> {
        let mut values = Vec::new();
        let (definitions, repetitions) = (Some(&mut self.definitions), Some(&mut self.repetitions));
        (_, _, self.len) = reader.read_records(rows, definitions, repetitions, &mut values).map_err(describe)?;
        Ok(values)
    }

    fn read_typed<T>(&mut self, reader: &mut ColumnReaderImpl<T>, rows: usize, writer: ScalarWriter) -> Decoded
    where
        T: DataType<T: Physical>,
    {
        for value in &self.read(reader, rows)? {
            let start = self.text.len();
            value.write(writer, &mut self.text)?;
            self.values.push(start..self.text.len());
        }
        Ok(())
    }

    fn read_values(&mut self, reader: &mut ColumnReader, rows: usize, writer: ScalarWriter) -> Decoded {
        match reader {
            ColumnReader::BoolColumnReader(reader) => self.read_typed(reader, rows, writer),
            ColumnReader::Int32ColumnReader(reader) => self.read_typed(reader, rows, writer),
            ColumnReader::Int64ColumnReader(reader) => self.read_typed(reader, rows, writer),
            ColumnReader::Int96ColumnReader(reader) => self.read_typed(reader, rows, writer),
            ColumnReader::FloatColumnReader(reader) => self.read_typed(reader, rows, writer),
            ColumnReader::DoubleColumnReader(reader) => self.read_typed(reader, rows, writer),
            ColumnReader::ByteArrayColumnReader(reader) => self.read_typed(reader, rows, writer),
            ColumnReader::FixedLenByteArrayColumnReader(reader) => self.read_typed(reader, rows, writer),
        }
    }
}

struct Dictionary {
    /// The place of each value in the batch's text.
    values: Vec<Range<usize>>,
    indexes: ColumnReaderImpl<Int32Type>,
}

pub struct BatchDecoder {
    column: ColumnDescPtr,
    writer: ScalarWriter,
    pages: Pages,
    /// Holds the current page until one of the two readers takes it.
    slot: PageSlot,
    values: ColumnReader,
    dictionary: Option<Dictionary>,
    /// Whether the current page holds indexes into the dictionary.
    is_indexed: bool,
    /// The number of entries of the current page that have not been decoded.
    remaining: usize,
    /// The most rows in a batch from the current page.
    batch_rows: usize,
}

impl BatchDecoder {
    pub fn new(source: &Source, chunk: &ColumnChunkMetaData, is_nested: bool) -> Decoded<BatchDecoder> {
        let column = chunk.column_descr_ptr();
        let slot = PageSlot::default();
        Ok(BatchDecoder {
            writer: ScalarWriter { scalar: ScalarType::of(&column)?, is_nested },
            pages: Pages::new(source, chunk)?,
            values: get_column_reader(column.clone(), Box::new(slot.reader(None))),
            column,
            slot,
            dictionary: None,
            is_indexed: false,
            remaining: 0,
            batch_rows: BATCH_ROWS,
        })
    }

    /// Replaces `batch`, which must be the same in each call, with the next. That is empty at the end of the chunk.
    pub fn decode(&mut self, batch: &mut Batch, decompressor: &mut PageDecompressor) -> Decoded {
        batch.len = 0;
        while self.remaining == 0 {
            let Some(page) = self.pages.next(decompressor)? else { return Ok(()) };
            match page {
                Page::DictionaryPage { buf, num_values, .. } => self.load_dictionary(buf, num_values, batch)?,
                Page::DataPage { .. } | Page::DataPageV2 { .. } => self.start_page(page)?,
            }
        }
        let dictionary_end = self.dictionary.as_ref().and_then(|dictionary| dictionary.values.last());
        batch.text.truncate(dictionary_end.map_or(0, |last| last.end));
        batch.definitions.clear();
        batch.repetitions.clear();
        batch.values.clear();
        match &mut self.dictionary {
            Some(dictionary) if self.is_indexed => {
                let indexes = batch.read(&mut dictionary.indexes, self.batch_rows)?;
                batch.values.extend(indexes.iter().map(|&index| dictionary.values[index as usize].clone()));
            }
            _ => batch.read_values(&mut self.values, self.batch_rows, self.writer)?,
        }
        batch.text.extend_from_slice(&[0; PADDING]);
        let highest = batch.definitions.iter().fold(0, |highest, &level| level.cast_unsigned().max(highest));
        if !(1..=self.remaining).contains(&batch.len) || highest > self.column.max_def_level().cast_unsigned() {
            return Err(damaged("the levels of a page do not fit its header or the schema"));
        }
        self.remaining -= batch.len;
        Ok(())
    }

    fn start_page(&mut self, page: Page) -> Decoded {
        let count = page.num_values();
        if self.column.max_rep_level() > 0 && count > MAX_REPEATED_VALUES {
            return Err(format!("a page of {count} list elements is over the limit of {MAX_REPEATED_VALUES}"));
        }
        self.is_indexed = matches!(page.encoding(), Encoding::PLAIN_DICTIONARY | Encoding::RLE_DICTIONARY);
        if self.is_indexed && self.dictionary.is_none() {
            return Err(damaged("a page refers to a dictionary that is missing"));
        }
        // With prefix compression, each value can be as long as the whole page.
        let longest = if page.encoding() == Encoding::DELTA_BYTE_ARRAY { page.buffer().len() } else { 0 };
        self.batch_rows = (MAX_EXPANDED_LEN / longest.max(1)).clamp(2, BATCH_ROWS);
        self.remaining = count as usize;
        if count > 0 {
            self.slot.put(page);
        }
        Ok(())
    }

    /// Formats the dictionary's values at the start of the batch's text, and makes the reader of indexes.
    fn load_dictionary(&mut self, bytes: Bytes, count: u32, batch: &mut Batch) -> Decoded {
        // Only booleans take less than a byte each, and there are two of them.
        if count as usize > bytes.len() + 1 || self.dictionary.is_some() {
            return Err(damaged("a dictionary is too short or is repeated"));
        }
        // A dictionary page is encoded like a plain data page of a column without nulls.
        let required = ColumnDescriptor::new(self.column.self_type_ptr(), 0, 0, self.column.path().clone());
        let mut reader = get_column_reader(Arc::new(required), Box::new(self.slot.reader(None)));
        self.slot.put(Page::DataPage {
            buf: bytes,
            num_values: count,
            encoding: Encoding::PLAIN,
            def_level_encoding: Encoding::RLE,
            rep_level_encoding: Encoding::RLE,
            statistics: None,
        });
        *batch = Batch::default();
        batch.read_values(&mut reader, count as usize + 1, self.writer)?;
        batch.len = 0;

        let index_type = Type::primitive_type_builder("index", PhysicalType::INT32).build().map_err(describe)?;
        let (definition, repetition) = (self.column.max_def_level(), self.column.max_rep_level());
        let index_column =
            ColumnDescriptor::new(Arc::new(index_type), definition, repetition, self.column.path().clone());
        let numbers: Vec<u8> = (0..count).flat_map(u32::to_le_bytes).collect();
        let first = Page::DictionaryPage {
            buf: numbers.into(),
            num_values: count,
            encoding: Encoding::PLAIN,
            is_sorted: false,
        };
        let indexes = ColumnReaderImpl::new(Arc::new(index_column), Box::new(self.slot.reader(Some(first))));
        self.dictionary = Some(Dictionary { values: std::mem::take(&mut batch.values), indexes });
        Ok(())
    }
}
