//! Why running stops early, and how errors and warnings are worded.

use super::Vm;
use crate::bytecode::{Address, Op, Slot, Special};
use crate::io::{WriteError, Written, reason};
use crate::regex::TooManySteps;
use crate::value::{MAX_STRING, lossy};
use std::io::Write;

#[derive(Debug)]
pub enum Stop {
    /// `at` is filled in as the error leaves the dispatch loop.
    Error {
        problem: Problem,
        at: Option<Address>,
    },
    /// An error with its place in the program and the input, ready to show.
    Explained(String),
    /// Nothing reads standard output any more.
    OutputClosed,
    Exit,
    Next,
    NextFile,
    /// A parallel worker met something that only a sequential run can deal with.
    GiveUp,
}

impl Stop {
    /// What to tell the user about a run that ended this way.
    pub fn into_message(self) -> String {
        match self {
            Stop::Explained(message) => message,
            Stop::OutputClosed => "error: the output was closed".into(),
            other => format!("internal error: the run ended with {other:?}"),
        }
    }
}

#[derive(Debug)]
pub enum Problem {
    Message(String),
    /// An array was used as a scalar. The slot is that of the variable, if it is one.
    NotScalar(Option<Slot>),
    NotArray(Option<Slot>),
}

/// The error is boxed so that a result fits in registers.
pub type Fallible<T = ()> = Result<T, Box<Stop>>;

impl From<Problem> for Box<Stop> {
    #[cold]
    fn from(problem: Problem) -> Box<Stop> {
        Box::new(Stop::Error { problem, at: None })
    }
}

impl From<String> for Box<Stop> {
    #[cold]
    fn from(message: String) -> Box<Stop> {
        Problem::Message(message).into()
    }
}

impl From<TooManySteps> for Box<Stop> {
    #[cold]
    fn from(error: TooManySteps) -> Box<Stop> {
        error.to_string().into()
    }
}

impl From<WriteError> for Box<Stop> {
    #[cold]
    fn from(WriteError { place, error }: WriteError) -> Box<Stop> {
        match place {
            Written::Stdout if error.kind() == std::io::ErrorKind::BrokenPipe => Box::new(Stop::OutputClosed),
            Written::Stdout => format!("cannot write to standard output: {}", reason(&error)).into(),
            Written::File(name) | Written::Command(name) => {
                format!("cannot write to {name:?}: {}", reason(&error)).into()
            }
        }
    }
}

#[cold]
pub fn fail<T>(message: impl Into<String>) -> Fallible<T> {
    Err(message.into().into())
}

#[cold]
pub fn too_long() -> Box<Stop> {
    format!("a string would be over the limit of {MAX_STRING} bytes").into()
}

impl Vm<'_> {
    /// The program's line and the input's record, as far as they apply.
    fn describe(&self, at: Option<Address>, severity: &str, message: &str) -> String {
        let is_reading =
            |at: &Address| matches!(self.program.code.ops()[at.index()], Op::NextRecord(_) | Op::NextCandidate(_));
        let line =
            at.filter(|at| !is_reading(at)).map(|at| self.program.sources.locate(self.program.positions[at.index()]));
        let Some(line) = line else { return format!("{severity}: {message}") };
        let (first, rest) = message.split_at(message.find('\n').unwrap_or(message.len()));
        let [file, record] = [Special::Filename, Special::Fnr].map(|special| self.convert.text(self.special(special)));
        let input = format!(" (FILENAME={} FNR={})", lossy(file.bytes()), lossy(record.bytes()));
        format!("{line}: {severity}: {first}{}{rest}", if file.len() > 0 { &input } else { "" })
    }

    pub(super) fn explain(&self, stop: Box<Stop>) -> Box<Stop> {
        let Stop::Error { problem, at } = *stop else { return stop };
        let name = |slot: Option<Slot>| {
            let name = slot.zip(at).and_then(|(slot, at)| self.program.name_of(slot, at));
            name.map_or("this value".into(), |name| format!("`{name}`"))
        };
        let message = match problem {
            Problem::Message(message) => message,
            Problem::NotScalar(slot) => format!("{} is an array, but is used here as a scalar", name(slot)),
            Problem::NotArray(slot) => format!("{} is a scalar, but is used here as an array", name(slot)),
        };
        Box::new(Stop::Explained(self.describe(at, "error", &message)))
    }

    /// Warns about the current instruction.
    pub(super) fn warn(&mut self, message: &str) -> Fallible {
        self.say(&self.describe(Some(self.at), "warning", message))
    }

    /// Writes a line to standard error, after the output so far.
    pub(super) fn say(&mut self, line: &str) -> Fallible {
        if self.journal.is_active() {
            return Err(Box::new(Stop::GiveUp));
        }
        self.streams.flush_stdout()?;
        // With standard error gone there is nowhere left to report to.
        _ = writeln!(self.streams.stderr.buffer, "rawk: {line}").and_then(|()| self.streams.stderr.flush());
        Ok(())
    }
}
