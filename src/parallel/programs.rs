//! The programs that workers run, each compiled when a pool first needs it, so that a short run analyses nothing.

use crate::bytecode::{Program, WorkerProgram};
use crate::compile::{compile_for_first_file, compile_for_loop, compile_for_records};
use crate::jit::CodeCache;
use foldhash::HashMap;
use std::rc::Rc;

/// A worker program, and the JIT code that its pools have compiled.
pub struct CachedProgram {
    pub program: WorkerProgram,
    pub code_cache: CodeCache,
}

/// What a pool runs.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Task {
    Records,
    /// The rules for the first file of a join (`NR == FNR`). Falls back to `Records` if there are none.
    FirstFile,
    /// The body of a loop in END, by its `LoopSite::index`.
    Loop(usize),
}

#[derive(Default)]
pub struct WorkerPrograms {
    /// `None` for a task that must run on one thread.
    compiled: HashMap<Task, Option<Rc<CachedProgram>>>,
}

impl WorkerPrograms {
    pub fn get(&mut self, task: Task, program: &Program) -> Option<Rc<CachedProgram>> {
        if let Some(known) = self.compiled.get(&task) {
            return known.clone();
        }
        let cached = |program| Rc::new(CachedProgram { program, code_cache: CodeCache::default() });
        let compiled = match task {
            Task::Records => compile_for_records(program).ok().map(cached),
            Task::FirstFile => {
                let for_records = self.get(Task::Records, program);
                compile_for_first_file(program, for_records.as_ref().map(|it| &it.program)).map(cached).or(for_records)
            }
            Task::Loop(index) => compile_for_loop(program, index).map(cached),
        };
        self.compiled.insert(task, compiled.clone());
        compiled
    }
}
