//! Counts and finds the characters of a UTF-8 string, with what its buffer remembers about itself.

use super::value::{Origin, Value};
use crate::value::chars::{Charset, advance, ascii_prefix};
use crate::value::marks::Marks;
use std::ops::Range;

impl Value {
    /// Whether a string is known to be ASCII up to `end`, without reading it.
    #[inline(always)]
    pub fn is_known_ascii(&self, end: usize) -> bool {
        match self.header() {
            Some(header) => self.distance() + end <= header.ascii.get() as usize,
            None => self.short_bits() & u128::from_ne_bytes([0x80; 16]) == 0,
        }
    }

    /// Whether the buffer is ASCII from its start to the end of this string. No byte is read twice for that.
    #[inline]
    pub fn learn_ascii(&self) -> bool {
        if let Some(header) = self.header() {
            let known = header.ascii.get();
            header.ascii.set(known + self.buffer().get(known as usize..).map_or(0, ascii_prefix) as u32);
        }
        self.is_known_ascii(self.len())
    }

    /// Stores a copy of part of a block as input, with what the block knows about being ASCII.
    #[inline(always)]
    pub fn set_input(&mut self, block: &Value, part: Range<usize>) {
        self.set_text(&block.bytes()[part.clone()], Origin::Input);
        if let Some(header) = self.header().filter(|_| block.is_known_ascii(part.end) || block.learn_ascii()) {
            header.ascii.set(part.len() as u32);
        }
    }

    #[inline(always)]
    pub fn char_count(&self) -> usize {
        if self.is_known_ascii(self.len()) { self.len() } else { self.count_slowly() }
    }

    #[inline(never)]
    fn count_slowly(&self) -> usize {
        if self.learn_ascii() {
            return self.len();
        }
        self.with_marks(|marks| marks.count(self.buffer(), self.distance()))
            .unwrap_or_else(|| Charset::Utf8.count(self.bytes()))
    }

    /// The bytes of up to `take` characters, after the first `skip`.
    #[inline(always)]
    pub fn char_range(&self, skip: usize, take: usize) -> Range<usize> {
        if self.is_known_ascii(self.len()) { self.byte_range(skip, take) } else { self.range_slowly(skip, take) }
    }

    #[inline(always)]
    pub fn byte_range(&self, skip: usize, take: usize) -> Range<usize> {
        let start = skip.min(self.len());
        start..start + take.min(self.len() - start)
    }

    #[inline(never)]
    fn range_slowly(&self, skip: usize, take: usize) -> Range<usize> {
        if self.learn_ascii() {
            return self.byte_range(skip, take);
        }
        self.with_marks(|marks| marks.range(self.buffer(), self.distance(), skip, take)).unwrap_or_else(|| {
            let start = advance(self.bytes(), skip).0;
            start..start + advance(&self.bytes()[start..], take).0
        })
    }

    /// `None` for a string that is short enough to be read each time.
    #[inline]
    fn with_marks<T>(&self, look: impl FnOnce(&mut Marks) -> T) -> Option<T> {
        let place = self.marks()?;
        let mut marks = place.take().unwrap_or_default();
        let result = look(&mut marks);
        place.set(Some(marks));
        Some(result)
    }
}
