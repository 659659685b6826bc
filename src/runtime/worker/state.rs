//! The state that only a parallel worker has, and the instructions of worker routines that use it.

use super::partition::Partition;
use super::reduction_log::ReductionLog;
use super::shared_tables::TableProbes;
use crate::bytecode::{Contribution, Probe, Slot, Special, TableId};
use crate::runtime::core::Core;
use crate::runtime::error::{Fallible, bail_out};
use crate::runtime::records::Records;
use crate::runtime::vars::Variables;
use crate::value::{FrozenCopies, Value};
use std::sync::atomic::{AtomicUsize, Ordering};

/// The main VM has the default, which is inactive.
#[derive(Default)]
pub struct WorkerState<'a> {
    pub(super) log: ReductionLog<'a>,
    pub(super) tables: TableProbes<'a>,
    pub(super) partition: Option<Box<Partition<'a>>>,
    /// In the body of a `for (k in a)`: the loop's variable, and the keys that are left in the chunk.
    pub(super) loop_keys: Option<(Slot, FrozenCopies<'a>)>,
    /// The number of the chunk that is running.
    pub(super) chunk: usize,
    /// Cancellation: the worker stops once `chunk >= first_cancelled`. `None` in the main VM.
    pub(super) first_cancelled: Option<&'a AtomicUsize>,
    /// The special variables, such as OFS, for which assigning the present value again has no effect.
    pub(super) inert_settings: &'a [Special],
}

impl<'a> WorkerState<'a> {
    /// True in a worker, and false in the main VM.
    #[inline(always)]
    pub fn is_active(&self) -> bool {
        self.first_cancelled.is_some()
    }

    #[inline(always)]
    pub fn log(&mut self) -> &mut ReductionLog<'a> {
        &mut self.log
    }

    /// Runs `Op::LookUp`.
    #[inline(never)]
    pub fn look_up(
        &mut self,
        (table, probe): (TableId, Probe),
        subscript: Value,
        records: &Records,
        core: &mut Core,
    ) -> Fallible<Value> {
        self.tables.look_ahead(table, records, core);
        let key = core.convert.take_key(subscript);
        if probe == Probe::Contains {
            return Ok(Value::truth(self.tables.contains(table, &key)?));
        }
        match (self.tables.element(table, &key)?, probe) {
            (Some(element), _) => Ok(element),
            (None, Probe::ElementOrLog(reduction)) => {
                self.log.log(reduction, Contribution::Nothing, &mut [key.to_text()], &core.convert)?;
                Ok(Value::UNASSIGNED)
            }
            (None, Probe::Element | Probe::Contains) => bail_out(),
        }
    }

    /// The ratio of the chunks that remain to those that have started. Zero for a stream of unknown length.
    #[cfg(feature = "native")]
    pub fn remaining_ratio(&self) -> Option<f64> {
        let end = self.first_cancelled?.load(Ordering::Relaxed);
        Some(if end == usize::MAX { 0.0 } else { end.saturating_sub(self.chunk) as f64 / (self.chunk + 1) as f64 })
    }

    /// The numbers of the current chunk and the first cancelled one, for JIT code to compare. `None` in the main VM.
    #[cfg(feature = "native")]
    pub fn chunk(&self) -> Option<(usize, &AtomicUsize)> {
        Some((self.chunk, self.first_cancelled?))
    }

    /// Bails out if the current chunk is cancelled. A worker may run records that a sequential run never reaches, for
    /// example after `exit`, and an endless loop there must not keep the run from ending.
    #[inline(always)]
    pub fn check_cancelled(&self) -> Fallible {
        let is_cancelled = self.first_cancelled.is_some_and(|first| self.chunk >= first.load(Ordering::Relaxed));
        if is_cancelled { bail_out() } else { Ok(()) }
    }

    /// Stands in for an assignment to a special variable, and bails out unless that would change nothing.
    #[inline]
    pub fn guard_setting(&self, setting: Special, value: &Value, records: &mut Records, core: &Core) -> Fallible {
        let present = core.variables.special(setting);
        if !self.inert_settings.contains(&setting) || present.kind() != value.kind() || !present.same_text(value) {
            return bail_out();
        }
        // Any assignment to OFS rebuilds `$0` first.
        if setting == Special::Ofs { records.refresh(core) } else { Ok(()) }
    }

    /// Runs `Op::Claim`. `None` means that the record has been routed to the key's owner, and must be abandoned.
    #[inline(always)]
    pub fn claim(&mut self, key: Value, records: &Records, core: &mut Core) -> Fallible<Option<u32>> {
        match &mut self.partition {
            Some(partition) => partition.claim(key, records.record(), core),
            None => bail_out(),
        }
    }

    /// Runs `Op::CommitOrRollBack`.
    #[inline(always)]
    pub fn end_record(&mut self, core: &mut Core) {
        if let Some(partition) = &mut self.partition {
            partition.end_record(&mut core.variables, &mut self.log, &mut core.streams.stdout().buffer);
        }
    }

    /// Assigns the next key of a `for (k in a)` whose body this worker runs, and returns whether the chunk had one.
    /// `None` if the worker runs the main rules.
    #[inline]
    pub fn next_loop_key(&mut self, variables: &mut Variables) -> Option<bool> {
        let (variable, keys) = self.loop_keys.as_mut()?;
        let Some(key) = keys.next() else { return Some(false) };
        *variables.get_mut(*variable) = key;
        Some(true)
    }
}
