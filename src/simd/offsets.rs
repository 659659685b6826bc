//! [`Offsets`]: a reusable list of byte offsets, to which a kernel appends with one capacity check per vector.

use std::ops::Deref;

/// The least that the storage grows by: room for the offsets of two vectors.
const MIN_GROWTH: usize = 128;

/// A growable list of 32-bit offsets.
///
/// Unlike a `Vec`'s spare capacity, the storage beyond `len` stays initialised. So safe code can write 64 offsets
/// unconditionally and keep only some of them.
#[derive(Debug, Default)]
pub struct Offsets {
    storage: Vec<u32>,
    len: usize,
}

impl Offsets {
    #[inline(always)]
    pub fn clear(&mut self) {
        self.len = 0;
    }

    #[inline(always)]
    pub fn push(&mut self, offset: usize) {
        if self.len >= self.storage.len() {
            self.grow();
        }
        self.storage[self.len] = offset as u32;
        self.len += 1;
    }

    /// Appends the start and the end of a span.
    #[inline(always)]
    pub fn push_span(&mut self, span: std::ops::Range<usize>) {
        self.push(span.start);
        self.push(span.end);
    }

    /// Sets the length to `len` and returns the list, whose stale contents the caller must overwrite.
    #[inline(always)]
    pub fn resize_for_overwrite(&mut self, len: usize) -> &mut [u32] {
        while self.storage.len() < len {
            self.grow();
        }
        self.len = len;
        &mut self.storage[..len]
    }

    /// The offsets from `index` on, followed by stale ones. A copy of whole vectors may read those.
    #[inline(always)]
    pub fn with_tail(&self, index: usize) -> &[u32] {
        self.storage.get(index..).unwrap_or_default()
    }

    /// Lets `fill` write up to 64 offsets, and keeps the first `count`.
    #[inline(always)]
    pub(super) fn extend_with(&mut self, count: usize, fill: impl FnOnce(&mut [u32; 64])) {
        loop {
            if let Some(spare) = self.storage.get_mut(self.len..).and_then(|rest| rest.first_chunk_mut()) {
                fill(spare);
                self.len += count;
                return;
            }
            self.grow();
        }
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self) {
        self.storage.resize(self.storage.len() * 2 + MIN_GROWTH, 0);
    }
}

impl Deref for Offsets {
    type Target = [u32];

    #[inline(always)]
    fn deref(&self) -> &[u32] {
        &self.storage[..self.len]
    }
}
