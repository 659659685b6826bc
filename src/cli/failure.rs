//! How the command tells of what went wrong.

use crate::sys::descriptor::StandardStream;
use std::io::Write;

/// A message for standard error, and the exit status that goes with it.
pub struct Failure(pub String, pub i32);

impl Failure {
    /// As in gawk: 1 for a program that does not compile or a wrong option, and 2 for everything else.
    pub fn usage(message: impl std::fmt::Display) -> Failure {
        Failure(format!("{message}\nrawk --help lists the options"), 1)
    }

    pub fn fatal(message: impl std::fmt::Display) -> Failure {
        Failure(format!("error: {message}"), 2)
    }
}

pub fn report(message: &str) {
    // With standard error gone there is nowhere left to report to.
    _ = StandardStream::Error.write_all(format!("rawk: {message}\n").as_bytes());
}
