//! The state that only a parallel worker has, and the instructions of worker routines that use it.

use super::partition::Partition;
use super::reduction_log::ReductionLog;
use super::shared_tables::TableProbes;
use crate::bytecode::{Contribution, Probe, Special, TableId};
use crate::runtime::core::Core;
use crate::runtime::error::{Fallible, bail_out};
use crate::runtime::records::Records;
use crate::value::{Converter, Value};
use std::sync::atomic::{AtomicUsize, Ordering};

/// The main VM has the default, which is inactive.
#[derive(Default)]
pub struct WorkerState<'a> {
    pub(super) log: ReductionLog<'a>,
    pub(super) tables: TableProbes<'a>,
    pub(super) partition: Option<Box<Partition<'a>>>,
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

    /// Probes a shared table for the key in `subscript`, which holds one value.
    #[inline(never)]
    pub fn look_up(
        &mut self,
        table: TableId,
        probe: Probe,
        subscript: &[Value],
        convert: &Converter,
    ) -> Fallible<Value> {
        let key = convert.key(&subscript[0]);
        if probe == Probe::Contains {
            return Ok(Value::truth(self.tables.contains(table, &key)?));
        }
        match (self.tables.element(table, &key)?, probe) {
            (Some(element), _) => Ok(element),
            (None, Probe::ElementOrLog(reduction)) => {
                self.log.log(reduction, Contribution::Nothing, subscript, convert)?;
                Ok(Value::UNASSIGNED)
            }
            (None, Probe::Element | Probe::Contains) => bail_out(),
        }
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

    /// Returns whether a record that uses this key belongs to this worker.
    #[inline(never)]
    pub fn claim(&mut self, key: &Value, core: &Core) -> Fallible<bool> {
        match &mut self.partition {
            Some(partition) => partition.claim(core.convert.text(key), &core.variables),
            None => Ok(true),
        }
    }

    /// Commits or rolls back a record, and skips the following ones that belong to other partitions.
    #[inline(never)]
    pub fn end_record(&mut self, core: &mut Core) {
        let Some(partition) = &mut self.partition else { return };
        partition.end_record(&mut core.variables, &mut self.log, &mut core.streams.stdout().buffer);
        let skipped = core.streams.main().map_or(0, |rows| partition.skip_foreign(&mut rows.input.reader));
        core.variables.count_records(skipped as i64 as f64);
    }
}
