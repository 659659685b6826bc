//! A worker's hash table from subscripts to numbers.
//!
//! A bucket holds its key, so a lookup of a short string reads one cache line. Every key is stored as text, so a field
//! need not be parsed to see whether it is an integer, as it must for an array's `Key`. In an array of arrays, a key is
//! qualified by the number of its *parent*, which is the key one level up.

use crate::simd::prefetch;
use crate::value::{Converter, Value};
use foldhash::fast::RandomState;
use std::hash::{BuildHasher, Hasher};

/// The parent of a key at the top level.
pub const ROOT: u32 = u32::MAX;

const FIRST_LEN: usize = 64;
/// A table with fewer buckets stays in the cache. It needs no prefetching, and can afford a lower load factor.
const LARGE: usize = 1 << 13;

#[derive(Clone)]
struct Bucket {
    /// Absent in an empty bucket.
    key: Value,
    parent: u32,
    number: u32,
}

const EMPTY: Bucket = Bucket { key: Value::ABSENT, parent: ROOT, number: 0 };

/// Open addressing with linear probing.
pub struct KeyIndex {
    /// The length is a power of two.
    buckets: Box<[Bucket]>,
    len: usize,
    hasher: RandomState,
}

/// Converts a subscript to the *canonical* form that a [`KeyIndex`] compares: text, inline if it has at most 15 bytes.
#[inline(always)]
pub fn make_canonical(subscript: &mut Value, convert: &Converter) {
    if !subscript.is_short() && subscript.len() <= 15 {
        *subscript = canonical_text(subscript, convert);
    }
}

/// Formats a number, or copies a short string inline. A stored row has a buffer however short it is.
#[inline(never)]
fn canonical_text(subscript: &Value, convert: &Converter) -> Value {
    if subscript.is_text() { Value::text(subscript.bytes()) } else { convert.text(subscript) }
}

impl Default for KeyIndex {
    fn default() -> KeyIndex {
        KeyIndex { buckets: vec![EMPTY; FIRST_LEN].into(), len: 0, hasher: RandomState::default() }
    }
}

impl KeyIndex {
    pub fn is_large(&self) -> bool {
        self.buckets.len() >= LARGE
    }

    #[inline(always)]
    pub fn hash(&self, parent: u32, key: &Value) -> usize {
        let mut hasher = self.hasher.build_hasher();
        key.hash_text(&mut hasher);
        (hasher.finish() ^ u64::from(!parent).wrapping_mul(0x9e37_79b9_7f4a_7c15)).rotate_left(32) as usize
    }

    #[inline(always)]
    pub fn prefetch(&self, hash: usize) {
        prefetch(self.buckets.as_ptr().wrapping_add(hash & (self.buckets.len() - 1)));
    }

    /// The number of a canonical key with this hash. A new key gets the one that `new_number` returns.
    #[inline(always)]
    pub fn number(&mut self, hash: usize, parent: u32, key: &Value, new_number: impl FnOnce() -> u32) -> u32 {
        let mut index = hash;
        loop {
            index &= self.buckets.len() - 1;
            let bucket = &self.buckets[index];
            if bucket.key.same_key(key) && bucket.parent == parent {
                return bucket.number;
            } else if bucket.key.is_absent() {
                return self.insert(index, parent, key, new_number());
            }
            index += 1;
        }
    }

    #[inline(never)]
    fn insert(&mut self, index: usize, parent: u32, key: &Value, number: u32) -> u32 {
        self.buckets[index] = Bucket { key: key.clone().compacted(), parent, number };
        self.len += 1;
        let slots_per_key = if self.is_large() { 2 } else { 8 };
        if self.len * slots_per_key > self.buckets.len() {
            self.grow();
        }
        number
    }

    #[cold]
    fn grow(&mut self) {
        let len = 2 * self.buckets.len();
        let old = std::mem::replace(&mut self.buckets, vec![EMPTY; len].into());
        for bucket in old.into_iter().filter(|bucket| !bucket.key.is_absent()) {
            let mut index = self.hash(bucket.parent, &bucket.key) & (len - 1);
            while !self.buckets[index].key.is_absent() {
                index = (index + 1) & (len - 1);
            }
            self.buckets[index] = bucket;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::value::Charset;
    use std::collections::HashMap;

    #[test]
    fn subscripts_with_the_same_text_and_parent_have_one_number() {
        let (convert, mut rng) = (Converter::new(Charset::Bytes), fastrand::Rng::with_seed(1));
        let (mut index, mut model) = (KeyIndex::default(), HashMap::new());
        for _ in 0..20_000 {
            let (parent, integer) = ([ROOT, 0, 1][rng.usize(..3)], rng.usize(..1000));
            let mut key = match rng.u8(..4) {
                0 => Value::count(integer),
                1 => Value::input(integer.to_string().as_bytes()),
                2 => Value::text(integer.to_string().as_bytes()).annotated(&[b"note"]),
                _ => Value::text(format!("{integer:20}").as_bytes()),
            };
            let next = model.len() as u32;
            let expected = *model.entry((parent, convert.text(&key).bytes().to_vec())).or_insert(next);
            make_canonical(&mut key, &convert);
            assert_eq!(index.number(index.hash(parent, &key), parent, &key, || next), expected);
        }
        assert!(index.is_large());
    }
}
