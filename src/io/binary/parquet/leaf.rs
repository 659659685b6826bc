//! [`Leaf`], a cursor over the entries of one primitive column in one row group.
//!
//! An entry is a value, or stands for a null or an empty list somewhere above the leaf. Its definition level says
//! which, and its repetition level says which enclosing list it continues, with 0 for a new row.

use super::batch::{Batch, BatchDecoder, PADDING};
use super::codec::PageDecompressor;
use super::error::damaged;
use crate::io::binary::decoder_thread::{Decoded, set_place};
use crate::io::binary::source::Source;
use parquet::file::metadata::ColumnChunkMetaData;
use std::cell::RefCell;

/// What the leaves of a row group share.
pub struct RowGroup<'g> {
    pub source: &'g Source,
    /// Counted from 1, for messages.
    pub number: usize,
    pub chunks: &'g [ColumnChunkMetaData],
    pub decompressor: &'g RefCell<PageDecompressor>,
}

pub struct Leaf<'g> {
    batch: Batch,
    /// The index in the batch of the next entry, and that of the next value.
    entry: usize,
    value: usize,
    /// The definition level of an entry that is a value.
    max_definition: i16,
    decoder: BatchDecoder,
    decompressor: &'g RefCell<PageDecompressor>,
    place: String,
}

impl<'g> Leaf<'g> {
    pub fn new(group: &RowGroup<'g>, index: usize, is_nested: bool) -> Decoded<Leaf<'g>> {
        let chunk = &group.chunks[index];
        let place = format!("row group {}, column {:?}", group.number, chunk.column_path().string());
        set_place(format_args!("{place}"));
        Ok(Leaf {
            batch: Batch::default(),
            entry: 0,
            value: 0,
            max_definition: chunk.column_descr().max_def_level(),
            decoder: BatchDecoder::new(group.source, chunk, is_nested)?,
            decompressor: group.decompressor,
            place,
        })
    }

    /// Makes this leaf the place of the error that is about to be returned.
    #[cold]
    pub fn fail<T>(&self, message: String) -> Decoded<T> {
        set_place(format_args!("{}", self.place));
        Err(message)
    }

    /// Whether there is another entry. It decodes a batch if it must.
    #[inline(always)]
    pub fn has_entry(&mut self) -> Decoded<bool> {
        if self.entry < self.batch.len { Ok(true) } else { self.next_batch() }
    }

    #[inline(never)]
    fn next_batch(&mut self) -> Decoded<bool> {
        set_place(format_args!("{}", self.place));
        (self.entry, self.value) = (0, 0);
        self.decoder.decode(&mut self.batch, &mut self.decompressor.borrow_mut())?;
        Ok(self.batch.len > 0)
    }

    /// The definition level of the next entry, which must exist.
    #[inline(always)]
    pub fn definition(&mut self) -> Decoded<i16> {
        if !self.has_entry()? {
            return self.fail(damaged("the column ends before the last row"));
        }
        Ok(self.batch.definitions.get(self.entry).copied().unwrap_or(0))
    }

    /// The repetition level of the next entry, or 0 at the end.
    #[inline]
    pub fn repetition(&mut self) -> Decoded<i16> {
        Ok(if self.has_entry()? { self.batch.repetitions.get(self.entry).copied().unwrap_or(0) } else { 0 })
    }

    /// Consumes an entry, and appends its text if it is a value. Returns whether it is.
    #[inline(always)]
    pub fn write_entry(&mut self, out: &mut Vec<u8>) -> Decoded<bool> {
        let is_value = self.definition()? == self.max_definition;
        self.entry += 1;
        if is_value {
            let span = self.batch.values[self.value].clone();
            self.value += 1;
            append_padded(&self.batch.text[span.start..], span.end - span.start, out);
        }
        Ok(is_value)
    }
}

/// Appends the first `len` bytes of `text`. A copy of a fixed length needs no call, so that is used where it can be.
#[inline(always)]
pub fn append_padded(text: &[u8], len: usize, out: &mut Vec<u8>) {
    match text.first_chunk::<PADDING>() {
        Some(padded) if len <= PADDING => {
            let end = out.len() + len;
            out.extend_from_slice(padded);
            out.truncate(end);
        }
        _ => out.extend_from_slice(&text[..len]),
    }
}
