//! A worker's hash table from keys to group numbers.
//!
//! As in a database's hash aggregation, each distinct key is a *group*. A [`GroupTable`] numbers its groups in the order
//! in which it meets them, and keeps the numbers from chunk to chunk, so each key is sent to the main thread only once.
//! Reductions whose subscript is the same expression share a table.
//!
//! Keys are collected in a batch, in which a key that repeats the one before takes no new place, and are then looked up
//! together. If most keys are new, hashing them here would only repeat the main thread's work. The table then stops
//! hashing: each place in a batch is a new group, and the numbers start again with each chunk.

use super::chunk_result::NewGroups;
use super::packed::PackedValues;
use crate::runtime::error::Fallible;
use crate::runtime::vars::array_of;
use crate::value::{Array, Converter, Key, Value};
use std::num::NonZero;

/// Hashing stops once the table has this many groups, if at least this percentage of a chunk's keys were new. Every key
/// is new at first, so a small table needs stronger evidence than one that has outgrown the cache. A test that forces tiny
/// chunks gets lower thresholds, so that small inputs reach them.
const BYPASS_THRESHOLDS: [(usize, usize); 2] = [(1 << 13, 95), (1 << 16, 50)];

/// How many keys may wait. A batch is long enough to amortise its loops, and stays in the first-level cache.
const BATCH: usize = 256;

pub struct GroupTable {
    /// The number of subscripts in a key, which is over 1 in an array of arrays.
    depth: usize,
    /// Maps each key to its group's number. It has the shape of the reductions' arrays.
    groups: Array,
    group_count: usize,
    is_hashing: bool,
    /// More groups than this meet all the [`BYPASS_THRESHOLDS`].
    max_threshold: usize,
    /// The subscripts of the keys that wait to be looked up.
    batch: Vec<Key>,
    /// How many keys have been added to the batch, counting those that took no new place.
    additions: usize,
    last_place: u32,
    /// The group of each key of the last batch.
    resolved: Vec<u32>,
    /// The subscripts of the groups that are new in this chunk.
    new_keys: PackedValues,
    /// How many keys this chunk has looked up.
    lookups: usize,
}

impl GroupTable {
    pub fn new(depth: usize, forced_chunk_size: Option<NonZero<usize>>) -> GroupTable {
        GroupTable {
            depth,
            groups: Array::default(),
            group_count: 0,
            is_hashing: true,
            max_threshold: forced_chunk_size.map_or(usize::MAX, |size| size.get() / 8),
            batch: Vec::new(),
            additions: 0,
            last_place: 0,
            resolved: Vec::new(),
            new_keys: PackedValues::default(),
            lookups: 0,
        }
    }

    /// Whether the group numbers of this chunk are void in the next.
    pub fn is_bypassed(&self) -> bool {
        !self.is_hashing
    }

    #[inline(always)]
    pub fn is_batch_full(&self) -> bool {
        self.additions >= BATCH
    }

    /// The place in the batch of the key that was added last.
    #[inline(always)]
    pub fn last_place(&self) -> u32 {
        self.last_place
    }

    /// Adds a key to the batch.
    #[inline(always)]
    pub fn add(&mut self, subscripts: &[Value], convert: &Converter) {
        self.additions += 1;
        let [subscript] = subscripts else { return self.add_nested(subscripts, convert) };
        let key = convert.key(subscript);
        if !self.batch.last().is_some_and(|last| last.equals(&key)) {
            self.last_place = self.batch.len() as u32;
            self.batch.push(key);
        }
    }

    #[inline(never)]
    fn add_nested(&mut self, subscripts: &[Value], convert: &Converter) {
        self.last_place = self.additions as u32 - 1;
        self.batch.extend(subscripts.iter().map(|subscript| convert.key(subscript)));
    }

    /// Empties the batch, and returns the group of each of its places, and the number of groups.
    pub fn resolve(&mut self) -> Fallible<(&[u32], usize)> {
        let GroupTable {
            depth, groups, group_count, is_hashing, batch, resolved, new_keys, lookups, additions, ..
        } = self;
        *additions = 0;
        resolved.clear();
        if batch.is_empty() {
            return Ok((resolved, *group_count));
        }
        let count = batch.len() / *depth;
        *lookups += count;
        // Numbers an element of `groups` if it is new.
        let mut group_of = |element: &mut Value, subscripts: &[Key]| {
            if element.is_untyped() {
                *element = Value::count(*group_count);
                *group_count += 1;
                for subscript in subscripts {
                    new_keys.push_key(subscript);
                }
            }
            element.raw_number() as i64 as u32
        };
        if !*is_hashing {
            resolved.extend(batch.chunks(*depth).map(|subscripts| group_of(&mut Value::default(), subscripts)));
        } else if *depth == 1 {
            groups.find_all(
                count,
                |at| &batch[at],
                |at, found| resolved.push(group_of(found.element, &batch[at..=at])),
            );
        } else {
            for subscripts in batch.chunks(*depth) {
                let parent = parent_of(groups, subscripts)?;
                resolved.push(group_of(array_of(&parent)?.borrow_mut().element(&subscripts[*depth - 1]), subscripts));
            }
        }
        batch.clear();
        Ok((resolved, *group_count))
    }

    /// Ends a chunk, whose last batch must have been resolved.
    pub fn take_new_groups(&mut self) -> NewGroups {
        let (new_count, lookups) = (self.new_keys.len() / self.depth.max(1), std::mem::take(&mut self.lookups));
        let replace_earlier = !self.is_hashing;
        let group_count = if self.group_count > self.max_threshold { usize::MAX } else { self.group_count };
        if self.is_hashing && should_bypass(group_count, new_count, lookups) {
            self.is_hashing = false;
            self.groups = Array::default();
        }
        if !self.is_hashing {
            self.group_count = 0;
        }
        NewGroups { replace_earlier, keys: self.new_keys.take() }
    }
}

/// The subarray that holds the element with these subscripts, of which there are at least two. It is created if need be.
fn parent_of(array: &mut Array, subscripts: &[Key]) -> Fallible<Value> {
    let subarray = |array: &mut Array, key: &Key| {
        let element = array.element(key);
        if element.is_untyped() {
            *element = Array::default().into_value();
        }
        element.clone()
    };
    let mut parent = subarray(array, &subscripts[0]);
    for key in &subscripts[1..subscripts.len() - 1] {
        let next = subarray(&mut array_of(&parent)?.borrow_mut(), key);
        parent = next;
    }
    Ok(parent)
}

/// Whether hashing should stop, after a chunk in which `new_count` of `lookups` keys were new.
fn should_bypass(group_count: usize, new_count: usize, lookups: usize) -> bool {
    let is_met = |&(groups, percent): &(usize, usize)| group_count >= groups && 100 * new_count >= percent * lookups;
    lookups > 0 && BYPASS_THRESHOLDS.iter().any(is_met)
}

#[cfg(test)]
mod tests {
    use super::should_bypass;

    #[test]
    fn hashing_goes_on_while_the_table_is_small() {
        assert!(!should_bypass(8000, 5000, 5000));
        assert!(!should_bypass(40_000, 4000, 5000));
    }

    #[test]
    fn hashing_stops_when_most_keys_are_new() {
        assert!(should_bypass(10_000, 4900, 5000));
        assert!(should_bypass(70_000, 2500, 5000));
        assert!(!should_bypass(1_000_000, 2499, 5000));
        assert!(!should_bypass(1_000_000, 0, 0));
    }
}
