//! The effects of running one chunk, as data that a worker sends to the main thread.
//!
//! A [`ChunkResult`] owns all of its data, so it outlives the worker's state and can simply be dropped if the chunk is
//! cancelled. It holds the output, the last values of variables, and one [`ReductionUpdates`] for each reduction.
//!
//! If arrays are partitioned by key, a chunk has a result from its router and one from each partition. Their
//! [`TaggedEffects`] say which record had each effect, by which [`ChunkResult::join`] restores input order.

use super::packed::PackedValues;
use crate::bytecode::Slot;
use crate::input::{ChunkSplitter, FileStart};
use crate::runtime::output::OutputEffects;
use crate::runtime::records::fork::RecordsEffects;
use crate::runtime::streams::RedirectedOutput;
use crate::runtime::vars::SendValue;
use crate::value::Value;
use std::sync::Arc;

/// The number of a record within its chunk, counted from 1.
pub type RecordNumber = u32;

#[derive(Default)]
pub struct ChunkResult {
    /// The number of the worker that ran the chunk. The group numbers in `updates` are that worker's.
    pub worker: usize,
    pub records: usize,
    /// The size of the chunk in bytes.
    pub len: u64,
    /// The number of line ends in the chunk, if the input counts them for its warnings.
    pub lines: usize,
    /// Set if the chunk is a whole file.
    pub file: Option<Arc<WholeFile>>,
    /// What the chunk printed to standard output.
    pub output: Vec<u8>,
    /// What the chunk printed to each redirection, in order of first use.
    pub(super) redirected: Vec<RedirectedOutput>,
    /// The last value of each variable that the chunk assigned, or whose type it fixed by reading it.
    pub(super) assigned: Vec<(Slot, SendValue)>,
    /// One item for each reduction of the plan. Only those of `GlobalUsage::key_leaders` have groups.
    pub(super) new_groups: Vec<NewGroups>,
    /// One item for each reduction of the plan.
    pub(super) updates: Vec<ReductionUpdates>,
    pub(super) records_effects: RecordsEffects,
    pub(super) output_effects: OutputEffects,
    /// Empty unless arrays are partitioned by key.
    pub(super) tagged: TaggedEffects,
}

/// What a worker found when it opened a file, so that the main VM can account for the file without opening it.
pub struct WholeFile {
    /// What precedes the file's first record, such as its header.
    pub(super) start: FileStart,
    /// The file's size on disk, for `--progress`.
    pub(super) stored_len: u64,
    /// How the file's records end.
    pub(super) splitter: ChunkSplitter,
}

/// How long a worker's group numbers are valid.
#[derive(Clone, Copy, PartialEq)]
pub enum GroupLifetime {
    Pool,
    /// The worker has stopped hashing its keys. The numbers start again from 0, and no earlier group is used again.
    Chunk,
}

/// The groups that one of a worker's tables first met in a chunk. They are numbered in order, after the earlier ones.
pub struct NewGroups {
    pub lifetime: GroupLifetime,
    /// The subscripts of each group, one for each level of the array. A bypassed table may repeat a key.
    pub keys: PackedValues,
}

/// One chunk's updates to one reduction.
#[derive(Default)]
pub struct ReductionUpdates {
    /// The groups that this worker has not updated in this reduction before, in the order of their first update.
    pub new_groups: Vec<u32>,
    /// In an array: the group of each term or partial result.
    pub groups: Vec<u32>,
    /// The terms of a sum in input order, or the partial results of an array's count.
    pub terms: Vec<f64>,
    /// Any other partial results: a scalar's count, a best value, a last value or text to append.
    pub partials: PackedValues,
    /// For a scalar whose terms are all integers: their sum, and the sum of their magnitudes.
    pub subtotal: Option<(f64, f64)>,
}

impl ReductionUpdates {
    /// The terms or the partial results. An array's reduction has only one of the two.
    #[inline]
    pub fn values(&self) -> impl Iterator<Item = Value> {
        self.terms.iter().map(|&term| Value::number(term)).chain(self.partials.values())
    }
}

/// Which record had each effect, among those that one worker has committed in one chunk.
#[derive(Default)]
pub struct TaggedEffects {
    /// Each record that printed, with the offset in the result's output at which its text ends.
    pub output_ends: Vec<(RecordNumber, usize)>,
    /// For each reduction, the record that logged each term.
    pub term_records: Vec<Vec<RecordNumber>>,
    /// The last assignment to each record-local variable.
    pub locals: Vec<(RecordNumber, Slot, SendValue)>,
    /// The last record that was committed, or 0 if none was.
    pub last_record: RecordNumber,
    /// True for an owner's batch. False for the router's result, which accounts for the whole chunk.
    pub is_from_owner: bool,
}

impl TaggedEffects {
    pub fn new(reductions: usize) -> TaggedEffects {
        TaggedEffects { term_records: vec![Vec::new(); reductions], ..TaggedEffects::default() }
    }

    /// How many bytes the committed records have printed.
    #[inline(always)]
    pub fn output_len(&self) -> usize {
        self.output_ends.last().map_or(0, |&(_, end)| end)
    }
}

impl ChunkResult {
    /// A result that has only output. It does not allocate, so a chunk that ran out of memory can use it.
    pub fn of_output(output: Vec<u8>) -> Self {
        Self { output, ..Self::default() }
    }

    /// Joins the results of a chunk's router and partitions, in input order. A single result is returned as it is.
    pub fn join(mut results: Vec<Self>) -> Self {
        if results.len() == 1 {
            return results.remove(0);
        }
        results.sort_by_key(|result| !result.tagged.is_from_owner);
        let output = interleave_output(&results);
        let updates = (0..results[0].updates.len()).map(|reduction| interleave_terms(&results, reduction)).collect();
        let mut joined = Self { output, updates, ..results.pop().unwrap_or_default() };
        for partition in results {
            let ChunkResult {
                output_effects,
                assigned,
                tagged,
                records_effects,
                // These have been interleaved above.
                output: _,
                updates: _,
                // The router accounts for the input, and a partitioned program has no redirection or logged key.
                new_groups: _,
                worker: _,
                records: _,
                len: _,
                lines: _,
                file: _,
                redirected: _,
            } = partition;
            joined.output_effects.join(output_effects);
            joined.assigned.extend(assigned);
            joined.tagged.locals.extend(tagged.locals);
            if tagged.last_record > joined.tagged.last_record {
                joined.tagged.last_record = tagged.last_record;
                joined.records_effects.take_last_record(records_effects);
            }
        }
        // Assignments are merged in order, so that of the latest record wins.
        joined.tagged.locals.sort_by_key(|&(record, ..)| record);
        joined.assigned.extend(joined.tagged.locals.drain(..).map(|(_, slot, value)| (slot, value)));
        joined
    }
}

/// The output of all results, in the order of the records that printed it.
fn interleave_output(results: &[ChunkResult]) -> Vec<u8> {
    let mut pieces = Vec::new();
    for result in results {
        let mut start = 0;
        for &(record, end) in &result.tagged.output_ends {
            pieces.push((record, &result.output[start..end]));
            start = end;
        }
    }
    pieces.sort_by_key(|&(record, _)| record);
    let mut output = Vec::with_capacity(results.iter().map(|result| result.output.len()).sum());
    for (_, text) in pieces {
        output.extend_from_slice(text);
    }
    output
}

/// The terms that all results have for one sum, in the order of their records. The sort is stable, which keeps the
/// terms of one record in order.
fn interleave_terms(results: &[ChunkResult], reduction: usize) -> ReductionUpdates {
    let mut terms: Vec<(RecordNumber, f64)> = Vec::new();
    for result in results {
        let records = result.tagged.term_records[reduction].iter().copied();
        terms.extend(records.zip(result.updates[reduction].terms.iter().copied()));
    }
    terms.sort_by_key(|&(record, _)| record);
    ReductionUpdates { terms: terms.into_iter().map(|(_, term)| term).collect(), ..ReductionUpdates::default() }
}
