//! A worker's hash table from keys to group numbers.
//!
//! As in a database's hash aggregation, each distinct key is a *group*. A [`GroupTable`] numbers its groups in the
//! order in which it meets them, and keeps the numbers from chunk to chunk, so each key is sent to the main thread only
//! once. Reductions whose subscript is the same expression share a table.
//!
//! Keys are collected in a batch, and are then looked up together, so that their cache misses overlap. If most keys are
//! new, hashing them here would only repeat the main thread's work. The table is then *bypassed*: each key in a batch
//! is a new group, and the numbers start again with each chunk.

use super::chunk_result::{GroupLifetime, NewGroups};
use super::key_index::{KeyIndex, ROOT, make_canonical};
use super::packed::PackedValues;
use crate::value::{Converter, Value};
use std::num::NonZero;

/// Hashing stops once the table has this many groups, if at least this percentage of a chunk's keys were new. Every key
/// is new at first, so a small table needs stronger evidence than one that has outgrown the cache. A test that forces
/// tiny chunks gets lower thresholds, so that small inputs reach them.
const BYPASS_THRESHOLDS: [(usize, usize); 2] = [(1 << 13, 95), (1 << 16, 50)];

/// The most keys in a batch. That is long enough to amortise its loops, and stays in the first-level cache.
const BATCH: usize = 256;

pub struct GroupTable {
    /// The number of subscripts in a key, which is over 1 in an array of arrays.
    depth: usize,
    /// Maps each key's last subscript to its group's number, and each earlier one to a parent's.
    index: KeyIndex,
    group_count: usize,
    parent_count: u32,
    is_hashing: bool,
    /// With more groups than this, the table counts as large enough for all the [`BYPASS_THRESHOLDS`]. Only tests set
    /// it.
    forced_bypass_groups: usize,
    /// The subscripts of the keys that wait to be looked up.
    batch: Vec<Value>,
    /// How many keys the batch has. A key's *place* is its index in the batch.
    places: u32,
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
            index: KeyIndex::default(),
            group_count: 0,
            parent_count: 0,
            is_hashing: true,
            forced_bypass_groups: forced_chunk_size.map_or(usize::MAX, |size| size.get() / 8),
            batch: Vec::new(),
            places: 0,
            resolved: Vec::new(),
            new_keys: PackedValues::default(),
            lookups: 0,
        }
    }

    /// Whether hashing has stopped, so that group numbers restart from 0 in each chunk.
    pub fn is_bypassed(&self) -> bool {
        !self.is_hashing
    }

    #[inline(always)]
    pub fn is_batch_full(&self) -> bool {
        self.places as usize >= BATCH
    }

    /// Adds a key to the batch.
    #[inline(always)]
    pub fn add(&mut self, subscripts: impl IntoIterator<Item = Value>) {
        for subscript in subscripts {
            self.batch.push(subscript);
        }
        self.places += 1;
    }

    /// The place of the key that was added last.
    #[inline(always)]
    pub fn last_place(&self) -> u32 {
        self.places.wrapping_sub(1)
    }

    /// Empties the batch, and returns the group of each of its places, and the number of groups.
    pub fn resolve(&mut self, convert: &Converter) -> (&[u32], usize) {
        let count = std::mem::take(&mut self.places) as usize;
        self.lookups += count;
        self.resolved.clear();
        if !self.is_hashing {
            self.resolved.extend(self.group_count as u32..(self.group_count + count) as u32);
            self.group_count += count;
            for subscript in &self.batch {
                self.new_keys.push(subscript);
            }
        } else if self.depth == 1 {
            self.resolve_flat(convert);
        } else if count > 0 {
            self.resolve_nested(convert);
        }
        self.batch.clear();
        (&self.resolved, self.group_count)
    }

    fn resolve_flat(&mut self, convert: &Converter) {
        let GroupTable { index, group_count, batch, resolved, new_keys, .. } = self;
        let mut hashes = [0; BATCH];
        let is_large = index.is_large();
        for (hash, key) in hashes.iter_mut().zip(batch.iter_mut()) {
            make_canonical(key, convert);
            *hash = index.hash(ROOT, key);
            if is_large {
                index.prefetch(*hash);
            }
        }
        resolved.extend(hashes.iter().zip(batch.iter()).map(|(&hash, key)| {
            index.number(hash, ROOT, key, || new_group(std::slice::from_ref(key), group_count, new_keys))
        }));
    }

    fn resolve_nested(&mut self, convert: &Converter) {
        let GroupTable { depth, index, group_count, parent_count, batch, resolved, new_keys, .. } = self;
        for subscript in batch.iter_mut() {
            make_canonical(subscript, convert);
        }
        for subscripts in batch.chunks(*depth) {
            let mut parent = ROOT;
            for key in &subscripts[..*depth - 1] {
                parent = index.number(index.hash(parent, key), parent, key, || {
                    *parent_count += 1;
                    *parent_count
                });
            }
            let key = &subscripts[*depth - 1];
            resolved.push(
                index.number(index.hash(parent, key), parent, key, || new_group(subscripts, group_count, new_keys)),
            );
        }
    }

    /// Ends a chunk, whose last batch must have been resolved.
    pub fn take_new_groups(&mut self) -> NewGroups {
        let (new_count, lookups) = (self.new_keys.len() / self.depth.max(1), std::mem::take(&mut self.lookups));
        let lifetime = if self.is_hashing { GroupLifetime::Pool } else { GroupLifetime::Chunk };
        let group_count = if self.group_count > self.forced_bypass_groups { usize::MAX } else { self.group_count };
        if self.is_hashing && should_bypass(group_count, new_count, lookups) {
            self.is_hashing = false;
            self.index = KeyIndex::default();
        }
        if !self.is_hashing {
            self.group_count = 0;
        }
        NewGroups { lifetime, keys: self.new_keys.take() }
    }
}

/// Lists the subscripts of a new group, and returns its number.
#[inline(never)]
fn new_group(subscripts: &[Value], group_count: &mut usize, new_keys: &mut PackedValues) -> u32 {
    for subscript in subscripts {
        new_keys.push(subscript);
    }
    *group_count += 1;
    *group_count as u32 - 1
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
