//! Counts and finds the characters of a UTF-8 string.
//!
//! A buffer caches the length of its ASCII prefix, within which characters are bytes. Beyond that prefix, a large
//! buffer uses its [`CharIndex`], and a small one is scanned.

use super::value::{TextOrigin, Value};
use crate::value::char_index::CharIndex;
use crate::value::chars::{Charset, advance, ascii_prefix};
use std::ops::Range;

impl Value {
    /// Whether a string is known to be ASCII up to `end`, without reading it.
    #[inline(always)]
    pub fn is_known_ascii(&self, end: usize) -> bool {
        match self.header() {
            Some(header) => self.buffer_offset() + end <= header.ascii.get() as usize,
            None => self.short_bits() & u128::from_ne_bytes([0x80; 16]) == 0,
        }
    }

    /// Whether the buffer is ASCII from its start to the end of this string. The cached prefix is extended, so no byte
    /// is scanned twice.
    #[inline]
    pub fn scan_ascii(&self) -> bool {
        if let Some(header) = self.header() {
            let known = header.ascii.get();
            header.ascii.set(known + self.buffer().get(known as usize..).map_or(0, ascii_prefix) as u32);
        }
        self.is_known_ascii(self.len())
    }

    /// Stores a copy of part of `source` as input. If `source` is ASCII, the copy is marked as ASCII too.
    #[inline(always)]
    pub fn set_input(&mut self, source: &Value, part: Range<usize>) {
        self.set_text(&source.bytes()[part.clone()], TextOrigin::Input);
        if let Some(header) = self.header()
            && (source.is_known_ascii(part.end) || source.scan_ascii())
        {
            header.ascii.set(part.len() as u32);
        }
    }

    #[inline(always)]
    pub fn char_count(&self) -> usize {
        if self.is_known_ascii(self.len()) { self.len() } else { self.char_count_slow() }
    }

    #[inline(never)]
    fn char_count_slow(&self) -> usize {
        if self.scan_ascii() {
            return self.len();
        }
        self.with_char_index(|index| index.count(self.buffer(), self.buffer_offset()))
            .unwrap_or_else(|| Charset::Utf8.count(self.bytes()))
    }

    /// The byte range of up to `take` characters, after the first `skip`.
    #[inline(always)]
    pub fn char_range(&self, skip: usize, take: usize) -> Range<usize> {
        if self.is_known_ascii(self.len()) { self.byte_range(skip, take) } else { self.char_range_slow(skip, take) }
    }

    /// Like `char_range`, where each byte is a character.
    #[inline(always)]
    pub fn byte_range(&self, skip: usize, take: usize) -> Range<usize> {
        let start = skip.min(self.len());
        start..start + take.min(self.len() - start)
    }

    #[inline(never)]
    fn char_range_slow(&self, skip: usize, take: usize) -> Range<usize> {
        if self.scan_ascii() {
            return self.byte_range(skip, take);
        }
        self.with_char_index(|index| index.range(self.buffer(), self.buffer_offset(), skip, take)).unwrap_or_else(
            || {
                let start = advance(self.bytes(), skip).0;
                start..start + advance(&self.bytes()[start..], take).0
            },
        )
    }

    /// Runs `query` on the buffer's character index. `None` if the buffer is too small to have one.
    #[inline]
    fn with_char_index<T>(&self, query: impl FnOnce(&mut CharIndex) -> T) -> Option<T> {
        let slot = self.char_index_slot()?;
        let mut index = slot.take().unwrap_or_default();
        let result = query(&mut index);
        slot.set(Some(index));
        Some(result)
    }
}
