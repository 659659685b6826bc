//! The buffer that input is read into.
//!
//! A [`ReadBuffer`] is a string buffer, so records and fields are views of it and need no copy. Its filled bytes never
//! change while a view exists: it is cleared or moved only when it holds the only reference.

#![allow(unsafe_code)]

use super::buffer::BufferHeader;
use super::value::{LONG, MAX_INLINE, Value};

/// Spare capacity is zeroed in steps of this size, just before it is read into, so that unused pages are never touched.
const ZEROING_STEP: usize = 256 << 10;

/// A buffer that input is read into, and that records and fields are views of.
pub struct ReadBuffer {
    /// A view of the whole capacity. Only the first `filled` bytes are ever exposed.
    whole: Value,
    filled: usize,
    /// How many bytes are initialised.
    initialized: usize,
}

impl ReadBuffer {
    pub fn new(capacity: usize) -> ReadBuffer {
        let data = BufferHeader::allocate(capacity, u32::MAX);
        // SAFETY: the buffer is new, and has this capacity.
        ReadBuffer { whole: unsafe { ReadBuffer::view(data, capacity) }, filled: 0, initialized: 0 }
    }

    /// # Safety
    /// `data` must be the first byte of a buffer with this capacity. The result takes over its only reference.
    unsafe fn view(data: *mut u8, capacity: usize) -> Value {
        Value::from_words(data.expose_provenance() as u64, LONG | capacity as u64)
    }

    pub fn capacity(&self) -> usize {
        self.whole.len()
    }

    #[inline(always)]
    pub fn bytes(&self) -> &[u8] {
        // SAFETY: the first `filled` bytes are initialised, and change only through `&mut self`.
        unsafe { std::slice::from_raw_parts(self.whole.data(), self.filled) }
    }

    /// The filled bytes as a string.
    pub fn contents(&self) -> Value {
        if self.filled <= MAX_INLINE {
            return Value::input(self.bytes());
        }
        let mut view = self.whole.clone();
        view.set_high(LONG | self.filled as u64);
        view
    }

    /// Calls `read` on spare capacity, at least `min_len` bytes of it if there are that many, and keeps as many bytes
    /// as it reports.
    pub fn fill<E>(&mut self, min_len: usize, read: impl FnOnce(&mut [u8]) -> Result<usize, E>) -> Result<usize, E> {
        let end = self.capacity().min(self.filled + min_len.max(ZEROING_STEP)).max(self.initialized);
        // SAFETY: both ranges lie within the buffer and past `filled`, where no view reaches. Zeroing from
        // `initialized` to `end` leaves the whole slice initialised.
        let spare = unsafe {
            self.whole.data().add(self.initialized).write_bytes(0, end - self.initialized);
            std::slice::from_raw_parts_mut(self.whole.data().add(self.filled), end - self.filled)
        };
        self.initialized = end;
        let count = read(spare)?.min(end - self.filled);
        self.filled += count;
        Ok(count)
    }

    fn is_unshared(&self) -> bool {
        self.whole.header().is_some_and(|header| header.references.get() == 1)
    }

    /// Empties the buffer, unless a string is still a view of it. Returns whether it did.
    pub fn try_clear(&mut self) -> bool {
        if self.is_unshared() {
            self.filled = 0;
            self.whole.reset_char_caches();
        }
        self.is_unshared()
    }

    /// Enlarges the buffer and keeps its bytes, unless a string is still a view of it. Returns whether it did. The
    /// allocator can move a large buffer without copying it.
    pub fn try_grow(&mut self, capacity: usize) -> bool {
        let can_grow = self.is_unshared() && capacity >= self.capacity();
        if can_grow {
            self.whole.reset_char_caches();
            let old = std::mem::ManuallyDrop::new(std::mem::take(&mut self.whole));
            // SAFETY: `old` is the only view of its buffer, starts at its first byte, and is not used again. The
            // character index has been dropped, and the new buffer has `capacity`.
            self.whole = unsafe { ReadBuffer::view(BufferHeader::reallocate(old.data(), capacity), capacity) };
        }
        can_grow
    }
}
