//! The order of the phases, and the rules that run between two files.

use super::machine::{ParallelHook, Vm};
use crate::bytecode::{FallbackHeader, Lvalue, RoutineId};
use crate::regex;
use crate::runtime::{Fallible, LvalueRef, Opened, Read, Stop, fail};
use crate::syntax::Phase;
use crate::value::Value;

/// `exit` ends a phase, and is no failure.
fn until_exit(result: Fallible) -> Fallible {
    result.or_else(|stop| if matches!(*stop, Stop::Exit) { Ok(()) } else { Err(stop) })
}

impl Vm<'_> {
    /// Runs the whole program, and closes what it opened. Returns the exit status.
    pub fn run_program(&mut self) -> Fallible<i32> {
        let ran = regex::watching(self.settings().interrupt.as_ref(), || self.run_phases());
        // An interrupt makes a search fail as if it had taken too many steps.
        let ran =
            ran.map_err(|stop| self.runtime.check_interrupt().err().unwrap_or_else(|| self.runtime.explain(stop)));
        let closed = self.runtime.streams.close_all().map_err(|failure| self.runtime.explain(failure.into()));
        ran.and(closed).map(|()| self.status)
    }

    fn run_phases(&mut self) -> Fallible {
        self.runtime.check_interrupt()?;
        self.runtime.check_extensions()?;
        for (name, value) in &self.settings().assignments {
            self.runtime.assign_by_name(name, value)?;
        }
        self.runtime.read_literals();
        until_exit(self.run_begin_and_main())?;
        self.runtime.report_misuses()?;
        self.runtime.end_edit()?;
        self.runtime.caption_empty_table(|fallback| matches!(fallback, FallbackHeader::BeforeEnd(_)))?;
        until_exit(self.run_phase(Phase::End))?;
        self.runtime.caption_empty_table(|fallback| matches!(fallback, FallbackHeader::AfterEnd(_)))?;
        self.runtime.report_misuses()?;
        self.runtime.end_edit()?;
        self.runtime.report_tally()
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

    /// Moves the main rules to the next record in any case. Returns whether there is one.
    #[inline(never)]
    pub(super) fn next_record(&mut self) -> Fallible<bool> {
        if self.runtime.next_screened_record()? {
            return Ok(true);
        }
        self.next_record_carefully()
    }

    #[inline(never)]
    fn next_record_carefully(&mut self) -> Fallible<bool> {
        let target = LvalueRef { lvalue: Lvalue::Record, operands: &[] };
        if self.runtime.journal.is_active() {
            return Ok(matches!(self.runtime.read_main(target, &mut [])?, Read::Record));
        }
        self.offer(|accelerator, vm| accelerator.within_file(vm))?;
        loop {
            match self.runtime.read_main(target, &mut [])? {
                Read::Record => return Ok(true),
                Read::End => {}
                Read::Failed(error) => self.runtime.main_read_failed(&error)?,
            }
            self.finish_file()?;
            self.offer(|accelerator, vm| accelerator.between_files(vm))?;
            if !self.begin_file()? {
                return Ok(false);
            }
        }
    }

    fn offer(&mut self, offer: impl FnOnce(&mut dyn ParallelHook, &mut Vm) -> Fallible) -> Fallible {
        let Some(mut accelerator) = self.parallel_hook.take() else { return Ok(()) };
        let taken = self.runtime.report_misuses().and_then(|()| offer(&mut *accelerator, self));
        self.parallel_hook = Some(accelerator);
        taken
    }

    /// `getline` with no redirection.
    pub(super) fn getline(&mut self, target: LvalueRef, locals: &mut [Value]) -> Fallible<f64> {
        if matches!(self.phase, Phase::BeginFile | Phase::EndFile) {
            return fail(format!("`getline` needs a redirection in {}", self.phase.name()));
        }
        loop {
            let status = match self.read_operands(target, locals)? {
                Read::Record => Some(1.0),
                Read::End => Some(0.0),
                Read::Failed(error) => self.runtime.main_getline_failed(&error),
            };
            match status {
                Some(status) => return Ok(status),
                None => self.finish_file()?,
            }
        }
    }

    /// Reads a record, from a later operand if need be.
    fn read_operands(&mut self, target: LvalueRef, locals: &mut [Value]) -> Fallible<Read> {
        loop {
            match self.runtime.read_main(target, locals)? {
                Read::End => self.finish_file()?,
                read => return Ok(read),
            }
            if !self.begin_file()? {
                return Ok(Read::End);
            }
        }
    }

    /// Returns whether there was another file. It may already have been skipped.
    fn begin_file(&mut self) -> Fallible<bool> {
        let failure = match self.runtime.open_next_file()? {
            Opened::NoneLeft => return Ok(false),
            Opened::File => None,
            Opened::Failed(error) => Some(error),
        };
        match self.run_phase(Phase::BeginFile) {
            Err(stop) if matches!(*stop, Stop::NextFile) => self.finish_file()?,
            Err(stop) => return Err(stop),
            Ok(()) => failure.map_or(Ok(()), |error| self.runtime.open_failed(&error))?,
        }
        Ok(true)
    }

    fn finish_file(&mut self) -> Fallible {
        if self.runtime.close_file()? { self.run_phase(Phase::EndFile) } else { Ok(()) }
    }
}
