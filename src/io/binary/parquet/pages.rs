//! Reads the pages of a column chunk, and hands them to the crate's value decoders one at a time.
//!
//! The crate would allocate whatever size a page claims, and decompress without a bound. So [`Pages`] tells it that the
//! chunk is not compressed, checks each page's size, and decompresses the page itself. A [`PageSlot`] then passes the
//! page to a column reader, which lets the caller choose a reader for each page.

use super::codec::PageDecompressor;
use super::error::{damaged, describe};
use super::thrift::uncompressed_page_size;
use crate::io::binary::decoder_thread::Decoded;
use crate::io::binary::source::Source;
use bytes::Bytes;
use parquet::basic::Compression;
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::errors::{ParquetError, Result as ParquetResult};
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::reader::{ChunkReader, Length};
use parquet::file::serialized_reader::SerializedPageReader;
use std::io::{BufRead, BufReader};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

/// The most bytes in a page, after decompression.
const MAX_PAGE_SIZE: usize = 1 << 30;
/// Enough for most page headers, so that one takes a single read.
const HEADER_BUFFER_SIZE: usize = 512;

/// The file as the crate reads it. The crate asks for a stream only at the start of a page header.
struct ChunkSource {
    source: Source,
    /// The size after decompression that the last header stated.
    page_size: AtomicUsize,
}

impl Length for ChunkSource {
    fn len(&self) -> u64 {
        self.source.len()
    }
}

impl ChunkReader for ChunkSource {
    type T = BufReader<Source>;

    fn get_read(&self, start: u64) -> ParquetResult<Self::T> {
        let mut header = BufReader::with_capacity(HEADER_BUFFER_SIZE, self.source.at(start));
        let size = uncompressed_page_size(header.fill_buf()?)
            .ok_or_else(|| ParquetError::General(format!("there is no page header at byte {start}")))?;
        self.page_size.store(size, Ordering::Relaxed);
        Ok(header)
    }

    fn get_bytes(&self, start: u64, len: usize) -> ParquetResult<Bytes> {
        let bytes = self.source.bytes_at(start, len)?;
        if bytes.len() < len {
            return Err(ParquetError::EOF(format!("the page at byte {start} goes past the end of the file")));
        }
        Ok(bytes.into())
    }
}

pub struct Pages {
    source: Arc<ChunkSource>,
    stored: SerializedPageReader<ChunkSource>,
    codec: Compression,
}

impl Pages {
    pub fn new(source: &Source, chunk: &ColumnChunkMetaData) -> Decoded<Pages> {
        // Some writers give the offset 0 to a dictionary that does not exist.
        let start = chunk.dictionary_page_offset().filter(|&offset| offset > 0).unwrap_or(chunk.data_page_offset());
        if start < 0 || chunk.compressed_size() < 0 {
            return Err(damaged("its offset or size is negative"));
        }
        let as_stored = ColumnChunkMetaData::builder(chunk.column_descr_ptr())
            .set_compression(Compression::UNCOMPRESSED)
            .set_data_page_offset(start)
            .set_total_compressed_size(chunk.compressed_size())
            .build()
            .map_err(describe)?;
        let source = Arc::new(ChunkSource { source: source.clone(), page_size: AtomicUsize::new(0) });
        let stored = SerializedPageReader::new(source.clone(), &as_stored, 0, None).map_err(describe)?;
        Ok(Pages { source, stored, codec: chunk.compression() })
    }

    /// The next page, decompressed.
    pub fn next(&mut self, decompressor: &mut PageDecompressor) -> Decoded<Option<Page>> {
        let Some(mut page) = self.stored.get_next_page().map_err(describe)? else { return Ok(None) };
        let size = self.source.page_size.load(Ordering::Relaxed);
        if size > MAX_PAGE_SIZE {
            return Err(format!("a page of {size} bytes is over the limit of {MAX_PAGE_SIZE}"));
        }
        // In a page of version 2, the levels come first and are never compressed.
        let (bytes, levels_len, is_compressed) = match &mut page {
            Page::DataPage { buf, .. } | Page::DictionaryPage { buf, .. } => (buf, 0, true),
            Page::DataPageV2 { buf, def_levels_byte_len, rep_levels_byte_len, is_compressed, .. } => {
                (buf, *def_levels_byte_len as usize + *rep_levels_byte_len as usize, *is_compressed)
            }
        };
        if levels_len > bytes.len().min(size) {
            return Err(damaged("the levels of a page are longer than the page"));
        }
        if is_compressed && self.codec != Compression::UNCOMPRESSED {
            let mut decompressed = vec![0; size];
            decompressed[..levels_len].copy_from_slice(&bytes[..levels_len]);
            decompressor.decompress(self.codec, &bytes[levels_len..], &mut decompressed[levels_len..])?;
            *bytes = decompressed.into();
        }
        Ok(Some(page))
    }
}

/// Holds the page that a column reader is to take next. While it is empty, a reader stops as at the end of its chunk,
/// and can be resumed later.
#[derive(Clone, Default)]
pub struct PageSlot(Arc<Mutex<Option<Page>>>);

impl PageSlot {
    pub fn put(&self, page: Page) {
        if let Ok(mut slot) = self.0.lock() {
            *slot = Some(page);
        }
    }

    /// The pages for one column reader: `first`, and then whatever is in this slot when it asks.
    pub fn reader(&self, first: Option<Page>) -> SlotReader {
        SlotReader { first, slot: self.clone() }
    }
}

pub struct SlotReader {
    first: Option<Page>,
    slot: PageSlot,
}

impl Iterator for SlotReader {
    type Item = ParquetResult<Page>;

    fn next(&mut self) -> Option<Self::Item> {
        self.first.take().or_else(|| self.slot.0.lock().ok()?.take()).map(Ok)
    }
}

impl PageReader for SlotReader {
    fn get_next_page(&mut self) -> ParquetResult<Option<Page>> {
        self.next().transpose()
    }

    /// The reader peeks only to count records, which the caller does from the levels instead.
    fn peek_next_page(&mut self) -> ParquetResult<Option<PageMetadata>> {
        Ok(None)
    }

    fn skip_next_page(&mut self) -> ParquetResult<()> {
        self.get_next_page().map(drop)
    }
}
