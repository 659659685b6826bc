//! Slices, concatenates, stores and writes strings, with as little copying as possible.
//!
//! A long slice shares its buffer, and a concatenation appends to its first part's buffer where it can. Storing a small
//! slice of a large buffer copies it, so that one variable does not keep a whole input buffer alive.

#![allow(unsafe_code)]

use super::buffer::BufferHeader;
use super::value::{
    ANNOTATED, LONG, MAX_BUFFER_OFFSET, MAX_INLINE, MAX_STRING, PREFIX_MASKS, TAG_SHIFT, TEXT, TextOrigin, Value,
};
use std::mem::forget;
use std::ops::Range;
use std::ptr;

/// Extra capacity for a growing string, so that even a small one takes several appends before it is copied again.
const MIN_GROWTH: usize = 56;
/// A stored string may keep a buffer of twice its length plus this. Copying it would save too little.
const MAX_SLACK: usize = 64;

/// Whether more is likely to be appended to a concatenation's result, which then gets spare capacity.
#[derive(Clone, Copy, PartialEq)]
pub enum Growth {
    Likely,
    Unlikely,
}

impl Value {
    /// Part of a string, sharing its buffer if the part is long.
    #[inline(always)]
    pub fn slice(&self, range: Range<usize>, origin: TextOrigin) -> Value {
        match self.short_slice(range.clone(), origin) {
            Some(short) => short,
            None => self.slice_general(range, origin),
        }
    }

    /// The fast path of [`Self::slice`]: a short part of a long string, of which sixteen bytes can be loaded.
    #[inline(always)]
    pub fn short_slice(&self, range: Range<usize>, origin: TextOrigin) -> Option<Value> {
        let len = range.end.wrapping_sub(range.start);
        if !self.is_long() || len > MAX_INLINE {
            return None;
        }
        let chunk = self.long_bytes().get(range.start..)?.first_chunk::<16>()?;
        // Masked word by word: the result of one vector operation would take longer to reach the registers.
        let (words, mask) = (chunk.as_chunks().0, PREFIX_MASKS[len]);
        let high =
            u64::from_le_bytes(words[1]) & (mask >> 64) as u64 | TEXT | (origin as u64 | len as u64) << TAG_SHIFT;
        Some(Value::from_words(u64::from_le_bytes(words[0]) & mask as u64, high))
    }

    #[inline]
    fn slice_general(&self, range: Range<usize>, origin: TextOrigin) -> Value {
        let part = &self.bytes()[range.clone()];
        let buffer_offset = self.buffer_offset() + range.start;
        // A short part near the end of a long string is shifted out of the last sixteen bytes.
        let is_short_near_end = part.len() <= MAX_INLINE && range.start + 16 > self.len();
        if is_short_near_end && let Some(chunk) = self.long_bytes().last_chunk() {
            let bits = u128::from_le_bytes(*chunk).unbounded_shr(8 * (range.start + 16 - self.len()) as u32);
            return Value::inline(bits & PREFIX_MASKS[part.len()], part.len(), origin);
        }
        if part.len() <= MAX_INLINE || buffer_offset > MAX_BUFFER_OFFSET {
            return Value::copied(part, origin);
        }
        // The slice needs a reference of its own.
        forget(self.clone());
        let high = LONG | (origin as u64) << TAG_SHIFT | (buffer_offset as u64) << 32 | part.len() as u64;
        Value::from_words(self.low + range.start as u64, high)
    }

    /// A copy of this string that carries `parts` as its annotation. Copies keep it, and any new string lacks it.
    ///
    /// The result has a buffer even if it is short, so code that relies on short strings being inline must check.
    pub fn annotated(&self, parts: &[&[u8]]) -> Value {
        let offset: usize = parts.iter().map(|part| part.len()).sum();
        if offset > MAX_BUFFER_OFFSET || offset + self.len() > MAX_STRING {
            return self.clone();
        }
        let mut value = Value::with_capacity(offset + self.len(), self.origin());
        for part in parts.iter().chain([&self.bytes()]) {
            // SAFETY: the buffer was allocated with capacity for all the parts and the text.
            unsafe { value.append_unchecked(part) };
        }
        value.low += offset as u64;
        value.set_high(
            LONG | ANNOTATED | (self.origin() as u64) << TAG_SHIFT | (offset as u64) << 32 | self.len() as u64,
        );
        value
    }

    /// The bytes that [`Value::annotated`] attached.
    #[inline(always)]
    pub fn annotation(&self) -> Option<&[u8]> {
        let is_annotated = self.high() & (LONG | ANNOTATED) == LONG | ANNOTATED;
        is_annotated.then(|| &self.buffer()[..self.buffer_offset()])
    }

    /// Whether the value is unset, or the empty string without an annotation.
    pub fn is_blank(&self) -> bool {
        (self.is_text() || self.is_unset()) && self.len() == 0 && self.annotation().is_none()
    }

    #[cold]
    fn concat_short_annotated(&self, rest: &[Value]) -> Value {
        let bytes: Vec<u8> = [self].into_iter().chain(rest).flat_map(Value::bytes).copied().collect();
        Value::text(&bytes)
    }

    /// Concatenates strings. `None` if the result would be longer than [`MAX_STRING`].
    ///
    /// The result reuses the buffer of `self` where it can, so building a string piece by piece takes linear time.
    #[inline(always)]
    pub fn concat(self, rest: &[Value], hint: Growth) -> Option<Value> {
        let added: usize = rest.iter().map(Value::len).sum();
        let total = self.len() + added;
        if total <= MAX_INLINE {
            let (mut bits, mut len) = (self.short_bits(), self.len());
            let mut tags = self.high();
            for part in rest {
                bits |= part.short_bits() << (8 * len);
                len += part.len();
                tags |= part.high();
            }
            if tags & LONG == LONG {
                return Some(self.concat_short_annotated(rest));
            }
            return Some(Value::inline(bits, total, TextOrigin::Program));
        }
        if total > MAX_STRING {
            return None;
        }
        let mut joined = match self.spare_capacity() {
            Some(spare) if spare >= added => self.with_origin(TextOrigin::Program),
            spare => {
                // A string that has outgrown its buffer by a small addition is probably being built in a loop.
                let growing = hint == Growth::Likely || (spare.is_some() && added <= total / 2);
                let mut copy = Value::with_capacity(
                    if growing { total + total / 2 + MIN_GROWTH } else { total },
                    TextOrigin::Program,
                );
                // SAFETY: the buffer is empty, and has capacity for all the parts.
                unsafe { copy.append_value_unchecked(&self) };
                copy
            }
        };
        for part in rest {
            // SAFETY: `joined` ends where its buffer's contents do, and has spare capacity for all the parts.
            unsafe { joined.append_value_unchecked(part) };
        }
        Some(joined)
    }

    /// Appends short strings in place, if `self` is a long string with spare capacity for them. Returns whether it did.
    #[inline(always)]
    pub fn try_append_short(&mut self, parts: &[Value]) -> bool {
        let has_capacity =
            self.spare_capacity().is_some_and(|spare| spare >= 16 * parts.len() && self.len() < MAX_STRING - spare);
        if !has_capacity || self.origin() != TextOrigin::Program {
            return false;
        }
        let mut added = 0;
        // SAFETY: `self` is long, and ends where its buffer's contents do. It has sixteen spare bytes for each part,
        // and each part moves the end by at most fifteen.
        unsafe {
            let end = self.data().add(self.len());
            for part in parts {
                end.add(added).cast::<u64>().write_unaligned(part.low);
                end.add(added + 8).cast::<u64>().write_unaligned(part.high());
                added += (part.high() >> TAG_SHIFT) as usize & MAX_INLINE;
            }
            self.extend_unchecked(added);
        }
        true
    }

    /// How many bytes could be appended in place, if this long string ends where its buffer's contents do.
    #[inline(always)]
    fn spare_capacity(&self) -> Option<usize> {
        let header = self.header()?;
        let used = header.used.get() as usize;
        (self.buffer_offset() + self.len() == used).then(|| header.capacity as usize - used)
    }

    /// # Safety
    /// `self.spare_capacity()` must be at least `bytes.len()`.
    #[inline(always)]
    pub(super) unsafe fn append_unchecked(&mut self, bytes: &[u8]) {
        // SAFETY: the caller guarantees spare capacity. It is unwritten, so no string is a view of it.
        unsafe {
            ptr::copy_nonoverlapping(bytes.as_ptr(), self.data().add(self.high() as u32 as usize), bytes.len());
            self.extend_unchecked(bytes.len());
        }
    }

    /// # Safety
    /// `self.spare_capacity()` must be at least `part.len()`.
    #[inline(always)]
    unsafe fn append_value_unchecked(&mut self, part: &Value) {
        // SAFETY: the caller guarantees that `self` is long and has spare capacity for `part`. Sixteen bytes are
        // written only where they fit.
        unsafe {
            let header = self.header_unchecked();
            if !part.is_long() && header.capacity - header.used.get() >= 16 {
                let end = self.data().add(self.high() as u32 as usize).cast::<u64>();
                end.write_unaligned(part.low);
                end.add(1).write_unaligned(part.high());
                self.extend_unchecked(part.len());
            } else {
                self.append_unchecked(part.bytes());
            }
        }
    }

    /// # Safety
    /// `self` must be long, and `len` bytes must have been written past its end and its buffer's contents.
    #[inline(always)]
    unsafe fn extend_unchecked(&mut self, len: usize) {
        // SAFETY: the caller guarantees that `self` is long.
        let used = unsafe { &self.header_unchecked().used };
        used.set(used.get() + len as u32);
        self.set_high(self.high() + (len as u64));
    }

    /// Whether this is a small view of a much larger buffer, which storing it would keep alive.
    #[inline(always)]
    fn pins_large_buffer(&self) -> bool {
        self.header().is_some_and(|header| header.capacity as usize > 2 * self.len() + MAX_SLACK)
    }

    /// This value, copied if it would keep a much larger buffer alive.
    #[inline(always)]
    pub fn compacted(self) -> Value {
        if self.pins_large_buffer() { self.unshared_copy() } else { self }
    }

    #[inline(never)]
    fn unshared_copy(&self) -> Value {
        // An annotated string has its buffer to itself, and a copy would lose the annotation.
        if self.annotation().is_some() { self.clone() } else { Value::copied(self.long_bytes(), self.origin()) }
    }

    /// Stores `value`, as a copy if it would keep a much larger buffer alive.
    #[inline(always)]
    pub fn assign(&mut self, value: Value) {
        if value.pins_large_buffer() && value.annotation().is_none() {
            self.set_text(value.long_bytes(), value.origin())
        } else {
            *self = value
        }
    }

    /// Stores a copy of `text`, in this value's own buffer if that is unshared and about the right size.
    #[inline]
    pub fn set_text(&mut self, text: &[u8], origin: TextOrigin) {
        let reusable = |header: &&BufferHeader| {
            let fits = text.len() > MAX_INLINE
                && (text.len()..=2 * text.len() + MAX_SLACK).contains(&(header.capacity as usize));
            fits && header.references.get() == 1 && header.used.get() != u32::MAX
        };
        let Some(header) = self.header().filter(reusable) else {
            *self = Value::copied(text, origin);
            return;
        };
        header.used.set(0);
        self.reset_char_caches();
        self.low -= self.buffer_offset() as u64;
        self.set_high(LONG | (origin as u64) << TAG_SHIFT);
        // SAFETY: the buffer is unshared, now empty, and large enough.
        unsafe { self.append_unchecked(text) };
    }

    /// Appends the bytes of a string to `out`.
    #[inline(always)]
    pub fn write_to(&self, out: &mut Vec<u8>) {
        if self.is_long() {
            out.extend_from_slice(self.long_bytes());
        } else {
            out.reserve(16);
            // SAFETY: sixteen bytes are reserved and written, and at most fifteen of them are kept.
            unsafe {
                let end = out.as_mut_ptr().add(out.len()).cast::<u64>();
                end.write_unaligned(self.low);
                end.add(1).write_unaligned(self.high());
                out.set_len(out.len() + self.len());
            }
        }
    }
}
