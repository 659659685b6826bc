//! Hash partitioning, for programs that run arbitrary logic per key, such as `if ($2 > last[$1]) ...`.
//!
//! Such updates cannot be logged and merged like a reduction. Instead each key belongs to one worker, which runs all
//! the records with that key in input order. A chunk therefore passes through two stages, and every worker takes part
//! in both:
//!
//! 1. One worker is the chunk's *router*. It runs each record until the rules [claim](Partition::claim) a key, rolls
//!    back what the record has done, and copies it to the [`RoutedRecords`] of the key's owner. A record that uses no
//!    key is committed.
//! 2. Each owner runs its batch, on its [`OwnedKeys`].
//!
//! Committed effects carry their record's position, by which the main thread puts them back in input order.

use super::chunk_result::{RecordNumber, TaggedEffects, WholeFile};
use super::key_index::make_canonical;
use super::owned_keys::OwnedKeys;
use super::reduction_log::ReductionLog;
use crate::bytecode::{GlobalUsage, Special};
use crate::record::Record;
use crate::runtime::core::Core;
use crate::runtime::error::{Fallible, bail_out};
use crate::runtime::vars::{SendValue, Variables};
use crate::value::{Value, push_range};
use std::hash::{BuildHasher, Hasher};
use std::mem::{replace, take};
use std::sync::Arc;

/// How a pool partitions keys.
#[derive(Clone, Copy)]
pub struct Partitioning {
    pub count: usize,
    /// The most chunks that a worker may have run and the main thread not merged.
    pub max_unmerged: usize,
}

/// The records of one chunk whose keys belong to one partition.
#[derive(Default)]
pub struct RoutedRecords {
    /// The records as they were read, with their terminators.
    pub(super) text: Vec<u8>,
    pub(super) positions: Vec<RecordNumber>,
    /// How many records precede the chunk, if the rules read NR or FNR.
    pub records_before: usize,
    /// Set if the chunk is a whole file.
    pub file: Option<Arc<WholeFile>>,
}

/// The partition of a canonical key. The seed is fixed, because all threads must agree on it.
#[inline(always)]
fn partition_of(key: &Value, count: usize) -> usize {
    let mut hasher = foldhash::quality::FixedState::with_seed(1).build_hasher();
    key.hash_text(&mut hasher);
    // Scaling the upper half of the hash needs no division.
    (((hasher.finish() >> 32) * count as u64) >> 32) as usize
}

/// Whether the current record has claimed a key, and with what outcome.
#[derive(Default)]
enum Claim {
    /// The record has not used a key so far.
    #[default]
    Unclaimed,
    /// This worker owns the record's key, which has this group number.
    Own { key: Value, group: u32 },
    /// The record has been routed. This is also the state before the first record, when there is nothing to commit.
    Routed,
}

/// The state of a worker in a pool that partitions keys.
pub struct Partition<'a> {
    usage: &'a GlobalUsage,
    owned: OwnedKeys<'a>,
    claim: Claim,
    /// For each partition, the records that have been routed to it from the current chunk.
    batches: Vec<RoutedRecords>,
    /// While a batch runs: the position of each of its records.
    positions: Option<Vec<RecordNumber>>,
    /// NR, minus the number of records that have been read from the chunk or the batch. It grows as an owner skips NR
    /// over the records that are not in its batch.
    nr_offset: f64,
    /// The last committed assignment to each record-local global. The value is untyped if there has been none.
    locals: Vec<(RecordNumber, Value)>,
    effects: TaggedEffects,
}

impl<'a> Partition<'a> {
    pub fn new(usage: &'a GlobalUsage, partitioning: Partitioning, variables: &mut Variables) -> Self {
        Self {
            usage,
            owned: OwnedKeys::new(usage, partitioning.max_unmerged, variables),
            claim: Claim::Routed,
            batches: (0..partitioning.count).map(|_| RoutedRecords::default()).collect(),
            positions: None,
            nr_offset: 0.0,
            locals: vec![(0, Value::UNTYPED); usage.record_local.len()],
            effects: TaggedEffects::new(usage.reductions.len()),
        }
    }

    /// Starts to route a chunk.
    pub fn begin(&mut self, variables: &Variables) {
        self.positions = None;
        self.claim = Claim::Routed;
        self.nr_offset = variables.special(Special::Nr).raw_number();
    }

    /// Makes the chunk that has just begun a batch, whose records have these `positions`.
    pub fn begin_batch(&mut self, chunk: usize, positions: Vec<RecordNumber>) {
        self.owned.begin_batch(chunk);
        self.positions = Some(positions);
    }

    /// How many records have been read from the chunk or the batch.
    #[inline(always)]
    fn records_read(&self, variables: &Variables) -> usize {
        // Converting through `i64` takes fewer instructions than converting straight to `usize`.
        (variables.special(Special::Nr).raw_number() - self.nr_offset) as i64 as usize
    }

    /// Notes that the current record uses `key`. An owner gets the key's group number, which is the subscript in its
    /// arrays. A router gets `None`, and must abandon the record.
    #[inline(always)]
    pub fn claim(&mut self, mut key: Value, record: &Record, core: &mut Core) -> Fallible<Option<u32>> {
        make_canonical(&mut key, &core.convert);
        if let Claim::Own { key: claimed, group } = &self.claim {
            // A second key might belong to another partition.
            return if claimed.same_key(&key) { Ok(Some(*group)) } else { bail_out() };
        }
        if self.positions.is_none() {
            self.route(&key, record, core)?;
            return Ok(None);
        }
        let group = self.owned.group_of(&key, &mut core.variables)?;
        self.claim = Claim::Own { key, group };
        Ok(Some(group))
    }

    #[inline(always)]
    fn route(&mut self, key: &Value, record: &Record, core: &mut Core) -> Fallible {
        let (position, partition) = (self.records_read(&core.variables), partition_of(key, self.batches.len()));
        let Some(rows) = core.streams.main() else { return bail_out() };
        let (batch, reader) = (&mut self.batches[partition], &rows.input.reader);
        push_range(&mut batch.text, reader.bytes(), record.offset()..reader.bytes().len() - reader.unread().len());
        batch.positions.push(position as RecordNumber);
        self.claim = Claim::Routed;
        Ok(())
    }

    /// Commits the effects of the record that has just ended, or rolls them back if it has been routed.
    #[inline(always)]
    pub fn end_record(&mut self, variables: &mut Variables, log: &mut ReductionLog, output: &mut Vec<u8>) {
        let (claim, count) = (take(&mut self.claim), self.records_read(variables));
        let Some(positions) = &self.positions else {
            return match claim {
                Claim::Routed => self.roll_back(variables, log, output),
                Claim::Unclaimed | Claim::Own { .. } => self.commit(count as RecordNumber, variables, log, output),
            };
        };
        let position = positions.get(count.wrapping_sub(1)).copied().unwrap_or(0);
        if self.usage.reads_record_numbers
            && let Some(next) = positions.get(count)
        {
            let skipped = f64::from(next - position - 1);
            variables.count_records(skipped);
            self.nr_offset += skipped;
        }
        if let Claim::Own { group, .. } = claim {
            self.owned.note_insertions(group, position, variables);
        }
        self.commit(position, variables, log, output);
    }

    #[inline(always)]
    fn commit(&mut self, position: RecordNumber, variables: &mut Variables, log: &mut ReductionLog, output: &[u8]) {
        self.effects.last_record = position;
        if output.len() > self.effects.output_len() {
            self.effects.output_ends.push((position, output.len()));
        }
        for (terms, records) in log.terms_mut().zip(&mut self.effects.term_records) {
            records.resize(terms.len(), position);
        }
        // Each record starts with untyped record-local variables, so any other value is this record's assignment.
        for (&slot, local) in self.usage.record_local.iter().zip(&mut self.locals) {
            if !variables.get(slot).is_untyped() {
                *local = (position, take(variables.get_mut(slot)));
            }
        }
    }

    /// Undoes a routed record's output, terms and assignments. It was abandoned before it could use a partitioned
    /// array.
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

    /// Ends a chunk or a batch, and returns its committed effects. `None` if it cannot be merged.
    pub fn take_effects(&mut self, variables: &Variables) -> Option<TaggedEffects> {
        let mut effects = replace(&mut self.effects, TaggedEffects::new(self.usage.reductions.len()));
        for (&slot, (record, value)) in self.usage.record_local.iter().zip(&mut self.locals) {
            if !value.is_untyped() {
                effects.locals.push((*record, slot, SendValue::without_budget(&take(value))?));
            }
        }
        if let Some(positions) = &self.positions {
            // The positions are right only if the reader has found the same records in the batch as the router did.
            if self.records_read(variables) != positions.len() {
                return None;
            }
            effects.is_from_owner = true;
            self.owned.end_batch(variables)?;
        }
        Some(effects)
    }

    /// Takes the batches of the chunk that has been routed, and reserves an eighth more capacity for the next chunk's.
    pub fn take_batches(&mut self) -> Vec<RoutedRecords> {
        let take_one = |batch: &mut RoutedRecords| {
            let text = Vec::with_capacity(batch.text.len() * 9 / 8);
            let positions = Vec::with_capacity(batch.positions.len() * 9 / 8);
            replace(batch, RoutedRecords { text, positions, ..RoutedRecords::default() })
        };
        self.batches.iter_mut().map(take_one).collect()
    }

    pub fn into_owned_keys(self) -> OwnedKeys<'a> {
        self.owned
    }
}
