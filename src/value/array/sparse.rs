//! The elements whose integer keys are too far apart for the dense vector.
//!
//! They are normally in a hash table. But such keys often only ever ascend, as in `a[group][NR] = x`, and the elements
//! are then read in order or sorted. Those are appended to a vector, a *run*, which takes no cache miss to fill and is
//! in the order of `for (k in a)` already. A run is indexed once binary searches have cost as much, and becomes a hash
//! table again when a key is removed or inserted out of order.

use super::hash_index::HashIndex;
use foldhash::fast::RandomState;
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use std::hash::BuildHasher;
use std::sync::OnceLock;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

/// A smaller table stays a hash table.
const MIN_RUN: usize = 24;
/// One binary search costs about as much as indexing this many entries.
const ENTRIES_PER_SEARCH: usize = 16;

/// At most one of the two parts is in use. `V` is the type of an element.
pub struct SparseTable<V> {
    hashed: HashTable<(usize, V)>,
    run: Option<Box<Run<V>>>,
}

struct Run<V> {
    /// Not empty, and ascending by key.
    entries: Vec<(usize, V)>,
    /// The position after the entry that was used last, which a lookup tries before it hashes.
    predicted: usize,
    /// How many binary searches there have been. This and `index` are thread-safe, because workers may share the table.
    searches: AtomicUsize,
    index: OnceLock<HashIndex>,
}

impl<V> Default for SparseTable<V> {
    fn default() -> Self {
        SparseTable { hashed: HashTable::new(), run: None }
    }
}

impl<V> Run<V> {
    #[inline(always)]
    fn largest(&self) -> usize {
        self.entries.last().map_or(0, |entry| entry.0)
    }

    #[inline]
    fn position(&self, key: usize, hasher: &RandomState) -> Option<usize> {
        let has_key = |position: usize| self.entries.get(position).is_some_and(|entry| entry.0 == key);
        let last = self.entries.len() - 1;
        if key > self.largest() {
            return None;
        } else if let Some(position) =
            [last, self.predicted, self.predicted.wrapping_sub(1), 0].into_iter().find(|&it| has_key(it))
        {
            return Some(position);
        }
        if self.index.get().is_none() && self.searches.fetch_add(1, Relaxed) <= self.entries.len() / ENTRIES_PER_SEARCH
        {
            return self.entries.binary_search_by_key(&key, |entry| entry.0).ok();
        }
        let index =
            self.index.get_or_init(|| HashIndex::build(self.entries.iter().map(|entry| hasher.hash_one(entry.0))));
        index.find(hasher.hash_one(key), has_key)
    }
}

impl<V: Default> SparseTable<V> {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.run.as_ref().map_or(self.hashed.len(), |run| run.entries.len())
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.hashed.is_empty() && self.run.is_none()
    }

    #[inline(always)]
    pub fn capacity(&self) -> usize {
        self.run.as_ref().map_or(self.hashed.capacity(), |run| run.entries.capacity())
    }

    /// The largest key, or 0. Unless the table is a run, this takes linear time.
    pub fn largest(&self) -> usize {
        match &self.run {
            Some(run) => run.largest(),
            None => self.hashed.iter().map(|entry| entry.0).max().unwrap_or(0),
        }
    }

    #[inline]
    pub fn get(&self, key: usize, hasher: &RandomState) -> Option<&V> {
        match &self.run {
            Some(run) => run.position(key, hasher).map(|position| &run.entries[position].1),
            None => self.hashed.find(hasher.hash_one(key), |entry| entry.0 == key).map(|entry| &entry.1),
        }
    }

    /// The element, which gets the default value if it is new, and whether it is.
    #[inline]
    pub fn element(&mut self, key: usize, hasher: &RandomState) -> (&mut V, bool) {
        if self.run.is_none() && self.hashed.len() == self.hashed.capacity() {
            self.start_run_if_ascending(key);
        }
        if let Some((position, is_new)) = self.find_or_append(key, hasher) {
            let run = self.run.as_mut().expect("the position is in the run");
            return (&mut run.entries[position].1, is_new);
        }
        match self.hashed.entry(hasher.hash_one(key), |entry| entry.0 == key, |entry| hasher.hash_one(entry.0)) {
            Entry::Occupied(entry) => (&mut entry.into_mut().1, false),
            Entry::Vacant(entry) => (&mut entry.insert((key, V::default())).into_mut().1, true),
        }
    }

    /// The key's position in the run, and whether it is new. `None` if the table is not a run, or cannot stay one.
    #[inline(always)]
    fn find_or_append(&mut self, key: usize, hasher: &RandomState) -> Option<(usize, bool)> {
        let run = self.run.as_mut()?;
        if key > run.largest() && run.index.get().is_none() {
            run.entries.push((key, V::default()));
            return Some((run.entries.len() - 1, true));
        }
        let Some(position) = run.position(key, hasher) else {
            self.end_run(hasher);
            return None;
        };
        run.predicted = position + 1;
        Some((position, false))
    }

    /// Called before the hash table grows. That a new key is the largest is unlikely by chance, so it shows a run.
    #[cold]
    fn start_run_if_ascending(&mut self, key: usize) {
        if self.hashed.len() >= MIN_RUN && key > self.largest() {
            let mut entries: Vec<(usize, V)> = std::mem::take(&mut self.hashed).into_iter().collect();
            entries.sort_unstable_by_key(|entry| entry.0);
            self.run =
                Some(Box::new(Run { entries, predicted: 0, searches: AtomicUsize::new(0), index: OnceLock::new() }));
        }
    }

    #[cold]
    fn end_run(&mut self, hasher: &RandomState) {
        let Some(run) = self.run.take() else { return };
        // The spare room keeps the table from becoming a run again at once.
        self.hashed = HashTable::with_capacity(run.entries.len() * 3 / 2);
        for entry in run.entries {
            self.insert_new(entry, hasher);
        }
    }

    /// Adds an element whose key is not in the table.
    pub fn insert_new(&mut self, entry: (usize, V), hasher: &RandomState) {
        if self.run.is_some() {
            self.end_run(hasher);
        }
        self.hashed.insert_unique(hasher.hash_one(entry.0), entry, |entry| hasher.hash_one(entry.0));
    }

    /// Returns whether the key was there.
    pub fn remove(&mut self, key: usize, hasher: &RandomState) -> bool {
        if self.run.is_some() {
            self.end_run(hasher);
        }
        let Ok(entry) = self.hashed.find_entry(hasher.hash_one(key), |entry| entry.0 == key) else { return false };
        entry.remove();
        if is_mostly_empty(self.hashed.num_buckets(), self.hashed.len()) {
            self.hashed.shrink_to(2 * self.hashed.len(), |entry| hasher.hash_one(entry.0));
        }
        true
    }

    /// Removes every element, and keeps the memory of a hash table.
    pub fn clear(&mut self) {
        self.run = None;
        self.hashed.clear();
    }

    /// The elements, in no particular order.
    pub fn iter(&self) -> impl Iterator<Item = &(usize, V)> {
        self.run.iter().flat_map(|run| &run.entries).chain(&self.hashed)
    }

    /// The elements, ascending by key.
    pub fn sorted(&self) -> impl Iterator<Item = (usize, &V)> {
        let mut hashed: Vec<_> = self.hashed.iter().map(|(key, value)| (*key, value)).collect();
        hashed.sort_unstable_by_key(|entry| entry.0);
        self.run.iter().flat_map(|run| &run.entries).map(|(key, value)| (*key, value)).chain(hashed)
    }

    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut V> {
        self.run.iter_mut().flat_map(|run| &mut run.entries).chain(&mut self.hashed).map(|entry| &mut entry.1)
    }

    pub fn into_entries(self) -> impl Iterator<Item = (usize, V)> {
        self.run.into_iter().flat_map(|run| run.entries).chain(self.hashed)
    }
}

/// Whether a table with this capacity and this many elements should shrink. The margin amortises the cost.
pub fn is_mostly_empty(capacity: usize, count: usize) -> bool {
    capacity > 16 * count + 64
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeMap;

    #[test]
    fn a_table_agrees_with_a_map_as_it_enters_and_leaves_runs() {
        let (hasher, mut runs) = (RandomState::default(), 0);
        for seed in 0..200 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let (mut table, mut model, mut next) = (SparseTable::<u32>::default(), BTreeMap::new(), 0);
            for _ in 0..400 {
                let earlier = rng.usize(..=next);
                match rng.u8(..100) {
                    0 => assert_eq!(table.remove(earlier, &hasher), model.remove(&earlier).is_some()),
                    1 | 3..6 => assert_eq!(table.get(earlier, &hasher), model.get(&earlier)),
                    choice => {
                        next += rng.usize(..3);
                        let key = if choice == 2 { earlier } else { next };
                        let (element, is_new) = table.element(key, &hasher);
                        *element += 1;
                        assert_eq!(is_new, !model.contains_key(&key));
                        *model.entry(key).or_default() += 1;
                    }
                }
                runs += usize::from(table.run.is_some());
                assert_eq!(table.len(), model.len());
            }
            assert!(table.sorted().eq(model.iter().map(|(key, value)| (*key, value))));
        }
        assert!(runs > 1000, "the test must reach runs");
    }
}
