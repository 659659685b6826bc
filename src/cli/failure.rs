//! The command's errors and their exit statuses. As in gawk, the status is 1 for a wrong option or a program that does
//! not compile, and 2 for everything else, which includes the few compile errors that gawk treats as fatal.

use crate::sys::descriptor::StandardStream;
use std::io::Write;

/// A message for standard error, and the exit status that goes with it.
pub struct Failure {
    pub message: String,
    pub status: i32,
}

impl Failure {
    /// An error in the command line.
    pub fn usage(message: impl std::fmt::Display) -> Failure {
        Failure { message: format!("{message}\nrawk --help lists the options"), status: 1 }
    }

    /// Any other error that ends the command.
    pub fn fatal(message: impl std::fmt::Display) -> Failure {
        Failure { message: format!("error: {message}"), status: 2 }
    }
}

/// Writes a message to standard error, after the command's name.
pub fn report(message: &str) {
    // With standard error gone there is nowhere left to report to.
    _ = StandardStream::Error.write_all(format!("rawk: {message}\n").as_bytes());
}
