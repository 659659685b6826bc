//! Why running stops early.

use crate::bytecode::{Address, Slot};
use crate::io::{WriteDestination, WriteError};
use crate::record::json::TooLong;
use crate::regex::TooManySteps;
use crate::sys::error::reason;
use crate::value::MAX_STRING;

#[derive(Debug)]
pub enum Stop {
    /// `at` is filled in as the error leaves the dispatch loop.
    Error {
        problem: Problem,
        at: Option<Address>,
        callers: Callers,
    },
    /// An error with its place in the program and the input, ready to show.
    Explained(String),
    /// Nothing reads standard output any more.
    OutputClosed,
    /// The host has ended the run.
    Interrupted,
    Exit,
    Next,
    NextFile,
    /// A parallel worker met something that only a sequential run can deal with.
    Bailout,
}

/// The calls that led to an error, the innermost first.
#[derive(Debug, Default)]
pub struct Callers {
    /// Each with how often it stands in a row, as in a recursion.
    pub nearest: Vec<(Address, usize)>,
    pub further: usize,
}

impl Callers {
    const SHOWN: usize = 8;

    fn add(&mut self, call: Address) {
        let is_full = self.nearest.len() == Callers::SHOWN;
        match self.nearest.last_mut() {
            Some((last, times)) if *last == call && self.further == 0 => *times += 1,
            _ if is_full => self.further += 1,
            _ => self.nearest.push((call, 1)),
        }
    }
}

impl Stop {
    /// Notes an instruction that an error passes: first the one that it came from, and then each call that led there.
    pub fn place(&mut self, address: Address) {
        match self {
            Stop::Error { at: at @ None, .. } => *at = Some(address),
            Stop::Error { callers, .. } => callers.add(address),
            _ => {}
        }
    }

    pub fn placed(mut self: Box<Stop>, address: Address) -> Box<Stop> {
        self.place(address);
        self
    }

    /// What to tell the user about a run that ended this way.
    pub fn into_message(self) -> String {
        match self {
            Stop::Explained(message) => message,
            Stop::OutputClosed => "error: the output was closed".into(),
            Stop::Interrupted => "error: the run was cancelled".into(),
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
        Box::new(Stop::Error { problem, at: None, callers: Callers::default() })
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

impl From<TooLong> for Box<Stop> {
    #[cold]
    fn from(_: TooLong) -> Box<Stop> {
        too_long()
    }
}

impl From<WriteError> for Box<Stop> {
    #[cold]
    fn from(WriteError { destination, error }: WriteError) -> Box<Stop> {
        match destination {
            WriteDestination::Stdout if error.kind() == std::io::ErrorKind::BrokenPipe => Box::new(Stop::OutputClosed),
            WriteDestination::Stdout => format!("cannot write to standard output: {}", reason(&error)).into(),
            WriteDestination::File(name) | WriteDestination::Command(name) => {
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

/// Has a worker hand its chunk back.
pub fn bail_out<T>() -> Fallible<T> {
    Err(Box::new(Stop::Bailout))
}
