//! The library's one error type: a message for people, and an [`ErrorKind`] for code to match on.

use std::fmt;

/// Why a program did not compile or run. It displays as a message that says what happened and where.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// The stage at which an [`Error`] happened.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The program is not valid.
    Compile,
    /// The program had a run-time error, or reading or writing failed.
    Run,
    /// The output reported a broken pipe.
    OutputClosed,
    /// The run's [`Cancellation`](crate::Cancellation) was cancelled.
    Cancelled,
    /// The run reached its time limit.
    TimedOut,
}

impl Error {
    pub(super) fn new(kind: ErrorKind, message: impl Into<String>) -> Error {
        Error { kind, message: message.into() }
    }

    /// The stage at which the error happened.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
