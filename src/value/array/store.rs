//! Finds, adds and removes elements.

use super::index::Index;
use super::key::Key;
use crate::value::{Array, Origin, Value};
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use std::hash::{BuildHasher, Hasher};

/// How many keys `Array::prefetch` takes.
pub const PREFETCH_BATCH: usize = 64;

/// Finds an element again without hashing its key. It stays valid until an element is deleted.
/// It is an integer key, or the complement of a position in the list.
#[derive(Clone, Copy)]
pub struct Handle(isize);

#[inline(always)]
fn has_key(entries: &[(Value, Value)], at: usize, key: &Value) -> bool {
    entries.get(at).is_some_and(|entry| entry.0.same_text(key))
}

/// Whether a table with this much room and this many elements should give some back.
fn is_mostly_empty(room: usize, count: usize) -> bool {
    room > 16 * count + 64
}

impl Array {
    pub fn into_value(self) -> Value {
        Value::array(std::rc::Rc::new(self.into()))
    }

    pub fn len(&self) -> usize {
        self.dense_count + self.sparse.len() + self.entry_count
    }

    #[inline(always)]
    fn hash_other(&self, key: &Value) -> u64 {
        if !key.is_text() {
            return self.hash_negative(key.raw_number());
        }
        let mut hasher = self.hasher.build_hasher();
        key.hash_text(&mut hasher);
        hasher.finish()
    }

    /// Neighbouring integers get neighbouring slots, so that a run of them waits on memory only now and then.
    #[inline(always)]
    fn hash_negative(&self, number: f64) -> u64 {
        const RUN: u64 = 8;
        let magnitude = Key::integer(-number).unwrap_or(0) as u64;
        self.hasher.hash_one(magnitude / RUN) ^ ((magnitude % RUN) * (1 << 32 | 1 << 29))
    }

    #[inline(always)]
    fn position(&self, key: &Value, hash: u64) -> Option<usize> {
        self.positions.find(hash, |at| has_key(&self.entries, at, key))
    }

    /// Reads the memory that looking up these keys will need. Done for many keys at once, the waits overlap.
    pub fn prefetch<'k>(&self, keys: impl Iterator<Item = &'k Key>) {
        let mut guesses = [0; PREFETCH_BATCH];
        let others = keys.filter_map(|key| if let Key::Other(other) = key { Some(other) } else { None });
        guesses.iter_mut().zip(others).for_each(|(guess, key)| *guess = self.positions.guess(self.hash_other(key)));
        let entries = guesses.iter().filter_map(|&guess| self.entries.get(guess));
        std::hint::black_box(entries.fold(0, |all, (key, value)| all ^ key.identity().0 ^ value.identity().1));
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

    fn get_sparse(&self, integer: usize) -> Option<&Value> {
        self.sparse.find(self.hasher.hash_one(integer), |entry| entry.0 == integer).map(|entry| &entry.1)
    }

    fn get_other(&self, key: &Value) -> Option<&Value> {
        self.position(key, self.hash_other(key)).map(|at| &self.entries[at].1)
    }

    /// The element, created untyped if it is new.
    #[inline(always)]
    pub fn element(&mut self, key: &Key) -> &mut Value {
        match *key {
            Key::Integer(integer) => self.integer_element(integer),
            Key::Other(ref other) => {
                let at = self.entry_position(other);
                &mut self.entries[at].1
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
            if let Some(walks) = &mut self.walks {
                walks.log_added(integer);
            }
        }
        element
    }

    pub fn set(&mut self, key: &Key, value: Value) {
        self.element(key).assign(value);
    }

    pub fn handle(&mut self, key: &Key) -> Handle {
        match *key {
            Key::Integer(integer) => {
                self.integer_element(integer);
                Handle(integer as isize)
            }
            Key::Other(ref other) => Handle(!self.entry_position(other) as isize),
        }
    }

    #[inline(always)]
    pub fn at(&mut self, handle: Handle) -> &mut Value {
        if handle.0 < 0 { &mut self.entries[!handle.0 as usize].1 } else { self.integer_element(handle.0 as usize) }
    }

    /// Keys often come in the order in which they were added, as in `for (k in a) print a[k]`. Then nothing is hashed.
    #[inline(always)]
    fn entry_position(&mut self, key: &Value) -> usize {
        let expected = self.next_entry as usize;
        let at = if self.entries.get(expected).is_some_and(|entry| entry.0.identity() == key.identity()) {
            expected
        } else {
            self.hashed_position(key)
        };
        self.next_entry = at as u32 + 1;
        at
    }

    #[inline(never)]
    fn hashed_position(&mut self, key: &Value) -> usize {
        let hash = self.hash_other(key);
        self.position(key, hash).unwrap_or_else(|| self.insert_entry(key, hash))
    }

    #[inline(never)]
    fn insert_entry(&mut self, key: &Value, hash: u64) -> usize {
        if self.len() == 0 {
            self.began_with_text = key.is_text();
        }
        let at = self.entries.len();
        if at >= self.positions.capacity() {
            self.reindex();
        }
        self.entries.push((key.clone().with_origin(Origin::Program).compacted(), Value::UNTYPED));
        self.positions.insert(hash, at);
        self.entry_count += 1;
        at
    }

    #[cold]
    fn reindex(&mut self) {
        self.positions = Index::default();
        // Deleted entries are spread out, or they would all collide.
        let hash = |(at, (key, _)): (usize, &(Value, Value))| {
            if key.is_absent() { self.hasher.hash_one(at) } else { self.hash_other(key) }
        };
        self.positions = Index::of(self.entries.iter().enumerate().map(hash));
    }

    #[inline(never)]
    fn element_beyond_dense(&mut self, integer: usize) -> &mut Value {
        if self.sparse.len() == self.sparse.capacity() || self.sparse.is_empty() {
            self.grow_dense(integer);
            if integer < self.dense.len() {
                return self.integer_element(integer);
            }
        }
        let hasher = &self.hasher;
        let entry = match self.sparse.entry(hasher.hash_one(integer), |e| e.0 == integer, |e| hasher.hash_one(e.0)) {
            Entry::Occupied(entry) => entry,
            Entry::Vacant(entry) => {
                if let Some(walks) = &mut self.walks {
                    walks.log_added(integer);
                    walks.sparse_order.as_mut().map(|order| order.insert(integer));
                }
                entry.insert((integer, Value::UNTYPED))
            }
        };
        &mut entry.into_mut().1
    }

    /// Before the hash table grows: moves everything to the vector if a quarter of that would be used.
    #[inline]
    fn grow_dense(&mut self, integer: usize) {
        if !self.sparse.is_empty() && self.get_sparse(integer).is_some() {
            return;
        }
        let largest = self.sparse.iter().fold(integer, |largest, entry| largest.max(entry.0));
        if largest >= 4 * (self.dense_count + self.sparse.len()) + 32 {
            return;
        }
        // A little extra saves coming here for each of a run of new keys.
        let len = largest + 1 + (largest / 4).clamp(3, 256);
        self.dense.edit(|dense| dense.resize_with(len, || Value::ABSENT));
        if !self.sparse.is_empty() {
            self.dense_count += self.sparse.len();
            std::mem::take(&mut self.sparse).into_iter().for_each(|(key, value)| self.dense[key] = value);
            self.note_moved_integers();
        }
    }

    /// After deletions, as in a stack or a queue: cuts the vector short, or moves what is left to the hash table.
    #[cold]
    fn shrink_dense(&mut self) {
        self.dense.edit(|dense| {
            while dense.pop_if(|value| value.is_absent()).is_some() {}
            if is_mostly_empty(2 * dense.len(), self.dense_count) {
                let hasher = &self.hasher;
                for entry in dense.drain(..).enumerate().filter(|entry| !entry.1.is_absent()) {
                    self.sparse.insert_unique(hasher.hash_one(entry.0), entry, |entry| hasher.hash_one(entry.0));
                }
                self.dense_count = 0;
            }
            dense.shrink_to(2 * dense.len());
        });
        self.note_moved_integers();
    }

    fn note_moved_integers(&mut self) {
        if let Some(walks) = &mut self.walks {
            walks.sparse_order = None;
            walks.first_dense = 0;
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
        self.walks.iter_mut().for_each(|walks| walks.log_removed(integer));
        if is_mostly_empty(self.dense.len(), self.dense_count) {
            self.shrink_dense();
        }
    }

    fn remove_sparse(&mut self, integer: usize) {
        let hasher = &self.hasher;
        let Ok(entry) = self.sparse.find_entry(hasher.hash_one(integer), |entry| entry.0 == integer) else { return };
        entry.remove();
        if let Some(walks) = &mut self.walks {
            walks.log_removed(integer);
            walks.sparse_order.as_mut().map(|order| order.remove(&integer));
        }
        if is_mostly_empty(self.sparse.num_buckets(), self.sparse.len()) {
            self.sparse.shrink_to(2 * self.sparse.len(), |entry| hasher.hash_one(entry.0));
        }
    }

    fn remove_entry(&mut self, key: &Value) {
        let hash = self.hash_other(key);
        let Some(at) = self.positions.remove(hash, |at| has_key(&self.entries, at, key)) else { return };
        let (key, _) = std::mem::replace(&mut self.entries[at], (Value::ABSENT, Value::ABSENT));
        self.entry_count -= 1;
        self.walks.iter_mut().for_each(|walks| walks.log_removed_entry(at, &key));
        if self.entries.len() > 2 * self.entry_count + 16 {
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
            if dense.capacity() > 4096 {
                *dense = Vec::new();
            }
        });
    }

    #[inline(always)]
    fn clear_tables(&mut self) {
        if self.walks.is_some() {
            self.snapshot_keys();
        }
        if !self.sparse.is_empty() || !self.entries.is_empty() {
            self.clear_hashed();
        }
        self.began_with_text = false;
    }

    fn clear_hashed(&mut self) {
        if self.sparse.capacity() > 256 {
            self.sparse = HashTable::new();
        }
        if self.entries.capacity() > 4096 {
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
            if is_mostly_empty(dense.capacity() / 256, self.dense_count) {
                dense.shrink_to_fit();
            }
        });
    }

    #[inline]
    fn take_subarrays(&mut self, found: &mut Vec<Value>) {
        let mut take = |value: &mut Value| found.extend(value.is_array().then(|| std::mem::take(value)));
        self.dense.iter_mut().for_each(&mut take);
        self.entries.iter_mut().for_each(|entry| take(&mut entry.1));
        if !self.sparse.is_empty() {
            self.sparse.iter_mut().for_each(|entry| take(&mut entry.1));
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
