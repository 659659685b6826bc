//! A reusable list of byte offsets that a kernel can append to without a check for each one.

use std::ops::Deref;

/// The storage beyond `len` stays initialised, so a kernel may write a whole step and keep only part of it.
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

    /// Makes it `len` long, for the caller to write.
    #[inline(always)]
    pub fn reset_to(&mut self, len: usize) -> &mut [u32] {
        while self.storage.len() < len {
            self.grow();
        }
        self.len = len;
        &mut self.storage[..len]
    }

    /// Lets `fill` write up to 64 offsets, and keeps the first `count`.
    #[inline(always)]
    pub(super) fn extend_with(&mut self, count: usize, fill: impl FnOnce(&mut [u32; 64])) {
        loop {
            if let Some(room) = self.storage.get_mut(self.len..).and_then(|rest| rest.first_chunk_mut()) {
                fill(room);
                self.len += count;
                return;
            }
            self.grow();
        }
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self) {
        self.storage.resize(self.storage.len() * 2 + 128, 0);
    }
}

impl Deref for Offsets {
    type Target = [u32];

    #[inline(always)]
    fn deref(&self) -> &[u32] {
        &self.storage[..self.len]
    }
}
