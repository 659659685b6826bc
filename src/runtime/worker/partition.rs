//! Hash partitioning, for programs that run arbitrary logic per key, such as `if ($2 > last[$1]) ...`.
//!
//! Such updates cannot be logged and merged like a reduction. Instead each key belongs to one worker, which runs all
//! the records with that key in input order, on its private copy of the arrays. Every worker reads every chunk.
//!
//! A worker learns who owns a record only when the rules compute its key and call [`Partition::claim`]. It therefore
//! runs each record speculatively, and [`Partition::end_record`] commits or rolls back what the record did. A record
//! that uses no key belongs to partition 0. Committed effects carry their record's number, by which the main thread
//! puts the results of all partitions back in input order.

use super::chunk_result::{PartitionEffects, RecordNumber};
use super::reduction_log::ReductionLog;
use crate::bytecode::{GlobalUsage, Slot, Special};
use crate::input::RowReader;
use crate::record::{FieldSpans, Reader, Splitter};
use crate::runtime::error::{Fallible, bail_out};
use crate::runtime::vars::{SendValue, Variables, array_len};
use crate::value::{Key, Value};
use std::hash::{BuildHasher, Hasher};
use std::hint::select_unpredictable;
use std::mem::take;

/// The size of the direct-mapped cache that finds a key among those a chunk has used. A miss lists the key a second
/// time, which costs only time.
const KEY_CACHE_SIZE: usize = 4096;

/// Identifies one of `count` partitions.
#[derive(Clone, Copy)]
pub struct PartitionId {
    pub index: usize,
    pub count: usize,
}

impl PartitionId {
    /// Whether the key with this hash belongs to the partition. It scales the upper half of the hash to `0..count`,
    /// which needs no division and leaves the lower half independent for the key cache.
    #[inline(always)]
    fn owns(self, hash: u64) -> bool {
        ((hash >> 32) * self.count as u64) >> 32 == self.index as u64
    }
}

/// Hashes a key's text. The seed is fixed, because all threads must agree on who owns a key.
#[inline(always)]
fn hash_key(key: &Value) -> u64 {
    let mut hasher = foldhash::quality::FixedState::with_seed(1).build_hasher();
    key.hash_text(&mut hasher);
    hasher.finish()
}

/// Who owns the record that is being run.
#[derive(Default)]
enum Ownership {
    /// The record has not used a key so far.
    #[default]
    Unclaimed,
    /// This partition, by the key at this index in `used_keys`.
    Own(usize),
    /// Another partition. This is also the state before a chunk's first record, when there is nothing to commit.
    Foreign,
}

struct UsedKey {
    key: Value,
    /// Whether every partitioned array already had the key, so that its records cannot insert an element.
    is_in_every_array: bool,
}

/// The state of a worker that owns one partition of the keys.
pub struct Partition<'a> {
    usage: &'a GlobalUsage,
    id: PartitionId,
    ownership: Ownership,
    /// The keys of this partition that the current chunk has used.
    used_keys: Vec<UsedKey>,
    /// Maps a hash to an index in `used_keys`. An entry may be stale, so the key there must be compared.
    key_cache: Box<[u32]>,
    /// The length of each partitioned array after the last committed record. Growth reveals an inserted key.
    array_lens: Vec<usize>,
    /// The last committed assignment to each record-local global. The value is untyped if this chunk has made none.
    locals: Vec<(RecordNumber, Value)>,
    effects: PartitionEffects,
    /// For each record of the chunk, the index of the first record from there on that this worker must run. Empty if
    /// the keys are not known in advance.
    next_own_record: Vec<u32>,
}

impl<'a> Partition<'a> {
    pub fn new(usage: &'a GlobalUsage, id: PartitionId, variables: &Variables) -> Self {
        Self {
            usage,
            id,
            ownership: Ownership::Foreign,
            used_keys: Vec::new(),
            key_cache: vec![u32::MAX; KEY_CACHE_SIZE].into(),
            array_lens: usage.partitioned.iter().map(|&slot| array_len(variables.get(slot))).collect(),
            locals: vec![(0, Value::UNTYPED); usage.record_local.len()],
            effects: PartitionEffects::new(usage.reductions.len()),
            next_own_record: Vec::new(),
        }
    }

    /// If the key is always one field, finds this partition's records before the chunk runs, so that the others can be
    /// skipped. This pass does not branch on who owns a record, which the processor could not predict.
    pub fn find_own_records(&mut self, rows: &mut RowReader, splitter: &Splitter) -> Fallible {
        self.next_own_record.clear();
        let Some(field) = self.usage.key_field else { return Ok(()) };
        // The pass splits the buffered bytes, so it needs records that reading does not alter.
        if !rows.is_unfiltered() || rows.drops_cr() {
            return Ok(());
        }
        let reader = &mut rows.input.reader;
        reader.index(usize::MAX);
        let bytes = reader.bytes();
        let mut start = bytes.len() - reader.unread().len();
        let mut spans = FieldSpans::default();
        for (index, &end) in reader.indexed_ends().iter().enumerate() {
            let len = end as usize - start;
            let key = if field == 1
                && let Some(key) = splitter.short_first_field(&bytes[start..], len)
            {
                key
            } else {
                splitter.split(&bytes[start..], len, field, &mut spans)?;
                if field <= spans.count() { spans.value(reader.contents(), start, field - 1) } else { Value::EMPTY }
            };
            self.next_own_record.push(select_unpredictable(self.id.owns(hash_key(&key)), index as u32, u32::MAX));
            start = end as usize + 1;
        }
        // A running minimum from the end replaces each foreign record's `u32::MAX` by the next own record. The last
        // record is run in any case, so that the chunk ends as usual.
        let mut next = self.next_own_record.len().saturating_sub(1) as u32;
        for entry in self.next_own_record.iter_mut().rev() {
            next = next.min(*entry);
            *entry = next;
        }
        Ok(())
    }

    /// Skips the next records that are known to belong to other partitions, and returns how many they are.
    #[inline(always)]
    pub fn skip_foreign(&self, reader: &mut Reader) -> usize {
        let taken = reader.consumed();
        let Some(&next) = self.next_own_record.get(taken) else { return 0 };
        reader.consume_until(next as usize);
        next as usize - taken
    }

    /// Records that the current record uses `key`, which must be a string, and returns whether this partition owns it.
    /// Bails out if the record has used a different key, which might belong to another partition.
    #[inline(always)]
    pub fn claim(&mut self, key: Value, variables: &Variables) -> Fallible<bool> {
        if let Ownership::Own(index) = self.ownership {
            return if self.used_keys[index].key.same_text(&key) { Ok(true) } else { bail_out() };
        }
        let hash = hash_key(&key);
        if !self.id.owns(hash) {
            self.ownership = Ownership::Foreign;
            return Ok(false);
        }
        let cached_index = &mut self.key_cache[hash as usize % KEY_CACHE_SIZE];
        let is_hit = self.used_keys.get(*cached_index as usize).is_some_and(|used| used.key.same_text(&key));
        if !is_hit {
            *cached_index = self.used_keys.len() as u32;
            let subscript = Key::from_text(key.clone());
            let has_key = |&slot: &Slot| {
                variables.get(slot).as_array().is_some_and(|array| array.borrow().get(&subscript).is_some())
            };
            self.used_keys.push(UsedKey { key, is_in_every_array: self.usage.partitioned.iter().all(has_key) });
        }
        self.ownership = Ownership::Own(*cached_index as usize);
        Ok(true)
    }

    /// Commits the effects of the record that has just ended if this partition owns it, and otherwise rolls them back.
    #[inline(always)]
    pub fn end_record(&mut self, variables: &mut Variables, log: &mut ReductionLog, output: &mut Vec<u8>) {
        // Converting through `i64` takes fewer instructions than converting straight to `u64`.
        let record = variables.special(Special::Nr).raw_number() as i64 as RecordNumber;
        let possibly_new_key = match take(&mut self.ownership) {
            Ownership::Own(index) if self.used_keys[index].is_in_every_array => None,
            Ownership::Own(index) => Some(index),
            Ownership::Unclaimed if self.id.index == 0 => None,
            Ownership::Unclaimed | Ownership::Foreign => return self.roll_back(variables, log, output),
        };
        self.effects.last_record = record;
        if output.len() > self.effects.output_len() {
            self.effects.output_ends.push((record, output.len()));
        }
        for (terms, records) in log.terms_mut().zip(&mut self.effects.term_records) {
            records.resize(terms.len(), record);
        }
        // Each record starts with untyped record-local variables, so any other value is this record's assignment.
        for (&slot, local) in self.usage.record_local.iter().zip(&mut self.locals) {
            if !variables.get(slot).is_untyped() {
                *local = (record, take(variables.get_mut(slot)));
            }
        }
        if let Some(index) = possibly_new_key {
            self.record_insertions(index, record, variables);
        }
    }

    /// Records an insertion of `used_keys[key_index]` into each partitioned array that has grown.
    #[inline(never)]
    fn record_insertions(&mut self, key_index: usize, record: RecordNumber, variables: &Variables) {
        for (&slot, len) in self.usage.partitioned.iter().zip(&mut self.array_lens) {
            if array_len(variables.get(slot)) > *len {
                *len += 1;
                let key = Key::from_text(self.used_keys[key_index].key.clone());
                self.effects.inserted_keys.push((record, slot, SendValue::key(&key)));
            }
        }
    }

    /// Undoes a foreign record's output, terms and assignments. It cannot have changed a partitioned array, because it
    /// was abandoned when it claimed its key.
    #[inline(always)]
    fn roll_back(&mut self, variables: &mut Variables, log: &mut ReductionLog, output: &mut Vec<u8>) {
        output.truncate(self.effects.output_len());
        for (terms, records) in log.terms_mut().zip(&self.effects.term_records) {
            terms.truncate(records.len());
        }
        for &slot in &self.usage.record_local {
            *variables.get_mut(slot) = Value::UNTYPED;
        }
    }

    /// Ends a chunk, and returns its committed effects. `None` if a value is nested too deeply to copy.
    pub fn take_effects(&mut self, variables: &Variables) -> Option<PartitionEffects> {
        let mut effects = std::mem::replace(&mut self.effects, PartitionEffects::new(self.usage.reductions.len()));
        for (&slot, (record, value)) in self.usage.record_local.iter().zip(&mut self.locals) {
            if !value.is_untyped() {
                effects.locals.push((*record, slot, SendValue::without_budget(&take(value))?));
            }
        }
        let used_keys: Vec<Key> = self.used_keys.drain(..).map(|used| Key::from_text(used.key)).collect();
        for &slot in &self.usage.partitioned {
            let Some(array) = variables.get(slot).as_array().map(|array| array.borrow()) else { continue };
            let mut elements = Vec::new();
            for key in &used_keys {
                if let Some(value) = array.get(key) {
                    elements.push((SendValue::key(key), SendValue::without_budget(value)?));
                }
            }
            effects.elements.push((slot, elements));
        }
        self.ownership = Ownership::Foreign;
        Some(effects)
    }
}
