//! What the VM keeps besides the runtime.

use super::counts::ArrivalCounts;
use crate::bytecode::Program;
use crate::config::Settings;
use crate::io::Host;
use crate::jit::Jit;
use crate::runtime::{Fallible, Runtime};
use crate::syntax::{Phase, Position};
use crate::value::{Datum, Value};
use std::collections::BTreeMap;

/// May take over some of the input. The parallel runner is one.
pub trait ParallelHook {
    /// Between two records, whenever the reader has run out of those that it knows.
    fn within_file(&mut self, vm: &mut Vm) -> Fallible;

    fn between_files(&mut self, vm: &mut Vm) -> Fallible;
}

pub struct Vm<'a> {
    pub(super) runtime: Runtime<'a>,
    pub(super) phase: Phase,
    /// What the program has given to `exit`.
    pub(super) status: i32,
    /// How many dispatch loops are running, one within another.
    pub(super) nesting: usize,
    pub(super) spare_stacks: Vec<Vec<Value>>,
    pub(super) counts: ArrivalCounts,
    pub(super) jit: Jit,
    pub(super) parallel_hook: Option<Box<dyn ParallelHook>>,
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
        }
    }

    pub fn program(&self) -> &'a Program {
        self.runtime.program
    }

    pub fn settings(&self) -> &'a Settings {
        self.runtime.settings
    }

    /// Writes every buffer without allocating, because memory has run out.
    pub fn salvage(&mut self) {
        self.runtime.streams.salvage();
    }

    /// How often each statement has run, in a program that counts that.
    pub fn counts(&self) -> impl Iterator<Item = (Position, u64)> {
        self.program().counters.iter().copied().zip(self.runtime.counts.iter().copied())
    }

    /// Copies of the global variables, by name.
    pub fn copy_variables(&mut self) -> Result<BTreeMap<String, Datum>, String> {
        // NF stays as it was if the last record cannot be split.
        _ = self.runtime.update_field_count();
        let copy = |(name, slot): (&str, _)| {
            Ok((name.into(), Datum::of(self.runtime.variables.get(slot), &self.runtime.convert)?))
        };
        self.program().variable_names().map(copy).collect()
    }

    /// The global variables and their values, for `--dump-variables`.
    pub fn list_variables(&mut self) -> Vec<u8> {
        // NF stays as it was if the last record cannot be split.
        _ = self.runtime.update_field_count();
        self.runtime.variables.listing(&self.runtime.convert)
    }
}
