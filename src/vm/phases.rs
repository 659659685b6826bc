//! Runs the phases in order, and moves the main rules from record to record and from file to file.
//!
//! The runtime opens and reads files, but cannot run bytecode, so the loop that also runs BEGINFILE and ENDFILE is
//! here.

use super::machine::{ParallelHook, Vm};
use crate::bytecode::{Lvalue, RoutineId};
use crate::regex;
use crate::runtime::{Fallible, LvalueRef, OpenResult, ReadResult, Runtime, Stop, fail};
use crate::syntax::Phase;
use crate::value::Value;

/// `exit` ends a phase, and is no failure.
fn until_exit(result: Fallible) -> Fallible {
    result.or_else(|stop| if matches!(*stop, Stop::Exit) { Ok(()) } else { Err(stop) })
}

impl Vm<'_> {
    /// Runs the whole program, and closes what it opened. Returns the exit status.
    pub fn run_program(&mut self) -> Fallible<i32> {
        let ran = regex::with_interrupt_flag(self.settings().interrupt.as_ref(), || self.run_phases());
        // An interrupt makes a search fail as if it had taken too many steps.
        let ran = ran.map_err(|stop| {
            self.runtime.core.check_interrupt().err().unwrap_or_else(|| self.runtime.core.explain(stop))
        });
        let closed = self.runtime.core.streams.close_all().map_err(|failure| self.runtime.core.explain(failure.into()));
        ran.and(closed).map(|()| self.status)
    }

    /// Makes the assignments that precede BEGIN, unless they have been made. The debugger needs them before the run.
    pub fn initialize(&mut self) -> Fallible {
        if std::mem::replace(&mut self.is_initialized, true) { Ok(()) } else { self.runtime.initialize() }
    }

    fn run_phases(&mut self) -> Fallible {
        self.runtime.core.check_interrupt()?;
        self.initialize()?;
        until_exit(self.run_begin_and_main())?;

        let Runtime { core, records, input, output, .. } = &mut self.runtime;
        records.report_number_warnings(core)?;
        // END must not print a result that this error would take back.
        records.require_json_object(core)?;
        input.end_edit(records, output, core)?;
        output.write_fallback_header(false, records, core)?;
        records.apply_json_edits()?;

        self.pause_early_in_loops();
        until_exit(self.run_phase(Phase::End))?;

        // END may have read more input with `getline`, and so begun another edit.
        let Runtime { core, records, input, output, .. } = &mut self.runtime;
        output.write_fallback_header(true, records, core)?;
        records.report_number_warnings(core)?;
        input.end_edit(records, output, core)?;
        records.report_json_stats(core)
    }

    fn run_begin_and_main(&mut self) -> Fallible {
        self.run_phase(Phase::Begin)?;
        self.program().phase(Phase::Main).map_or(Ok(()), |main| self.run_main(main))
    }

    fn run_phase(&mut self, phase: Phase) -> Fallible {
        let Some(routine) = self.program().phase(phase) else { return Ok(()) };
        let outer = std::mem::replace(&mut self.phase, phase);
        let ran = self.run(routine, &[]);
        self.phase = outer;
        ran.map(drop)
    }

    /// Runs the main rules until the input ends.
    pub(super) fn run_main(&mut self, main: RoutineId) -> Fallible {
        self.phase = Phase::Main;
        loop {
            match self.run(main, &[]) {
                Err(stop) if matches!(*stop, Stop::Next) => {}
                Err(stop) if matches!(*stop, Stop::NextFile) => self.finish_file()?,
                result => return result.map(drop),
            }
        }
    }

    /// Moves to the next record when the fast path cannot. Returns whether there is one.
    #[inline(never)]
    pub(super) fn next_record(&mut self) -> Fallible<bool> {
        if self.runtime.input.next_table_row(&mut self.runtime.records, &mut self.runtime.core) {
            return Ok(true);
        }
        self.next_record_checked()
    }

    #[inline(never)]
    pub(super) fn next_record_checked(&mut self) -> Fallible<bool> {
        if self.runtime.input.next_record_checked(&mut self.runtime.records, &mut self.runtime.core)? {
            return Ok(true);
        }
        self.next_record_slow()
    }

    #[inline(never)]
    fn next_record_slow(&mut self) -> Fallible<bool> {
        let target = LvalueRef { lvalue: Lvalue::Record, operands: &[] };
        if let Some(has_key) = self.runtime.worker.next_loop_key(&mut self.runtime.core.variables) {
            return Ok(has_key);
        } else if self.runtime.worker.is_active() {
            return Ok(matches!(self.runtime.read_main(target, &mut [])?, ReadResult::Record));
        }
        self.offer(|hook, vm| hook.within_file(vm))?;
        loop {
            match self.runtime.read_main(target, &mut [])? {
                ReadResult::Record => return Ok(true),
                ReadResult::End => {}
                ReadResult::Failed(error) => self.runtime.input.read_failed(&error, &mut self.runtime.core)?,
            }
            self.finish_file()?;
            self.offer(|hook, vm| hook.between_files(vm))?;
            if !self.begin_file()? {
                return Ok(false);
            }
        }
    }

    /// Offers the input to the parallel hook, if there is one.
    fn offer(&mut self, offer: impl FnOnce(&mut dyn ParallelHook, &mut Vm) -> Fallible) -> Fallible {
        let Some(mut hook) = self.parallel_hook.take() else { return Ok(()) };
        let taken =
            self.runtime.records.report_number_warnings(&mut self.runtime.core).and_then(|()| offer(&mut *hook, self));
        self.parallel_hook = Some(hook);
        taken
    }

    /// `getline` with no redirection.
    pub(super) fn getline(&mut self, target: LvalueRef, locals: &mut [Value]) -> Fallible<f64> {
        if matches!(self.phase, Phase::BeginFile | Phase::EndFile) {
            return fail(format!("`getline` needs a redirection in {}", self.phase.name()));
        }
        loop {
            let status = match self.read_any_file(target, locals)? {
                ReadResult::Record => Some(1.0),
                ReadResult::End => Some(0.0),
                ReadResult::Failed(error) => self.runtime.input.getline_failed(&error, &mut self.runtime.core),
            };
            match status {
                Some(status) => return Ok(status),
                None => self.finish_file()?,
            }
        }
    }

    /// Reads a record, from a later file if the current one has ended.
    fn read_any_file(&mut self, target: LvalueRef, locals: &mut [Value]) -> Fallible<ReadResult> {
        loop {
            match self.runtime.read_main(target, locals)? {
                ReadResult::End => self.finish_file()?,
                read => return Ok(read),
            }
            if !self.begin_file()? {
                return Ok(ReadResult::End);
            }
        }
    }

    /// Opens the next file and runs BEGINFILE, which may skip it. Returns whether there was another file.
    fn begin_file(&mut self) -> Fallible<bool> {
        let failure = match self.runtime.open_next_file()? {
            OpenResult::NoneLeft => return Ok(false),
            OpenResult::File => None,
            OpenResult::Failed(error) => Some(error),
        };
        match self.run_phase(Phase::BeginFile) {
            Err(stop) if matches!(*stop, Stop::NextFile) => self.finish_file()?,
            Err(stop) => return Err(stop),
            Ok(()) => failure.map_or(Ok(()), |error| self.runtime.input.open_failed(&error, &mut self.runtime.core))?,
        }
        Ok(true)
    }

    fn finish_file(&mut self) -> Fallible {
        let Runtime { core, records, input, output, .. } = &mut self.runtime;
        if input.close_file(records, output, core)? { self.run_phase(Phase::EndFile) } else { Ok(()) }
    }
}
