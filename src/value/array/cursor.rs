//! What an array keeps for the `for (k in a)` loops over it. `V` is the type of a key that is not an integer.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

pub struct Walks<V> {
    /// The loops that are under way, the innermost last.
    pub cursors: Vec<Cursor<V>>,
    /// No element of the vector, and no entry of the list, comes before these.
    pub first_dense: usize,
    pub first_entry: usize,
    /// The keys of the hash table of integers, once a loop has needed them in order.
    pub sparse_order: Option<BTreeSet<usize>>,
}

impl<V> Default for Walks<V> {
    fn default() -> Walks<V> {
        Walks { cursors: Vec::new(), first_dense: 0, first_entry: 0, sparse_order: None }
    }
}

/// The keys that one loop has yet to be given. They are those that the array had when the loop began.
pub enum Cursor<V> {
    /// They are read from the array as they are needed.
    Live(Ahead<V>),
    /// They were copied, because the array was emptied or moved its entries.
    Copied(std::vec::IntoIter<V>),
}

/// The part of an array that lies ahead of a loop, and how it has changed since the loop began.
pub struct Ahead<V> {
    pub integers: Range<usize>,
    pub entries: Range<usize>,
    /// Whether integer keys are handed out as plain text.
    pub as_text: bool,
    pub added: BTreeSet<usize>,
    pub removed: BTreeSet<usize>,
    pub removed_entries: BTreeMap<usize, V>,
}

impl<V: Clone> Walks<V> {
    fn live(&mut self) -> impl Iterator<Item = &mut Ahead<V>> {
        self.cursors.iter_mut().filter_map(|cursor| if let Cursor::Live(ahead) = cursor { Some(ahead) } else { None })
    }

    #[inline(never)]
    pub fn note_added(&mut self, integer: usize) {
        self.first_dense = self.first_dense.min(integer);
        self.live().filter(|ahead| ahead.integers.contains(&integer)).for_each(|ahead| _ = ahead.added.insert(integer));
    }

    #[inline(never)]
    pub fn note_removed(&mut self, integer: usize) {
        for ahead in self.live().filter(|ahead| ahead.integers.contains(&integer)) {
            if !ahead.added.remove(&integer) {
                ahead.removed.insert(integer);
            }
        }
    }

    pub fn note_removed_entry(&mut self, at: usize, key: &V) {
        for ahead in self.live().filter(|ahead| ahead.entries.contains(&at)) {
            ahead.removed_entries.insert(at, key.clone());
        }
    }
}
