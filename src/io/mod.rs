//! Where bytes come from and go to.
//!
//! An [`Input`] feeds a record reader from a file, a pipe or the host, decompressing and decoding as asked. An
//! [`Output`] is a buffer in front of a sink. [`Streams`] holds standard output and everything that a program has
//! opened by name.

mod decode;
mod decompress;
mod in_place;
mod input;
mod output;
mod process;
mod streams;
pub mod sys;

pub use decode::{Decoding, Encoding};
pub use input::{Input, Stdin};
pub use output::{Output, WriteError};
pub use process::Shell;
pub use streams::{Half, Host, StreamId, Streams};

/// How a name is used in a redirection.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Channel {
    /// `print > file`
    WriteFile,
    /// `print >> file`
    AppendFile,
    /// `print | command`
    WriteCommand,
    /// `getline < file`
    ReadFile,
    /// `command | getline`
    ReadCommand,
    /// `|&`, in either direction.
    Coprocess,
}

/// The system's words for an error, without its number.
pub fn reason(error: &std::io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or_default().into()
}
