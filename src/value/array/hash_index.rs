//! A hash index of positions in an array's entry list.
//!
//! Lookups in a large array are bound by cache misses. A slot here is four bytes that hold both the position and part
//! of the hash, so a lookup reads one cache line before the entry's own. A general hash table reads two, in sequence.

use crate::simd::prefetch;

/// How many lookups or insertions are prefetched together. That is more than the misses that a core can have pending.
pub const PREFETCH_BATCH: usize = 32;

/// Open addressing with linear probing. A slot's low bits are a position plus one, and the rest is a tag from the hash.
/// An empty slot is zero, and a deleted one has a tag but no position.
#[derive(Default)]
pub struct HashIndex {
    slots: Box<[u32]>,
}

/// A table below this size stays in the CPU cache, so it can afford half the load factor, and has fewer collisions.
const SMALL: usize = 1 << 14;
/// `clear` frees a larger table, because zeroing it for each refill would cost more than allocating.
const MAX_KEPT_SLOTS: usize = 1024;

impl HashIndex {
    /// Indexes the `n`th hash as position `n`, and leaves capacity for at least one more.
    pub fn build(hashes: impl ExactSizeIterator<Item = u64>) -> HashIndex {
        let len = (2 * hashes.len() + 2).next_power_of_two();
        // A slot cannot encode more positions. No allocator grants 2^60 slots, so the run ends as out of memory.
        let len = if len > 1 << 31 { 1 << 60 } else { len };
        let len = if len < SMALL { 2 * len.max(4) } else { len };
        let mut index = HashIndex { slots: vec![0; len].into() };
        // Each insertion waits in a ring until its slot has been prefetched.
        let (mut ring, count) = ([0; PREFETCH_BATCH], hashes.len());
        for (position, hash) in hashes.enumerate() {
            index.prefetch(hash);
            let oldest = std::mem::replace(&mut ring[position % PREFETCH_BATCH], hash);
            if position >= PREFETCH_BATCH {
                index.insert(oldest, position - PREFETCH_BATCH);
            }
        }
        for position in count.saturating_sub(PREFETCH_BATCH)..count {
            index.insert(ring[position % PREFETCH_BATCH], position);
        }
        index
    }

    /// Every position must be below this.
    #[inline(always)]
    pub fn capacity(&self) -> usize {
        self.slots.len() / if self.slots.len() < SMALL { 4 } else { 2 }
    }

    #[inline(always)]
    fn mask(&self) -> u32 {
        (self.slots.len() as u32).wrapping_sub(1)
    }

    #[inline(always)]
    fn first_slot(&self, hash: u64) -> usize {
        ((hash >> 32) as u32 & self.mask()) as usize
    }

    /// Finds the slot and the position that `matches` accepts. A tombstone makes it ask about a position outside the
    /// list.
    #[inline(always)]
    fn probe(&self, hash: u64, matches: impl Fn(usize) -> bool) -> Option<(usize, usize)> {
        let (mask, mut slot_index) = (self.mask(), self.first_slot(hash));
        loop {
            let slot = *self.slots.get(slot_index).filter(|&&slot| slot != 0)?;
            let position = ((slot & mask) as usize).wrapping_sub(1);
            // The XOR clears the high bits exactly if the tags are equal.
            if slot ^ hash as u32 <= mask && matches(position) {
                return Some((slot_index, position));
            }
            slot_index = (slot_index + 1) & mask as usize;
        }
    }

    #[inline(always)]
    pub fn find(&self, hash: u64, matches: impl Fn(usize) -> bool) -> Option<usize> {
        self.probe(hash, matches).map(|(_, position)| position)
    }

    /// Starts to load the first slot that a lookup or an insertion of this hash will read.
    #[inline(always)]
    pub fn prefetch(&self, hash: u64) {
        prefetch(self.slots.as_ptr().wrapping_add(self.first_slot(hash)));
    }

    /// Adds a position whose key is not in the index.
    #[inline]
    pub fn insert(&mut self, hash: u64, position: usize) {
        let (mask, mut slot_index) = (self.mask(), self.first_slot(hash));
        while self.slots[slot_index] & mask != 0 {
            slot_index = (slot_index + 1) & mask as usize;
        }
        self.slots[slot_index] = hash as u32 & !mask | (position as u32 + 1);
    }

    pub fn remove(&mut self, hash: u64, matches: impl Fn(usize) -> bool) -> Option<usize> {
        let (slot_index, position) = self.probe(hash, matches)?;
        self.slots[slot_index] = !self.mask();
        Some(position)
    }

    /// Removes every position.
    pub fn clear(&mut self) {
        if self.slots.len() > MAX_KEPT_SLOTS { *self = HashIndex::default() } else { self.slots.fill(0) }
    }
}
