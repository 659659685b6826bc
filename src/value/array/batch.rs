//! Looks up many keys at once.
//!
//! A lookup in a large array waits for up to three cache misses in a row: the index's slot, the entry, and the text of
//! a long key. A batch takes each of those steps for all of its keys before the next, so that their misses overlap.

use super::hash_index::PREFETCH_BATCH;
use super::key::Key;
use super::store::ElementHandle;
use crate::simd::prefetch;
use crate::value::{Array, Value};

/// With fewer entries than this, the array fits in the second-level cache, so prefetching would gain nothing.
const MIN_ENTRIES_TO_PREFETCH: usize = 4096;

/// The result of one lookup of a batch.
pub struct Found<'a> {
    pub element: &'a mut Value,
    pub handle: ElementHandle,
    /// Whether the lookup has created the element.
    pub is_new: bool,
}

impl Array {
    /// Finds or creates the elements of `count` keys, in order, and calls `visit` with the index of each.
    #[inline]
    pub fn find_all<'k>(
        &mut self,
        count: usize,
        key_at: impl Fn(usize) -> &'k Key,
        mut visit: impl FnMut(usize, Found),
    ) {
        for start in (0..count).step_by(PREFETCH_BATCH) {
            let indexes = start..count.min(start + PREFETCH_BATCH);
            let mut hashes = [0; PREFETCH_BATCH];
            let hashes = &mut hashes[..indexes.len()];
            for (hash, index) in hashes.iter_mut().zip(indexes.clone()) {
                if let Key::Other(key) = key_at(index) {
                    *hash = self.hash_other(key);
                }
            }
            if self.entries.len() >= MIN_ENTRIES_TO_PREFETCH {
                self.prefetch(hashes);
            }
            for (&hash, index) in hashes.iter().zip(indexes) {
                visit(index, self.find_hashed(key_at(index), hash));
            }
        }
    }

    #[inline(never)]
    pub(super) fn prefetch(&self, hashes: &[u64]) {
        for &hash in hashes {
            self.positions.prefetch(hash);
        }
        let mut candidates = [None; PREFETCH_BATCH];
        for (candidate, &hash) in candidates.iter_mut().zip(hashes) {
            *candidate = self.positions.find(hash, |_| true).and_then(|position| self.entries.get(position));
            if let Some(entry) = *candidate {
                // An entry may straddle two cache lines.
                prefetch(&entry.0);
                prefetch(&entry.1);
            }
        }
        for (key, value) in candidates.into_iter().flatten() {
            prefetch(key.bytes().as_ptr());
            prefetch(value.bytes().as_ptr());
        }
    }

    /// `hash` is that of a key which is not a non-negative integer.
    #[inline(always)]
    fn find_hashed(&mut self, key: &Key, hash: u64) -> Found<'_> {
        let (handle, is_new) = match key {
            Key::Integer(_) => {
                let len = self.len();
                (self.handle(key), self.len() > len)
            }
            Key::Other(key) => match self.position(key, hash) {
                Some(position) => (ElementHandle(!position as isize), false),
                None => (ElementHandle(!self.insert_entry(key, hash) as isize), true),
            },
        };
        Found { element: self.element_by_handle(handle), handle, is_new }
    }
}
