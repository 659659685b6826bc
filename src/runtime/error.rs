//! Run-time errors, and the other events that unwind the dispatch loop.
//!
//! Every fallible step returns a [`Fallible`], whose error is a [`Stop`]. `exit`, `next` and a worker's bailout are
//! `Stop`s too, so that `?` unwinds them through function calls. An error starts as a bare [`Problem`]. It collects its
//! address and its [`Callers`] as it unwinds, and is formatted once, at the top, into [`Stop::Explained`].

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
    /// A formatted error message, which includes the source position and the input record.
    Explained(String),
    /// Nothing reads standard output any more.
    OutputClosed,
    /// The host has ended the run.
    Interrupted,
    Exit,
    Next,
    NextFile,
    /// A parallel worker reached an operation that only the main VM can perform.
    Bailout,
}

/// The backtrace of an error: the calls that led to it, innermost first.
#[derive(Debug, Default)]
pub struct Callers {
    /// The innermost call sites. Each has a repeat count, so that a recursion takes one entry.
    pub nearest: Vec<(Address, usize)>,
    /// The number of outer calls that did not fit in `nearest`.
    pub further: usize,
}

impl Callers {
    const SHOWN: usize = 8;

    fn add(&mut self, call: Address) {
        if let Some((last, times)) = self.nearest.last_mut()
            && *last == call
            && self.further == 0
        {
            *times += 1;
        } else if self.nearest.len() == Callers::SHOWN {
            self.further += 1;
        } else {
            self.nearest.push((call, 1));
        }
    }
}

impl Stop {
    /// Records an address as an error unwinds: first the instruction that failed, then each call that led to it.
    pub fn record_address(&mut self, address: Address) {
        match self {
            Stop::Error { at: at @ None, .. } => *at = Some(address),
            Stop::Error { callers, .. } => callers.add(address),
            _ => {}
        }
    }

    pub fn with_address(mut self: Box<Stop>, address: Address) -> Box<Stop> {
        self.record_address(address);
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
    /// An array was used as a scalar. The slot names the variable, and is `None` for an element or a temporary.
    NotScalar(Option<Slot>),
    /// A scalar was used as an array. The slot is as in `NotScalar`.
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

/// Abandons a parallel worker's chunk, which the main VM then runs sequentially.
pub fn bail_out<T>() -> Fallible<T> {
    Err(Box::new(Stop::Bailout))
}
