//! Runs a [`Program`].
//!
//! A [`Vm`] holds all the state of one run. `dispatch` is its loop, with the frequent instructions inline; `rare`
//! takes the others to the modules that do their work. The value stack belongs to the loop alone.

mod builtins;
mod dispatch;
mod editing;
mod header;
mod journal;
mod main_input;
mod places;
mod print;
mod rare;
mod redirect;
mod settings;
mod specials;
mod stop;

pub use journal::{Journal, Ledger};
pub use main_input::{MainInput, assigned, split_assignment};
pub use settings::Settings;
pub use stop::{Fallible, Stop};

use crate::bytecode::{Address, Initial, Program, Routine, Special};
use crate::io::{Host, Streams};
use crate::record::{Record, Rule, Splitter, Terminator};
use crate::regex::{self, SharedRegex};
use crate::syntax::Language;
use crate::syntax::ast::Phase;
use crate::value::{CharIndex, Converter, NumberFormat, NumberSyntax, Origin, Value};
use std::rc::Rc;

/// Takes over part of the current input file, between two records. The parallel runner is one.
pub type Accelerator = fn(&mut Vm) -> Fallible;

/// A regex constant, or the pattern that a dynamic site used last.
#[derive(Default)]
struct Site {
    pattern: Value,
    regex: Option<SharedRegex>,
}

pub struct Vm<'a> {
    pub program: &'a Program,
    pub settings: &'a Settings,
    /// Variables and constants, by slot. Never resized, because the dispatch loop points into it.
    globals: Vec<Value>,
    pub convert: Converter,
    /// OFMT.
    output_format: NumberFormat,
    /// How output is quoted, if it is CSV.
    quoter: Option<crate::record::csv::Quoter>,
    has_assigned_ofs: bool,
    record: Record,
    /// What FS, FPAT or FIELDWIDTHS, whichever was assigned last, says.
    splitter: Splitter,
    /// Which of those that was.
    splitting_by: Special,
    /// What RS says.
    pub terminator: Terminator,
    pub input: MainInput<'a>,
    pub streams: Streams<'a>,
    sites: Vec<Site>,
    regex_cache: regex::Cache,
    chars: CharIndex,
    /// The keys that each unfinished `for (k in a)` has yet to visit.
    loops: Vec<std::vec::IntoIter<Value>>,
    phase: Phase,
    /// The instruction to name in a warning.
    at: Address,
    /// How many dispatch loops are running, one within another.
    nesting: usize,
    spare_stacks: Vec<Vec<Value>>,
    scratch: builtins::Scratch,
    random: builtins::Random,
    status: i32,
    /// What a parallel worker has accumulated. Empty in any other VM.
    pub journal: Journal<'a>,
    pub accelerator: Option<Accelerator>,
}

impl<'a> Vm<'a> {
    pub fn new(program: &'a Program, settings: &'a Settings, host: Host<'a>) -> Vm<'a> {
        let charset = program.regex_options.charset;
        let text = |symbol, origin| Value::copied(&program.interner.bytes(symbol), origin);
        let globals = program.code.globals().iter().map(|initial| match *initial {
            Initial::Variable(_) | Initial::Hidden => Value::UNTYPED,
            Initial::Number(number) => Value::number(number),
            Initial::Text(symbol) => text(symbol, Origin::Program),
            Initial::TypedRegex(symbol) => text(symbol, Origin::Regex),
            Initial::Unassigned => Value::UNASSIGNED,
        });
        let constant =
            |regex: &Option<regex::Regex>| Site { regex: regex.clone().map(|r| Rc::new(r.into())), ..Site::default() };
        let splitter =
            Splitter { rule: settings.csv_separator().map_or(Rule::Blanks, Rule::Csv), ignore_case: false, charset };
        let mut vm = Vm {
            program,
            settings,
            globals: globals.collect(),
            convert: Converter::new(charset),
            output_format: NumberFormat::default(),
            quoter: settings.csv_output,
            has_assigned_ofs: false,
            record: Record::new(splitter.clone()),
            splitter,
            splitting_by: Special::Fs,
            terminator: settings.terminator(settings.csv_separator(), b'\n'),
            input: MainInput::default(),
            streams: Streams::new(host),
            sites: program.regexes.iter().map(constant).collect(),
            regex_cache: regex::Cache::new(program.regex_options),
            chars: CharIndex::default(),
            loops: Vec::new(),
            phase: Phase::Begin,
            at: Address(0),
            nesting: 0,
            spare_stacks: Vec::new(),
            scratch: builtins::Scratch::default(),
            random: builtins::Random::default(),
            status: 0,
            journal: Journal::default(),
            accelerator: None,
        };
        vm.record.fields_used = program.fields_used;
        vm.convert.watch_separators.set(settings.header);
        vm.convert.syntax = match program.language {
            _ if settings.non_decimal_data => NumberSyntax::NonDecimal,
            Language::Posix => NumberSyntax::Strtod,
            _ => NumberSyntax::Decimal,
        };
        vm.initialize_specials();
        vm
    }

    pub fn globals(&mut self) -> &mut [Value] {
        &mut self.globals
    }

    /// Runs the whole program, and closes what it opened. Returns the exit status.
    pub fn run_program(&mut self) -> Fallible<i32> {
        let ran = self.run_phases();
        let ran = ran.and_then(|()| self.end_edit()).map_err(|stop| self.explain(stop));
        let closed = self.close_all().map_err(|stop| self.explain(stop));
        ran.and(closed).map(|()| self.status)
    }

    fn run_phases(&mut self) -> Fallible {
        for (name, value) in &self.settings.assignments {
            self.assign_by_name(name, value)?;
        }
        let until_exit =
            |result: Fallible| result.or_else(|stop| if matches!(*stop, Stop::Exit) { Ok(()) } else { Err(stop) });
        let begun = self.run_phase(Phase::Begin);
        until_exit(begun.and_then(|()| self.program.phase(Phase::Main).map_or(Ok(()), |main| self.run_main(main))))?;
        self.report_misread_number()?;
        self.end_edit()?;
        until_exit(self.run_phase(Phase::End))?;
        self.report_misread_number()
    }

    fn run_phase(&mut self, phase: Phase) -> Fallible {
        let Some(routine) = self.program.phase(phase) else { return Ok(()) };
        let outer = std::mem::replace(&mut self.phase, phase);
        let ran = self.run(routine.0, &[]);
        self.phase = outer;
        ran.map(drop)
    }

    /// Runs the main rules until the input ends.
    pub fn run_main(&mut self, main: Routine) -> Fallible {
        self.phase = Phase::Main;
        loop {
            match self.run(main.0, &[]) {
                Err(stop) if matches!(*stop, Stop::Next) => {}
                Err(stop) if matches!(*stop, Stop::NextFile) => self.finish_file()?,
                result => return result.map(drop),
            }
        }
    }
}
