//! The [`Vm`]: a runtime, and the state that running bytecode adds to it.

use super::call_stack::{CallStack, Frames};
use super::counts::ArrivalCounts;
use crate::bytecode::{Program, Slot};
use crate::config::Settings;
use crate::io::Host;
use crate::jit::Jit;
use crate::runtime::{Fallible, Runtime};
use crate::syntax::{Phase, Position};
use crate::value::{Datum, Value};
use std::collections::BTreeMap;

/// What the main loop calls to offer its input to other threads. A hook returns once it has merged the part that it
/// took.
pub trait ParallelHook {
    /// Called between two records of a file, whenever the main loop takes the slow path.
    fn within_file(&mut self, vm: &mut Vm) -> Fallible;

    /// Called after a file has ended, before the next is opened.
    fn between_files(&mut self, vm: &mut Vm) -> Fallible;

    /// Called now and then at the start of an iteration of a `for (k in a)` in END. Returns whether it has run that
    /// iteration, and any number of later ones.
    fn within_loop(&mut self, vm: &mut Vm, site: LoopSite) -> Fallible<bool>;
}

/// A `for (k in a)` in END, at the start of an iteration.
#[derive(Clone, Copy)]
pub struct LoopSite {
    /// How many such loops end before this one does.
    pub index: usize,
    pub variable: Slot,
    /// How many iterations there have been since the hook was last called for this loop.
    pub iterations: u16,
}

/// What a trap calls, in a program that is compiled for the debugger or the tracer.
pub trait TrapHook<'a> {
    /// Called before the next instruction of the innermost frame. An error ends the run.
    fn before_instruction(&mut self, vm: &mut Vm<'a>, frames: Frames) -> Fallible<Resume>;
}

/// How the program goes on after a trap.
pub enum Resume {
    Continue,
    /// Drops the next instruction's operands instead of running it. It must have no result, and must fall through.
    Skip,
    /// Returns a value from the frame with this index, which must be a function's and have accessible locals.
    Return {
        frame: usize,
        value: Value,
    },
}

/// The state of a VM whose traps call a hook.
pub(super) struct Trapping<'a> {
    pub hook: Box<dyn TrapHook<'a> + 'a>,
    pub calls: CallStack,
}

pub struct Vm<'a> {
    pub(super) runtime: Runtime<'a>,
    pub(super) phase: Phase,
    /// The status that the program has passed to `exit`.
    pub(super) status: i32,
    /// How many dispatch loops are running, one within another.
    pub(super) nesting: usize,
    pub(super) spare_stacks: Vec<Vec<Value>>,
    pub(super) counts: ArrivalCounts,
    pub(super) jit: Jit,
    pub(super) parallel_hook: Option<Box<dyn ParallelHook>>,
    pub(super) trapping: Option<Box<Trapping<'a>>>,
    /// Whether the assignments that precede BEGIN have been made.
    pub(super) is_initialized: bool,
}

impl<'a> Vm<'a> {
    pub fn new(program: &'a Program, settings: &'a Settings, host: Host<'a>) -> Vm<'a> {
        Vm {
            runtime: Runtime::new(program, settings, host),
            phase: Phase::Begin,
            status: 0,
            nesting: 0,
            spare_stacks: Vec::new(),
            counts: ArrivalCounts::new(program, settings),
            jit: Jit::default(),
            parallel_hook: None,
            trapping: None,
            is_initialized: false,
        }
    }

    pub fn program(&self) -> &'a Program {
        self.runtime.core.program
    }

    pub fn settings(&self) -> &'a Settings {
        self.runtime.core.settings
    }

    /// Writes every buffer without allocating, because memory has run out.
    pub fn emergency_flush(&mut self) {
        self.runtime.core.streams.emergency_flush();
    }

    /// How often each statement has run, in a program that counts that.
    pub fn counts(&self) -> impl Iterator<Item = (Position, u64)> {
        self.program().counters.iter().copied().zip(self.runtime.counters.counts().iter().copied())
    }

    /// Copies of the global variables, by name.
    pub fn copy_variables(&mut self) -> Result<BTreeMap<String, Datum>, String> {
        // NF stays as it was if the last record cannot be split.
        _ = self.runtime.records.store_field_count(&mut self.runtime.core);
        let copy = |(name, slot): (&str, _)| {
            Ok((name.into(), Datum::of(self.runtime.core.variables.get(slot), &self.runtime.core.convert)?))
        };
        self.program().variable_names().map(copy).collect()
    }

    /// The global variables and their values, for `--dump-variables`.
    pub fn list_variables(&mut self) -> Vec<u8> {
        // NF stays as it was if the last record cannot be split.
        _ = self.runtime.records.store_field_count(&mut self.runtime.core);
        self.runtime.core.variables.listing(&self.runtime.core.convert)
    }
}
