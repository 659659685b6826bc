//! Cuts, joins, stores and writes strings, copying as little as it can.

use super::value::{Header, LONG, MAX_DISTANCE, MAX_INLINE, MAX_STRING, Origin, PREFIXES, TAG_SHIFT, TEXT, Value};
use std::mem::forget;
use std::ops::Range;
use std::ptr;

/// Whether more is likely to be added to a string.
#[derive(Clone, Copy, PartialEq)]
pub enum Growth {
    Likely,
    Unlikely,
}

impl Value {
    /// Part of a string, sharing its buffer if the part is long.
    #[inline(always)]
    pub fn slice(&self, range: Range<usize>, origin: Origin) -> Value {
        let len = range.end.wrapping_sub(range.start);
        if self.is_long() && len <= MAX_INLINE {
            let ahead = self.long_bytes().get(range.start..).and_then(|rest| rest.first_chunk::<16>());
            if let Some(chunk) = ahead {
                // Word by word: as one vector operation, the result would take longer to reach the registers.
                let (words, mask) = (chunk.as_chunks().0, PREFIXES[len]);
                let high = u64::from_le_bytes(words[1]) & (mask >> 64) as u64
                    | TEXT
                    | (origin as u64 | len as u64) << TAG_SHIFT;
                return Value::from_words(u64::from_le_bytes(words[0]) & mask as u64, high);
            }
        }
        self.slice_elsewhere(range, origin)
    }

    #[inline]
    fn slice_elsewhere(&self, range: Range<usize>, origin: Origin) -> Value {
        let part = &self.bytes()[range.clone()];
        let distance = self.distance() + range.start;
        if let Some(chunk) =
            self.long_bytes().last_chunk().filter(|_| part.len() <= MAX_INLINE && range.start + 16 > self.len())
        {
            let bits = u128::from_le_bytes(*chunk).unbounded_shr(8 * (range.start + 16 - self.len()) as u32);
            return Value::inline(bits & PREFIXES[part.len()], part.len(), origin);
        }
        if part.len() <= MAX_INLINE || distance > MAX_DISTANCE {
            return Value::copied(part, origin);
        }
        forget(self.clone());
        let high = LONG | (origin as u64) << TAG_SHIFT | (distance as u64) << 32 | part.len() as u64;
        Value::from_words(self.low + range.start as u64, high)
    }

    /// Joins strings. `None` if the result would be longer than [`MAX_STRING`].
    ///
    /// The result grows out of `self` where it can, so building a string piece by piece takes linear time.
    #[inline(always)]
    pub fn concat(self, rest: &[Value], growth: Growth) -> Option<Value> {
        let added: usize = rest.iter().map(Value::len).sum();
        let total = self.len() + added;
        if total <= MAX_INLINE {
            let join = |(bits, len), part: &Value| (bits | part.short_bits() << (8 * len), len + part.len());
            return Some(Value::inline(rest.iter().fold(join((0, 0), &self), join).0, total, Origin::Program));
        }
        if total > MAX_STRING {
            return None;
        }
        let mut joined = match self.room() {
            Some(room) if room >= added => self.with_origin(Origin::Program),
            room => {
                let growing = growth == Growth::Likely || (room.is_some() && added <= total / 2);
                let mut copy =
                    Value::with_capacity(if growing { total + total / 2 + 56 } else { total }, Origin::Program);
                // SAFETY: the buffer is new, and large enough for every part.
                unsafe { copy.append_value_unchecked(&self) };
                copy
            }
        };
        for part in rest {
            // SAFETY: `joined` ends where its buffer's contents do, with room for every part.
            unsafe { joined.append_value_unchecked(part) };
        }
        Some(joined)
    }

    /// Appends short strings in place, if this is a long one with room for them. Returns whether it did.
    #[inline(always)]
    pub fn try_append_short(&mut self, parts: &[Value]) -> bool {
        let has_room = self.room().is_some_and(|room| room >= 16 * parts.len() && self.len() < MAX_STRING - room);
        if !has_room || self.origin() != Origin::Program {
            return false;
        }
        let mut added = 0;
        // SAFETY: `self` is long, and ends where its buffer's contents do. There are sixteen bytes of room for each
        // part, and each moves the end by at most fifteen.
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
    fn room(&self) -> Option<usize> {
        let header = self.header()?;
        let used = header.used.get() as usize;
        (self.distance() + self.len() == used).then(|| header.capacity as usize - used)
    }

    /// # Safety
    /// `self.room()` must be at least `bytes.len()`.
    #[inline(always)]
    pub(super) unsafe fn append_unchecked(&mut self, bytes: &[u8]) {
        // SAFETY: the target is unwritten space in the buffer, which no string can be a view of.
        unsafe {
            ptr::copy_nonoverlapping(bytes.as_ptr(), self.data().add(self.high() as u32 as usize), bytes.len());
            self.extend_unchecked(bytes.len());
        }
    }

    /// # Safety
    /// `self.room()` must be at least `part.len()`.
    #[inline(always)]
    unsafe fn append_value_unchecked(&mut self, part: &Value) {
        // SAFETY: by the caller's promise `self` is long and has room. Sixteen bytes are written only where they fit.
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
        // SAFETY: `self` is long.
        let used = unsafe { &self.header_unchecked().used };
        used.set(used.get() + len as u32);
        self.set_high(self.high() + (len as u64));
    }

    /// Whether this is a small view of a much larger buffer, which storing it would keep alive.
    #[inline(always)]
    fn is_sliver(&self) -> bool {
        self.header().is_some_and(|header| header.capacity as usize > 2 * self.len() + 64)
    }

    /// The same value, fit to be kept for long.
    #[inline(always)]
    pub fn compacted(self) -> Value {
        if self.is_sliver() { self.detached() } else { self }
    }

    #[inline(never)]
    fn detached(&self) -> Value {
        Value::copied(self.long_bytes(), self.origin())
    }

    /// Stores `value`, compacted.
    #[inline(always)]
    pub fn assign(&mut self, value: Value) {
        if value.is_sliver() { self.set_text(value.long_bytes(), value.origin()) } else { *self = value }
    }

    /// Stores a copy of `text`, in this value's own buffer if that is unshared and about the right size.
    #[inline]
    pub fn set_text(&mut self, text: &[u8], origin: Origin) {
        let reusable = |header: &&Header| {
            let fits =
                text.len() > MAX_INLINE && (text.len()..=2 * text.len() + 64).contains(&(header.capacity as usize));
            fits && header.references.get() == 1 && header.used.get() != u32::MAX
        };
        let Some(header) = self.header().filter(reusable) else {
            *self = Value::copied(text, origin);
            return;
        };
        header.used.set(0);
        self.forget_characters();
        self.low -= self.distance() as u64;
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
