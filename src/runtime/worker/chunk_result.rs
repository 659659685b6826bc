//! The effects of running one chunk, as data that a worker sends to the main thread.
//!
//! A [`ChunkResult`] owns all of its data, so it outlives the worker's state and can simply be dropped if the chunk is
//! cancelled. It holds the output, the last values of variables, and one [`ReductionUpdates`] for each reduction.
//!
//! If arrays are partitioned by key, every partition runs the chunk and keeps the effects of its own records. Its
//! [`PartitionEffects`] tag those with record numbers, by which [`ChunkResult::join_partitions`] restores input order.

use super::packed::PackedValues;
use crate::bytecode::Slot;
use crate::input::FileStart;
use crate::runtime::output::OutputEffects;
use crate::runtime::records::fork::RecordsEffects;
use crate::runtime::streams::RedirectedOutput;
use crate::runtime::vars::SendValue;

/// The value of NR for a record.
pub type RecordNumber = u64;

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
    pub file: Option<WholeFile>,
    /// What the chunk printed to standard output.
    pub output: Vec<u8>,
    /// What the chunk printed to each redirection, in order of first use.
    pub(super) redirected: Vec<RedirectedOutput>,
    /// The last value of each variable that the chunk assigned, or whose type it fixed by reading it.
    pub(super) assigned: Vec<(Slot, SendValue)>,
    /// One item for each reduction of the plan, which is empty unless that is the leader of its key.
    pub(super) new_groups: Vec<NewGroups>,
    /// One item for each reduction of the plan.
    pub(super) updates: Vec<ReductionUpdates>,
    pub(super) records_effects: RecordsEffects,
    pub(super) output_effects: OutputEffects,
    /// Empty unless arrays are partitioned by key.
    pub(super) partition: PartitionEffects,
}

/// What a worker found when it opened a file, so that the main VM can account for the file without opening it.
pub struct WholeFile {
    /// What precedes the file's first record, such as its header.
    pub(super) start: FileStart,
    /// The file's size on disk, for `--progress`.
    pub(super) stored_len: u64,
}

/// The groups that one of a worker's tables first met in a chunk. They are numbered in order, after the earlier ones.
pub struct NewGroups {
    /// Whether the numbers start again from 0, and the earlier groups will not be used again.
    pub replace_earlier: bool,
    /// The subscripts of each group, one for each level of the array. Two groups may have the same.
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

/// The effects of the records that one partition owns in one chunk.
#[derive(Default)]
pub struct PartitionEffects {
    /// Each record that printed, with the offset in the chunk's output at which its text ends.
    pub output_ends: Vec<(RecordNumber, usize)>,
    /// For each reduction, the record that logged each term.
    pub term_records: Vec<Vec<RecordNumber>>,
    /// The last assignment to each record-local variable.
    pub locals: Vec<(RecordNumber, Slot, SendValue)>,
    /// Each key that was inserted into a partitioned array. Their order determines that of `for (k in a)`.
    pub inserted_keys: Vec<(RecordNumber, Slot, SendValue)>,
    /// For each partitioned array, the keys that the chunk used, with their values at its end.
    pub elements: Vec<(Slot, Vec<(SendValue, SendValue)>)>,
    /// The last record that the partition owned, or 0 if it owned none.
    pub last_record: RecordNumber,
}

impl PartitionEffects {
    pub fn new(reductions: usize) -> PartitionEffects {
        PartitionEffects { term_records: vec![Vec::new(); reductions], ..PartitionEffects::default() }
    }

    /// How many bytes the owned records have printed.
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

    /// Joins the results of all partitions for one chunk, in input order. A single result is returned as it is.
    pub fn join_partitions(mut results: Vec<Self>) -> Self {
        if results.len() == 1 {
            return results.remove(0);
        }
        let output = interleave_output(&results);
        let updates = (0..results[0].updates.len()).map(|reduction| interleave_terms(&results, reduction)).collect();
        // The other fields come from the owner of the last record, which has that record as the rules left it.
        results.sort_by_key(|result| result.partition.last_record);
        let mut joined = Self { output, updates, ..results.pop().unwrap_or_default() };
        for other in results {
            let ChunkResult {
                output_effects,
                assigned,
                partition,
                // These have been interleaved above.
                output: _,
                updates: _,
                // Every partition reads the same input, and a partitioned program has no redirection or logged key.
                new_groups: _,
                worker: _,
                records: _,
                len: _,
                lines: _,
                file: _,
                records_effects: _,
                redirected: _,
            } = other;
            joined.output_effects.join(output_effects);
            joined.assigned.extend(assigned);
            joined.partition.locals.extend(partition.locals);
            joined.partition.inserted_keys.extend(partition.inserted_keys);
            joined.partition.elements.extend(partition.elements);
        }
        joined.partition.inserted_keys.sort_by_key(|&(record, ..)| record);
        // Assignments are merged in order, so that of the latest record wins.
        joined.partition.locals.sort_by_key(|&(record, ..)| record);
        joined.assigned.extend(joined.partition.locals.drain(..).map(|(_, slot, value)| (slot, value)));
        joined
    }
}

/// The output of all partitions, in the order of the records that printed it.
fn interleave_output(results: &[ChunkResult]) -> Vec<u8> {
    let mut pieces = Vec::new();
    for result in results {
        let mut start = 0;
        for &(record, end) in &result.partition.output_ends {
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

/// The terms that all partitions logged for one sum, in the order of their records. The sort is stable, which keeps the
/// terms of one record in order.
fn interleave_terms(results: &[ChunkResult], reduction: usize) -> ReductionUpdates {
    let mut terms: Vec<(RecordNumber, f64)> = Vec::new();
    for result in results {
        let records = result.partition.term_records[reduction].iter().copied();
        terms.extend(records.zip(result.updates[reduction].terms.iter().copied()));
    }
    terms.sort_by_key(|&(record, _)| record);
    ReductionUpdates { terms: terms.into_iter().map(|(_, term)| term).collect(), ..ReductionUpdates::default() }
}
