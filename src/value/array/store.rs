//! Finds, adds and removes the elements of an array.
//!
//! Integer keys move between the dense vector and the sparse table as the array fills and empties, and the entry list
//! is compacted when over half of it is tombstones. Each change is reported to the cursors of active `for (k in a)`
//! loops.

use super::hash_index::HashIndex;
use super::key::Key;
use super::sparse::{SparseTable, is_mostly_empty};
use crate::value::{Array, TextOrigin, Value};
use std::cell::Cell;
use std::hash::{BuildHasher, Hasher};

/// Keys below this always go to the dense vector, where the gaps cost less than a hash table.
const MIN_DENSE: usize = 32;
/// Tombstones that the entry list may have beyond half its length, so that a small list is not compacted constantly.
const MIN_TOMBSTONES: usize = 16;
/// `clear` frees a dense vector or an entry list of a larger capacity, rather than hold its memory for a refill.
const MAX_KEPT_CAPACITY: usize = 4096;
/// The limit for the sparse table is lower, because clearing it takes time in proportion to its capacity.
const MAX_KEPT_SPARSE: usize = 256;

/// Finds an element again without hashing its key. It stays valid until an element is deleted.
/// It holds an integer key, or the bitwise complement of a position in the entry list.
#[derive(Clone, Copy, Default)]
pub struct ElementHandle(pub(super) isize);

thread_local! {
    /// The identity of the key that was hashed last, and its position. A record often uses one key in several arrays,
    /// and arrays that are filled by the same keys have them in the same positions, so only the first lookup need hash
    /// it.
    static RECENT: Cell<((u64, u64), usize)> = const { Cell::new(((0, 0), 0)) };
}

#[inline(always)]
fn remember(key: &Value, position: usize) -> usize {
    RECENT.set((key.identity(), position));
    position
}

#[inline(always)]
fn has_key(entries: &[(Value, Value)], position: usize, key: &Value) -> bool {
    entries.get(position).is_some_and(|entry| entry.0.same_key(key))
}

impl Array {
    pub fn into_value(self) -> Value {
        Value::array(std::rc::Rc::new(self.into()))
    }

    pub fn len(&self) -> usize {
        self.dense_count + self.sparse.len() + self.entry_count
    }

    #[inline(always)]
    pub(super) fn hash_other(&self, key: &Value) -> u64 {
        if !key.is_text() {
            return self.hash_negative(key.raw_number());
        }
        let mut hasher = self.hasher.build_hasher();
        key.hash_text(&mut hasher);
        hasher.finish()
    }

    /// Neighbouring integers get neighbouring slots, so that a run of them causes few cache misses.
    #[inline(always)]
    fn hash_negative(&self, number: f64) -> u64 {
        const RUN: u64 = 8;
        let magnitude = Key::integer(-number).unwrap_or(0) as u64;
        // The remainder goes into the bits that pick the slot, and into those of the tag.
        self.hasher.hash_one(magnitude / RUN) ^ ((magnitude % RUN) * (1 << 32 | 1 << 29))
    }

    #[inline(always)]
    pub(super) fn position(&self, key: &Value, hash: u64) -> Option<usize> {
        self.positions.find(hash, |position| has_key(&self.entries, position, key))
    }

    #[inline(always)]
    pub fn get(&self, key: &Key) -> Option<&Value> {
        match *key {
            Key::Integer(integer) => match self.dense.get(integer) {
                Some(value) => (!value.is_absent()).then_some(value),
                None => self.get_sparse(integer),
            },
            Key::Other(ref other) => self.get_other(other),
        }
    }

    /// The entry of the dense vector, which is an absent value if there is no such element.
    #[inline(always)]
    #[cfg(feature = "native")]
    pub fn get_dense(&self, integer: usize) -> Option<&Value> {
        self.dense.get(integer)
    }

    fn get_sparse(&self, integer: usize) -> Option<&Value> {
        self.sparse.get(integer, &self.hasher)
    }

    fn get_other(&self, key: &Value) -> Option<&Value> {
        let position = match self.recent_position(key) {
            Some(position) => position,
            None => remember(key, self.position(key, self.hash_other(key))?),
        };
        Some(&self.entries[position].1)
    }

    /// The key's position, if it is the one at which this thread last found the key, in any array.
    #[inline(always)]
    fn recent_position(&self, key: &Value) -> Option<usize> {
        let (identity, position) = RECENT.get();
        (identity == key.identity() && has_key(&self.entries, position, key)).then_some(position)
    }

    /// The element, created untyped if it is new.
    #[inline(always)]
    pub fn element(&mut self, key: &Key) -> &mut Value {
        match *key {
            Key::Integer(integer) => self.integer_element(integer),
            Key::Other(ref other) => {
                let position = self.entry_position(other);
                &mut self.entries[position].1
            }
        }
    }

    #[inline(always)]
    pub fn integer_element(&mut self, integer: usize) -> &mut Value {
        if integer >= self.dense.len() {
            return self.element_beyond_dense(integer);
        }
        let element = &mut self.dense[integer];
        if element.is_absent() {
            *element = Value::UNTYPED;
            self.dense_count += 1;
            if let Some(state) = &mut self.iteration {
                state.log_added(integer);
            }
        }
        element
    }

    pub fn set(&mut self, key: &Key, value: Value) {
        self.element(key).assign(value);
    }

    /// A handle to the element, which is created untyped if it is new.
    pub fn handle(&mut self, key: &Key) -> ElementHandle {
        match *key {
            Key::Integer(integer) => {
                self.integer_element(integer);
                ElementHandle(integer as isize)
            }
            Key::Other(ref other) => ElementHandle(!self.entry_position(other) as isize),
        }
    }

    #[inline(always)]
    pub fn element_by_handle(&mut self, handle: ElementHandle) -> &mut Value {
        if handle.0 < 0 { &mut self.entries[!handle.0 as usize].1 } else { self.integer_element(handle.0 as usize) }
    }

    /// The position of a key's entry, which is created if it is new. Keys often come in insertion order, as in
    /// `for (k in a) print a[k]`, so the position after the last one used is tried before hashing.
    #[inline(always)]
    fn entry_position(&mut self, key: &Value) -> usize {
        let expected = self.predicted_position as usize;
        let position = if self.entries.get(expected).is_some_and(|entry| entry.0.identity() == key.identity()) {
            expected
        } else {
            self.hashed_position(key)
        };
        self.predicted_position = position as u32 + 1;
        position
    }

    #[inline(never)]
    fn hashed_position(&mut self, key: &Value) -> usize {
        if let Some(position) = self.recent_position(key) {
            return position;
        }
        let hash = self.hash_other(key);
        let position = match self.position(key, hash) {
            Some(position) => position,
            None => self.insert_entry(key, hash),
        };
        remember(key, position)
    }

    #[inline(never)]
    pub(super) fn insert_entry(&mut self, key: &Value, hash: u64) -> usize {
        if self.len() == 0 {
            self.began_with_text = key.is_text();
        }
        let position = self.entries.len();
        if position >= self.positions.capacity() {
            self.reindex();
        }
        self.entries.push((key.clone().with_origin(TextOrigin::Program).compacted(), Value::UNTYPED));
        self.positions.insert(hash, position);
        self.entry_count += 1;
        position
    }

    /// Rebuilds the hash index for the current entry list, with capacity to spare.
    #[cold]
    fn reindex(&mut self) {
        self.positions = HashIndex::default();
        // Tombstones are hashed by position, or they would all collide.
        let hash = |(position, (key, _)): (usize, &(Value, Value))| {
            if key.is_absent() { self.hasher.hash_one(position) } else { self.hash_other(key) }
        };
        self.positions = HashIndex::build(self.entries.iter().enumerate().map(hash));
    }

    #[inline(never)]
    fn element_beyond_dense(&mut self, integer: usize) -> &mut Value {
        if self.sparse.len() == self.sparse.capacity() || self.sparse.is_empty() {
            self.grow_dense(integer);
            if integer < self.dense.len() {
                return self.integer_element(integer);
            }
        }
        let (element, is_new) = self.sparse.element(integer, &self.hasher);
        if is_new && let Some(state) = &mut self.iteration {
            state.log_added(integer);
            if let Some(order) = &mut state.sparse_order {
                order.insert(integer);
            }
        }
        element
    }

    /// Called before the sparse table grows. Moves all integer keys to the dense vector, and makes room there for
    /// `integer`, if a quarter of the vector would then be used.
    #[inline]
    fn grow_dense(&mut self, integer: usize) {
        if !self.sparse.is_empty() && self.get_sparse(integer).is_some() {
            return;
        }
        let largest = self.sparse.largest().max(integer);
        if largest >= 4 * (self.dense_count + self.sparse.len()) + MIN_DENSE {
            return;
        }
        // Some extra length saves a call for each of a run of ascending keys.
        let len = largest + 1 + (largest / 4).clamp(3, 256);
        self.dense.edit(|dense| dense.resize_with(len, || Value::ABSENT));
        if !self.sparse.is_empty() {
            self.dense_count += self.sparse.len();
            for (key, value) in std::mem::take(&mut self.sparse).into_entries() {
                self.dense[key] = value;
            }
            self.reset_integer_caches();
        }
    }

    /// Called after many deletions, as in a stack or a queue. Truncates the dense vector, and moves its elements to the
    /// sparse table if it is still mostly gaps.
    #[cold]
    fn shrink_dense(&mut self) {
        self.dense.edit(|dense| {
            while dense.pop_if(|value| value.is_absent()).is_some() {}
            if is_mostly_empty(2 * dense.len(), self.dense_count) {
                for entry in dense.drain(..).enumerate().filter(|entry| !entry.1.is_absent()) {
                    self.sparse.insert_new(entry, &self.hasher);
                }
                self.dense_count = 0;
            }
            dense.shrink_to(2 * dense.len());
        });
        self.reset_integer_caches();
    }

    /// Invalidates what loops have cached about integer keys, after keys moved between the vector and the table.
    fn reset_integer_caches(&mut self) {
        if let Some(state) = &mut self.iteration {
            state.sparse_order = None;
            state.first_dense = 0;
        }
    }

    pub fn remove(&mut self, key: &Key) {
        match *key {
            Key::Integer(integer) if integer < self.dense.len() => self.remove_dense(integer),
            Key::Integer(integer) => self.remove_sparse(integer),
            Key::Other(ref other) => self.remove_entry(other),
        }
    }

    fn remove_dense(&mut self, integer: usize) {
        if std::mem::replace(&mut self.dense[integer], Value::ABSENT).is_absent() {
            return;
        }
        self.dense_count -= 1;
        if let Some(state) = &mut self.iteration {
            state.log_removed(integer);
        }
        if is_mostly_empty(self.dense.len(), self.dense_count) {
            self.shrink_dense();
        }
    }

    fn remove_sparse(&mut self, integer: usize) {
        if self.sparse.remove(integer, &self.hasher)
            && let Some(state) = &mut self.iteration
        {
            state.log_removed(integer);
            if let Some(order) = &mut state.sparse_order {
                order.remove(&integer);
            }
        }
    }

    fn remove_entry(&mut self, key: &Value) {
        let hash = self.hash_other(key);
        let Some(position) = self.positions.remove(hash, |position| has_key(&self.entries, position, key)) else {
            return;
        };
        let (key, _) = std::mem::replace(&mut self.entries[position], (Value::ABSENT, Value::ABSENT));
        self.entry_count -= 1;
        if let Some(state) = &mut self.iteration {
            state.log_removed_entry(position, &key);
        }
        if self.entries.len() > 2 * self.entry_count + MIN_TOMBSTONES {
            self.snapshot_entries();
            self.entries.retain(|entry| !entry.0.is_absent());
            self.entries.shrink_to(4 * self.entry_count + 32);
            self.reindex();
        }
    }

    /// Removes every element. Small tables keep their memory, because they are usually filled again.
    #[inline]
    pub fn clear(&mut self) {
        self.clear_tables();
        self.dense_count = 0;
        self.dense.edit(|dense| {
            dense.clear();
            if dense.capacity() > MAX_KEPT_CAPACITY {
                *dense = Vec::new();
            }
        });
    }

    /// Prepares for `clear` or `set_list`: empties everything but the dense vector.
    #[inline(always)]
    fn clear_tables(&mut self) {
        if self.iteration.is_some() {
            self.snapshot_keys();
        }
        if !self.sparse.is_empty() || !self.entries.is_empty() {
            self.clear_hashed();
        }
        if self.json_shape.is_some() {
            std::hint::cold_path();
            self.json_shape = None;
        }
        self.began_with_text = false;
    }

    fn clear_hashed(&mut self) {
        if self.sparse.capacity() > MAX_KEPT_SPARSE {
            self.sparse = SparseTable::default();
        }
        if self.entries.capacity() > MAX_KEPT_CAPACITY {
            self.entries = Vec::new();
        }
        self.entry_count = 0;
        self.sparse.clear();
        self.positions.clear();
        self.entries.clear();
    }

    /// Replaces the contents with `values`, under the keys 1, 2, and so on.
    #[inline]
    pub fn set_list(&mut self, values: impl ExactSizeIterator<Item = Value>) {
        self.clear_tables();
        self.dense.edit(|dense| {
            dense.clear();
            dense.reserve(values.len() + 1);
            dense.push(Value::ABSENT);
            dense.extend(values);
            self.dense_count = dense.len() - 1;
            // `split` refills an array with lists of varying length, so only a far larger allocation is given back.
            if is_mostly_empty(dense.capacity() / 256, self.dense_count) {
                dense.shrink_to_fit();
            }
        });
    }

    /// Moves the subarrays to `found`.
    #[inline]
    fn take_subarrays(&mut self, found: &mut Vec<Value>) {
        let mut take = |value: &mut Value| {
            if value.is_array() {
                found.push(std::mem::take(value));
            }
        };
        for value in self.dense.iter_mut() {
            take(value);
        }
        for (_, value) in &mut self.entries {
            take(value);
        }
        if !self.sparse.is_empty() {
            for value in self.sparse.values_mut() {
                take(value);
            }
        }
    }
}

impl Drop for Array {
    /// Frees subarrays in a loop, so that deep nesting cannot overflow the stack.
    fn drop(&mut self) {
        let mut pending = Vec::new();
        self.take_subarrays(&mut pending);
        while let Some(value) = pending.pop() {
            if let Some(last) = value.into_array().and_then(std::rc::Rc::into_inner) {
                last.into_inner().take_subarrays(&mut pending);
            }
        }
    }
}
