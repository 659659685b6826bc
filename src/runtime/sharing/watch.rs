//! A worker's view of its own variables, from the start of a chunk to its report.

use super::chunk_result::ChunkResult;
use super::partition::{Partition, PartitionId};
use super::reduction_log::ReductionLog;
use super::send_value::{SendRecord, SendValue};
use super::snapshot::Snapshot;
use crate::bytecode::{GlobalUsage, Slot, Special};
use crate::runtime::cells::array_len;
use crate::runtime::state::Runtime;
use crate::runtime::stop::Fallible;
use crate::value::Value;
use std::mem::take;
use std::sync::atomic::AtomicUsize;

pub struct ChunkTracker<'a> {
    sharing: &'a GlobalUsage,
    snapshot: &'a Snapshot,
    /// The shared variables that are still untyped. Reading one decides what it is.
    untyped: Vec<Slot>,
    /// The shared arrays, at every depth, with their lengths. Reading a missing element adds it.
    arrays: Vec<(Value, usize)>,
    /// NR before the chunk.
    first_count: f64,
}

impl<'a> ChunkTracker<'a> {
    /// Makes a new runtime a worker. `wanted` is the first chunk that is no longer wanted.
    pub fn new(
        runtime: &mut Runtime<'a>,
        sharing: &'a GlobalUsage,
        snapshot: &'a Snapshot,
        share: PartitionId,
        wanted: &'a AtomicUsize,
    ) -> ChunkTracker<'a> {
        snapshot.restore(runtime);
        runtime.journal = ReductionLog::new(&sharing.reductions, snapshot.inert_settings(), wanted);
        runtime.lane =
            (!sharing.partitioned.is_empty()).then(|| Box::new(Partition::new(sharing, share, &runtime.variables)));
        let value_of = |slot: &Slot| runtime.variables.get(*slot).clone();
        // Each line of JSON fills FIELDS anew. A header with more or fewer names makes the worker bail out.
        let keys = runtime
            .program
            .variable("FIELDS")
            .filter(|_| runtime.settings.input.format.record_kind() == crate::config::RecordKind::Json);
        let shared = || sharing.read_only.iter().filter(|&&slot| Some(slot) != keys);
        let untyped = shared().copied().filter(|slot| value_of(slot).is_untyped()).collect();
        let mut pending: Vec<Value> = shared().map(value_of).collect();
        let mut arrays = Vec::new();
        while let Some(value) = pending.pop() {
            let Some(array) = value.as_array() else { continue };
            pending.extend(
                array.borrow().iter().map(|(_, element)| element).filter(|element| element.is_array()).cloned(),
            );
            arrays.push((value.clone(), array_len(&value)));
        }
        ChunkTracker { sharing, snapshot, untyped, arrays, first_count: 0.0 }
    }

    /// Prepares for a chunk that comes after `records_before` others, and prints into `buffer`.
    pub fn begin(&mut self, runtime: &mut Runtime, chunk: usize, records_before: usize, buffer: Vec<u8>) -> Fallible {
        self.snapshot.set_counters(runtime, records_before);
        self.first_count = runtime.variables.special(Special::Nr).raw_number();
        for &slot in self.sharing.record_local.iter().chain(&self.untyped) {
            *runtime.variables.get_mut(slot) = Value::UNTYPED;
        }
        runtime.journal.begin_chunk(chunk);
        runtime.operands.slow_down();
        runtime.streams.stdout().buffer = buffer;
        match (&mut runtime.lane, runtime.streams.main()) {
            (Some(lane), Some(rows)) => lane.find_own_records(rows, runtime.separators.splitter()),
            _ => Ok(()),
        }
    }

    /// `None` if the chunk did something that a report cannot tell.
    pub fn take_result(&self, runtime: &mut Runtime) -> Option<ChunkResult> {
        let variables = &mut runtime.variables;
        let has_grown = self.arrays.iter().any(|(array, len)| array_len(array) != *len)
            || self.untyped.iter().any(|&slot| array_len(variables.get(slot)) > 0);
        if has_grown {
            return None;
        }
        let watched = self.sharing.record_local.iter().chain(&self.untyped);
        let typed = watched.filter(|&&slot| !variables.get(slot).is_untyped());
        let copy = |&slot: &Slot| Some((slot, SendValue::without_budget(variables.get(slot))?));
        let assigned = typed.map(copy).collect::<Option<_>>()?;
        let mut updates = runtime.journal.take_updates(&runtime.convert).ok()?;
        for (reduction, updates) in self.sharing.reductions.iter().zip(&mut updates) {
            if reduction.is_worker_local() {
                let own = take(variables.get_mut(reduction.slot));
                updates.partials.extend((!own.is_untyped()).then(|| (0, SendValue::scalar(&own))));
            }
        }
        let records = (variables.special(Special::Nr).raw_number() - self.first_count) as usize;
        let fresh = runtime.tally.fresh();
        Some(ChunkResult {
            records,
            assigned,
            updates,
            last_record: (records > 0).then(|| SendRecord::of(&runtime.record)),
            tally: std::mem::replace(&mut runtime.tally, fresh),
            has_compared_header: runtime.written.is_checked(),
            partition: runtime.lane.as_mut().map_or(Some(Default::default()), |lane| lane.take_effects(variables))?,
            redirected: runtime.streams.take_collected(),
            ..ChunkResult::of_output(take(&mut runtime.streams.stdout().buffer))
        })
    }
}
