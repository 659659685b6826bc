//! Starts each of a worker's chunks, and collects the chunk's effects when it ends.
//!
//! In awk, reading has effects: it creates a missing element, and fixes the type of an untyped variable. The
//! [`ChunkTracker`] watches the read-only variables for both. A fixed type is merged, and a new element is a bailout.

use super::chunk_result::ChunkResult;
use super::owned_keys::OwnedElements;
use super::partition::{Partition, Partitioning, RoutedRecords};
use super::reduction_log::ReductionLog;
use super::shared_tables::{SharedTables, TableProbes};
use super::snapshot::Snapshot;
use super::state::WorkerState;
use crate::bytecode::{GlobalUsage, Slot, Special};
use crate::config::RecordKind;
use crate::runtime::core::Core;
use crate::runtime::state::Runtime;
use crate::runtime::vars::{SendValue, Variables, array_len};
use crate::value::{FrozenCopies, Value};
use std::mem::take;
use std::sync::atomic::AtomicUsize;

pub struct ChunkTracker<'a> {
    usage: &'a GlobalUsage,
    snapshot: &'a Snapshot,
    /// The read-only variables that were untyped in the snapshot.
    untyped: Vec<Slot>,
    /// The read-only arrays, at every depth, with their lengths in the snapshot.
    arrays: Vec<(Value, usize)>,
    /// NR before the chunk.
    nr_at_start: f64,
}

impl<'a> ChunkTracker<'a> {
    /// Makes a new runtime a worker, which abandons any chunk whose number is `first_cancelled` or more.
    pub fn new(
        runtime: &mut Runtime<'a>,
        usage: &'a GlobalUsage,
        snapshot: &'a Snapshot,
        tables: &'a SharedTables<'a>,
        partitioning: Option<Partitioning>,
        first_cancelled: &'a AtomicUsize,
    ) -> ChunkTracker<'a> {
        snapshot.start_worker(runtime);
        let Core { variables, settings, .. } = &mut runtime.core;
        runtime.worker = WorkerState {
            log: ReductionLog::new(usage, settings),
            tables: TableProbes::new(tables, usage, snapshot.copy_budget(), settings.chunk_size.is_some()),
            partition: partitioning.map(|partitioning| Box::new(Partition::new(usage, partitioning, variables))),
            loop_keys: None,
            chunk: 0,
            first_cancelled: Some(first_cancelled),
            inert_settings: snapshot.inert_settings(),
        };
        let variables = &runtime.core.variables;
        // Each line of JSON or logfmt fills FIELDS anew. In a table, a header of another width makes the worker bail
        // out.
        let refilled = match runtime.records.kind() {
            RecordKind::Json => runtime.core.program.variable("FIELDS"),
            RecordKind::Table if runtime.records.format().has_keys() => runtime.core.program.variable("FIELDS"),
            RecordKind::Text | RecordKind::Table => None,
        };
        let watched = || usage.read_only.iter().copied().filter(|&slot| Some(slot) != refilled);
        let untyped = watched().filter(|&slot| variables.get(slot).is_untyped()).collect();
        let arrays = arrays_with_lengths(watched().map(|slot| variables.get(slot).clone()).collect());
        ChunkTracker { usage, snapshot, untyped, arrays, nr_at_start: 0.0 }
    }

    /// Prepares for a chunk that comes after `records_before` records, and prints into `buffer`.
    pub fn begin(&mut self, runtime: &mut Runtime, (chunk, records_before): (usize, usize), buffer: Vec<u8>) {
        let Runtime { core, input, worker, .. } = runtime;
        for (slot, count) in self.snapshot.counters_after(records_before) {
            *core.variables.get_mut(slot) = Value::number(count);
        }
        self.nr_at_start = core.variables.special(Special::Nr).raw_number();
        for &slot in self.usage.record_local.iter().chain(&self.untyped) {
            *core.variables.get_mut(slot) = Value::UNTYPED;
        }
        worker.chunk = chunk;
        input.use_slow_path();
        core.streams.stdout().buffer = buffer;
        worker.tables.begin_chunk();
        if let Some(partition) = &mut worker.partition {
            partition.begin(&core.variables);
        }
    }

    /// Makes the current chunk iterate over these keys of a `for (k in a)` instead of over records.
    pub fn set_loop_keys(&self, runtime: &mut Runtime<'a>, keys: FrozenCopies<'a>) {
        runtime.worker.loop_keys = self.usage.loop_variable.map(|variable| (variable, keys));
    }

    /// The batches of the chunk that has just been routed, or none if keys are not partitioned.
    pub fn take_batches(&self, runtime: &mut Runtime) -> Vec<RoutedRecords> {
        runtime.worker.partition.as_mut().map_or(Vec::new(), |partition| partition.take_batches())
    }

    /// Ends the worker. Returns its part of the partitioned arrays, rolled back to the first `merged` chunks.
    pub fn take_elements(&self, runtime: &mut Runtime, merged: usize) -> OwnedElements {
        match runtime.worker.partition.take() {
            Some(partition) => partition.into_owned_keys().into_elements(merged, &runtime.core.variables),
            None => OwnedElements::default(),
        }
    }

    /// Ends a chunk. `None` is a bailout: the chunk had an effect that cannot be merged.
    pub fn take_result(&self, runtime: &mut Runtime) -> Option<ChunkResult> {
        // The `fork` methods of the subsystems that are ignored here say why a worker has no effect on them.
        let Runtime {
            core,
            records,
            output,
            worker,
            input: _,
            builtins: _,
            regexes: _,
            loops: _,
            linter: _,
            counters: _,
        } = runtime;
        // A worker bails out rather than assign a conversion setting or raise a warning.
        let Core { variables, convert, streams, program: _, settings: _, warnings: _ } = core;
        // A warning about a number is pending only after a loop over keys, because reading a record reports it.
        if self.has_created_element(variables) || convert.warnings.has_any() {
            return None;
        }
        let mut assigned = Vec::new();
        for &slot in self.usage.record_local.iter().chain(&self.untyped) {
            if !variables.get(slot).is_untyped() {
                assigned.push((slot, SendValue::without_budget(variables.get(slot))?));
            }
        }
        let (new_groups, mut updates) = worker.log.take_updates(convert).ok()?;
        for (reduction, updates) in self.usage.reductions.iter().zip(&mut updates) {
            if reduction.is_worker_local() && !variables.get(reduction.slot).is_untyped() {
                updates.partials.push(&take(variables.get_mut(reduction.slot)));
            }
        }
        let tagged = match &mut worker.partition {
            Some(partition) => partition.take_effects(variables)?,
            None => Default::default(),
        };
        let count = (variables.special(Special::Nr).raw_number() - self.nr_at_start) as usize;
        let (stdout, redirected) = streams.take_effects();
        Some(ChunkResult {
            records: count,
            assigned,
            new_groups,
            updates,
            tagged,
            records_effects: records.take_effects(count > 0),
            output_effects: output.take_effects(),
            redirected,
            ..ChunkResult::of_output(stdout)
        })
    }

    fn has_created_element(&self, variables: &Variables) -> bool {
        self.arrays.iter().any(|(array, len)| array_len(array) != *len)
            || self.untyped.iter().any(|&slot| array_len(variables.get(slot)) > 0)
    }
}

/// The arrays among `pending` and all their subarrays.
fn arrays_with_lengths(mut pending: Vec<Value>) -> Vec<(Value, usize)> {
    let mut arrays = Vec::new();
    while let Some(value) = pending.pop() {
        let Some(array) = value.as_array() else { continue };
        pending.extend(array.borrow().iter().map(|(_, element)| element).filter(|element| element.is_array()).cloned());
        arrays.push((value.clone(), array_len(&value)));
    }
    arrays
}
