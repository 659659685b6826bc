//! Formats errors and warnings with their source position and the current input record.
//!
//! The code that detects a problem does not know which instruction is running. It returns a bare error or queues a
//! message in [`Warnings`], and the VM supplies the address afterwards.

use crate::bytecode::{Address, Op, Program, Slot, Special};
use crate::runtime::error::{Callers, Problem, Stop};
use crate::runtime::vars::Variables;
use crate::value::{Converter, lossy};

/// The warnings that the current instruction has raised. The VM prints them, with its position, when it finishes.
#[derive(Default)]
pub struct Warnings(Vec<String>);

impl Warnings {
    pub fn add(&mut self, message: impl Into<String>) {
        self.0.push(message.into());
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn take(&mut self) -> Vec<String> {
        std::mem::take(&mut self.0)
    }
}

/// Whether an instruction is the loop over the records, which has no source position.
fn is_record_loop(program: &Program, at: Address) -> bool {
    matches!(program.code.ops()[at.index()], Op::NextRecord(_) | Op::NextCandidate(_))
}

/// The source line of an error with a caret, and the calls that led to it.
fn trace(at: Address, callers: &Callers, program: &Program) -> String {
    let mut text = format!("\n{}", program.sources.excerpt_at(program.code.position(at)));
    let mut inner = at;
    for &(call, times) in callers.nearest.iter().filter(|(call, _)| !is_record_loop(program, *call)) {
        let name = &program.code.routines()[program.code.routine_at(inner).index()].name;
        text += &format!("\n  in {name}, called at {}", program.sources.file_and_line(program.code.position(call)));
        if times > 1 {
            text += &format!(", {times} times over");
        }
        inner = call;
    }
    if callers.further > 0 {
        text += &format!("\n  and so on, through {} more calls", callers.further);
    }
    text
}

/// Formats a message with its source line, if `at` has one, and with FILENAME and FNR, if a file is being read.
pub fn describe(
    at: Option<Address>,
    severity: &str,
    message: &str,
    variables: &Variables,
    convert: &Converter,
) -> String {
    let program = variables.program();
    let Some(at) = at.filter(|&at| !is_record_loop(program, at)) else { return format!("{severity}: {message}") };
    let line = program.sources.file_and_line(program.code.position(at));
    let (first, rest) = message.split_at(message.find('\n').unwrap_or(message.len()));
    let file = variables.text(Special::Filename, convert);
    let record = variables.text(Special::Fnr, convert);
    let input = format!(" (FILENAME={} FNR={})", lossy(file.bytes()), lossy(record.bytes()));
    format!("{line}: {severity}: {first}{}{rest}", if file.len() > 0 { &input } else { "" })
}

/// Formats a [`Stop::Error`] into a [`Stop::Explained`]. Any other stop is returned unchanged.
pub fn explain(stop: Box<Stop>, variables: &Variables, convert: &Converter) -> Box<Stop> {
    let Stop::Error { problem, at, callers } = *stop else { return stop };
    let name = |slot: Option<Slot>| {
        let name = slot.zip(at).and_then(|(slot, at)| variables.program().name_of(slot, at));
        name.map_or("this value".into(), |name| format!("`{name}`"))
    };
    let message = match problem {
        Problem::Message(message) => message,
        Problem::NotScalar(slot) => format!("{} is an array, but is used here as a scalar", name(slot)),
        Problem::NotArray(slot) => format!("{} is a scalar, but is used here as an array", name(slot)),
    };
    let program = variables.program();
    let mut text = describe(at, "error", &message, variables, convert);
    if let Some(at) = at
        && !is_record_loop(program, at)
    {
        text += &trace(at, &callers, program);
    }
    Box::new(Stop::Explained(text))
}
