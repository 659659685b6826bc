//! Associative arrays.
//!
//! Non-negative integer keys live in a vector while that stays reasonably full, and otherwise in a hash table. Other
//! keys live in a list, in insertion order, with an `Index` beside it.

use super::index::Index;
use super::number::short_integer;
use super::{Array, Origin, Value};
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use std::hash::{BuildHasher, Hasher};

/// Integer keys stay below this, so that they are exact as numbers and short as strings.
const INTEGER_LIMIT: i64 = 1_000_000_000_000_000;

/// How many keys `Array::prefetch` takes.
pub const PREFETCH_BATCH: usize = 64;

/// A subscript in its one canonical form: `1` and `"1"` are both `Integer(1)`.
pub enum Key {
    Integer(usize),
    Text(Value),
}

impl Key {
    #[inline(always)]
    pub fn integer(number: f64) -> Option<usize> {
        // Adding 2^52 moves a small integer into the low bits, which is cheaper than a saturating cast.
        const SHIFT: f64 = (1u64 << 52) as f64;
        let shifted = number + SHIFT;
        let integer = shifted.to_bits().wrapping_sub(SHIFT.to_bits());
        (integer < INTEGER_LIMIT as u64 && shifted - SHIFT == number).then_some(integer as usize)
    }

    #[inline(always)]
    pub fn from_text(text: Value) -> Key {
        let first = text.short_bits() as u8;
        match first.is_ascii_digit().then(|| short_integer(&text)).flatten() {
            Some(integer) if first != b'0' || text.len() == 1 => Key::Integer(integer as usize),
            _ => Key::Text(text),
        }
    }

    pub fn as_index(&self) -> Option<usize> {
        if let Key::Integer(index) = *self { Some(index) } else { None }
    }

    pub fn named(name: &str) -> Key {
        Key::from_text(Value::text(name.as_bytes()))
    }

    pub fn to_text(&self) -> Value {
        match self {
            Key::Integer(integer) => Value::digits(*integer as u64),
            Key::Text(text) => text.clone(),
        }
    }
}

/// Finds an element again without hashing its key. It stays valid until an element is deleted.
/// It is an integer key, or the complement of a position in the list.
#[derive(Clone, Copy)]
pub struct Handle(isize);

#[inline(always)]
fn has_key(entries: &[(Value, Value)], at: usize, text: &Value) -> bool {
    entries.get(at).is_some_and(|entry| entry.0.same_text(text))
}

impl Array {
    pub fn into_value(self) -> Value {
        Value::array(std::rc::Rc::new(self.into()))
    }

    pub fn len(&self) -> usize {
        self.dense_count + self.sparse.len() + self.text_count
    }

    #[inline(always)]
    fn hash_text(&self, text: &Value) -> u64 {
        let mut hasher = self.hasher.build_hasher();
        text.hash_text(&mut hasher);
        hasher.finish()
    }

    #[inline(always)]
    fn position(&self, text: &Value, hash: u64) -> Option<usize> {
        self.positions.find(hash, |at| has_key(&self.entries, at, text))
    }

    /// Reads the memory that looking up these keys will need. Done for many keys at once, the waits overlap.
    pub fn prefetch<'k>(&self, keys: impl Iterator<Item = &'k Key>) {
        let mut guesses = [0; PREFETCH_BATCH];
        let texts = keys.filter_map(|key| if let Key::Text(text) = key { Some(text) } else { None });
        guesses.iter_mut().zip(texts).for_each(|(guess, text)| *guess = self.positions.guess(self.hash_text(text)));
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
            Key::Text(ref text) => self.get_text(text),
        }
    }

    fn get_sparse(&self, integer: usize) -> Option<&Value> {
        self.sparse.find(self.hasher.hash_one(integer), |entry| entry.0 == integer).map(|entry| &entry.1)
    }

    fn get_text(&self, text: &Value) -> Option<&Value> {
        self.position(text, self.hash_text(text)).map(|at| &self.entries[at].1)
    }

    /// The element, created untyped if it is new.
    #[inline(always)]
    pub fn element(&mut self, key: &Key) -> &mut Value {
        match *key {
            Key::Integer(integer) => self.integer_element(integer),
            Key::Text(ref text) => {
                let at = self.text_position(text);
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
            Key::Text(ref text) => Handle(!self.text_position(text) as isize),
        }
    }

    #[inline(always)]
    pub fn at(&mut self, handle: Handle) -> &mut Value {
        if handle.0 < 0 { &mut self.entries[!handle.0 as usize].1 } else { self.integer_element(handle.0 as usize) }
    }

    #[inline(never)]
    fn text_position(&mut self, text: &Value) -> usize {
        let hash = self.hash_text(text);
        self.position(text, hash).unwrap_or_else(|| self.insert_text(text, hash))
    }

    #[inline(never)]
    fn insert_text(&mut self, text: &Value, hash: u64) -> usize {
        if self.len() == 0 {
            self.began_with_text = negative_integer(text).is_none();
        }
        let at = self.entries.len();
        if at >= self.positions.capacity() {
            self.reindex();
        }
        self.entries.push((text.clone().with_origin(Origin::Program).compacted(), Value::UNTYPED));
        self.positions.insert(hash, at);
        self.text_count += 1;
        at
    }

    #[cold]
    fn reindex(&mut self) {
        self.positions = Index::default();
        // Deleted entries are spread out, or they would all collide.
        let hash = |(at, (key, _)): (usize, &(Value, Value))| {
            if key.is_absent() { self.hasher.hash_one(at) } else { self.hash_text(key) }
        };
        self.positions = Index::of(self.entries.iter().enumerate().map(hash));
    }

    #[inline(never)]
    fn element_beyond_dense(&mut self, integer: usize) -> &mut Value {
        if self.sparse.len() == self.sparse.capacity() || self.sparse.is_empty() {
            self.rebalance(integer);
            if integer < self.dense.len() {
                return self.integer_element(integer);
            }
        }
        let hasher = &self.hasher;
        let entry = match self.sparse.entry(hasher.hash_one(integer), |e| e.0 == integer, |e| hasher.hash_one(e.0)) {
            Entry::Occupied(entry) => entry,
            Entry::Vacant(entry) => entry.insert((integer, Value::UNTYPED)),
        };
        &mut entry.into_mut().1
    }

    /// Before the sparse table grows: moves everything to the vector if a quarter of that would be used, or out of
    /// it if deletions, as in a queue, have left it nearly empty.
    fn rebalance(&mut self, integer: usize) {
        if !self.sparse.is_empty() && self.get_sparse(integer).is_some() {
            return;
        }
        let largest = self.sparse.iter().fold(integer, |largest, entry| largest.max(entry.0));
        if largest < 4 * (self.dense_count + self.sparse.len()) + 32 {
            // A little extra saves coming here for each of a run of new keys.
            self.dense.resize_with(largest + 1 + (largest / 4).clamp(3, 256), || Value::ABSENT);
            self.dense_count += self.sparse.len();
            for (key, value) in std::mem::take(&mut self.sparse) {
                self.dense[key] = value;
            }
        } else if self.dense.len() > 16 * self.dense_count + 1024 {
            let hasher = &self.hasher;
            let present = std::mem::take(&mut self.dense).into_iter().enumerate().filter(|entry| !entry.1.is_absent());
            for entry in present {
                self.sparse.insert_unique(hasher.hash_one(entry.0), entry, |entry| hasher.hash_one(entry.0));
            }
            self.dense_count = 0;
        }
    }

    pub fn remove(&mut self, key: &Key) {
        match *key {
            Key::Integer(integer) if integer < self.dense.len() => {
                self.dense_count -=
                    usize::from(!std::mem::replace(&mut self.dense[integer], Value::ABSENT).is_absent());
            }
            Key::Integer(integer) => {
                if let Ok(entry) = self.sparse.find_entry(self.hasher.hash_one(integer), |entry| entry.0 == integer) {
                    entry.remove();
                }
            }
            Key::Text(ref text) => self.remove_text(text),
        }
    }

    fn remove_text(&mut self, text: &Value) {
        let hash = self.hash_text(text);
        if let Some(at) = self.positions.remove(hash, |at| has_key(&self.entries, at, text)) {
            self.entries[at] = (Value::ABSENT, Value::ABSENT);
            self.text_count -= 1;
        }
        if self.entries.len() > 2 * self.text_count + 16 {
            self.entries.retain(|entry| !entry.0.is_absent());
            self.reindex();
        }
    }

    /// Removes every element. Small tables keep their memory, because they are usually filled again.
    pub fn clear(&mut self) {
        if self.dense.capacity() + self.entries.capacity() > 4096 {
            *self = Array::default();
            return;
        }
        self.dense.clear();
        self.dense_count = 0;
        self.clear_tables();
    }

    #[inline]
    fn clear_tables(&mut self) {
        if !self.sparse.is_empty() || !self.entries.is_empty() {
            if self.sparse.capacity() > 256 {
                self.sparse = HashTable::new();
            }
            self.text_count = 0;
            self.sparse.clear();
            self.positions.clear();
            self.entries.clear();
        }
        self.began_with_text = false;
    }

    /// Replaces the contents with `values`, under the keys 1, 2, and so on.
    #[inline]
    pub fn set_list(&mut self, values: impl Iterator<Item = Value>) {
        self.clear_tables();
        self.dense.clear();
        self.dense.push(Value::ABSENT);
        self.dense.extend(values);
        self.dense_count = self.dense.len() - 1;
    }

    /// The elements in the order of `for (k in a)`: integer keys ascending, then the others as they were inserted.
    pub fn iter(&self) -> impl Iterator<Item = (Key, &Value)> {
        let mut sparse: Vec<_> = self.sparse.iter().map(|(key, value)| (*key, value)).collect();
        sparse.sort_unstable_by_key(|entry| entry.0);
        let integers = self.dense.iter().enumerate().chain(sparse).map(|(key, value)| (Key::Integer(key), value));
        let texts = self.entries.iter().map(|(key, value)| (Key::Text(key.clone()), value));
        integers.chain(texts).filter(|(_, value)| !value.is_absent())
    }

    /// What `for (k in a)` assigns to `k` for a key of this array.
    pub fn loop_value(&self, key: Key) -> Value {
        match key {
            _ if self.began_with_text => key.to_text(),
            Key::Integer(integer) => Value::index(integer as i64),
            Key::Text(text) => negative_integer(&text).map_or(text, Value::index),
        }
    }

    fn take_subarrays(&mut self, found: &mut Vec<Value>) {
        let sparse = self.sparse.iter_mut().map(|entry| &mut entry.1);
        let values = self.dense.iter_mut().chain(sparse).chain(self.entries.iter_mut().map(|entry| &mut entry.1));
        found.extend(values.filter(|value| value.is_array()).map(std::mem::take));
    }
}

fn negative_integer(text: &Value) -> Option<i64> {
    match Key::from_text(Value::text(text.bytes().strip_prefix(b"-").filter(|_| text.is_short())?)) {
        Key::Integer(integer @ 1..) => Some(-(integer as i64)),
        _ => None,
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
