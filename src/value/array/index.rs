//! A hash table of positions in a list.
//!
//! Lookups in a large array wait on memory. A slot here is four bytes that hold both the position and some of the hash,
//! so a lookup reads one cache line before the list's own. A general table reads two, one after the other.

/// Open addressing with linear probing. A slot's low bits are a position plus one, and the rest is a tag from the hash.
/// An empty slot is zero, and a deleted one has a tag but no position.
#[derive(Default)]
pub struct Index {
    slots: Box<[u32]>,
}

/// A table up to this size stays in the cache, so it can afford to be emptier, which makes collisions rarer.
const SMALL: usize = 1 << 14;

impl Index {
    /// An index of the positions from zero on, with room for at least one more.
    pub fn of(hashes: impl ExactSizeIterator<Item = u64>) -> Index {
        let least = (2 * hashes.len() + 2).next_power_of_two();
        // A slot cannot hold more positions. No allocator grants this size, so the run ends as out of memory.
        let least = if least > 1 << 31 { 1 << 60 } else { least };
        let mut index = Index { slots: vec![0; if least < SMALL { 2 * least.max(4) } else { least }].into() };
        hashes.enumerate().for_each(|(position, hash)| index.insert(hash, position));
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
    fn home(&self, hash: u64) -> usize {
        ((hash >> 32) as u32 & self.mask()) as usize
    }

    /// The slot, and the position, that `is_it` accepts. It may be asked about positions that are not in the list.
    #[inline(always)]
    fn probe(&self, hash: u64, is_it: impl Fn(usize) -> bool) -> Option<(usize, usize)> {
        let (mask, mut at) = (self.mask(), self.home(hash));
        loop {
            let slot = *self.slots.get(at).filter(|&&slot| slot != 0)?;
            let position = ((slot & mask) as usize).wrapping_sub(1);
            if slot ^ hash as u32 <= mask && is_it(position) {
                return Some((at, position));
            }
            at = (at + 1) & mask as usize;
        }
    }

    #[inline(always)]
    pub fn find(&self, hash: u64, is_it: impl Fn(usize) -> bool) -> Option<usize> {
        self.probe(hash, is_it).map(|(_, position)| position)
    }

    /// The position that `find` would try first, which may be wrong or not in the list. It takes no branch.
    #[inline(always)]
    pub fn guess(&self, hash: u64) -> usize {
        (self.slots.get(self.home(hash)).map_or(0, |slot| slot & self.mask()) as usize).saturating_sub(1)
    }

    /// Adds a position whose key is not in the index.
    #[inline]
    pub fn insert(&mut self, hash: u64, position: usize) {
        let (mask, mut at) = (self.mask(), self.home(hash));
        while self.slots[at] & mask != 0 {
            at = (at + 1) & mask as usize;
        }
        self.slots[at] = hash as u32 & !mask | (position as u32 + 1);
    }

    pub fn remove(&mut self, hash: u64, is_it: impl Fn(usize) -> bool) -> Option<usize> {
        let (at, position) = self.probe(hash, is_it)?;
        self.slots[at] = !self.mask();
        Some(position)
    }

    /// Keeps the memory only of a table that is quick to wipe.
    pub fn clear(&mut self) {
        if self.slots.len() > 1024 { *self = Index::default() } else { self.slots.fill(0) }
    }
}
