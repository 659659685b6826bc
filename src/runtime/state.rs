//! The subsystems of one run.

use super::builtins::Builtins;
use super::core::Core;
use super::diagnostics::{Counters, Linter};
use super::input::MainInput;
use super::output::Output;
use super::records::Records;
use super::regexes::Regexes;
use super::vars::ForInLoops;
use super::worker::WorkerState;
use crate::bytecode::Program;
use crate::config::Settings;
use crate::io::Host;

/// The VM calls a subsystem directly, and passes it the others that it needs.
pub struct Runtime<'a> {
    pub core: Core<'a>,
    pub records: Records<'a>,
    pub input: MainInput,
    pub output: Output<'a>,
    pub builtins: Builtins,
    pub regexes: Regexes,
    pub loops: ForInLoops,
    pub linter: Linter,
    pub counters: Counters,
    pub worker: WorkerState<'a>,
}

impl<'a> Runtime<'a> {
    pub fn new(program: &'a Program, settings: &'a Settings, host: Host<'a>) -> Runtime<'a> {
        let core = Core::new(program, settings, host);
        let input = MainInput::new(&core);
        Runtime {
            records: Records::new(input.splitter().clone(), &core),
            input,
            output: Output::new(&core),
            builtins: Builtins::default(),
            regexes: Regexes::new(program),
            loops: ForInLoops::default(),
            linter: Linter::new(settings, &core.convert),
            counters: Counters::new(program),
            worker: WorkerState::default(),
            core,
        }
    }
}
