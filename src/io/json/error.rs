//! The faults of a JSON document, and their positions in its original text.
//!
//! A reader does not know the name of its input. A [`DocumentError`] therefore travels inside an [`io::Error`], and
//! [`describe_read_error`] joins its position to the name.

use crate::simd::Scanner;
use crate::sys::error::reason;
use std::{fmt, io};

/// The place of a byte in the decoded text. Lines and columns count from 1, and a column is a byte.
#[derive(Clone, Copy, Debug)]
pub struct Position {
    line: u64,
    column: u64,
}

impl Position {
    pub const START: Position = Position { line: 1, column: 1 };

    /// The position of the byte after `text`, which starts at this position.
    pub fn after(self, text: &[u8]) -> Position {
        match memchr::memrchr(b'\n', text) {
            Some(last) => Position {
                line: self.line + Scanner::detect().count(text, b'\n') as u64,
                column: (text.len() - last) as u64,
            },
            None => Position { column: self.column + text.len() as u64, ..self },
        }
    }

    /// The position `len` bytes earlier on the same line.
    pub fn before(self, len: usize) -> Position {
        Position { column: self.column - len as u64, ..self }
    }
}

#[derive(Clone, Debug)]
pub struct DocumentError {
    pub position: Position,
    pub message: String,
}

impl fmt::Display for DocumentError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "line {}, column {}: {}", self.position.line, self.position.column, self.message)
    }
}

impl std::error::Error for DocumentError {}

/// The message for a failed read of the input called `name`.
pub fn describe_read_error(name: &str, error: &io::Error) -> String {
    match error.get_ref().and_then(|inner| inner.downcast_ref()) {
        Some(DocumentError { position: Position { line, column }, message }) => {
            format!("{name}:{line}:{column}: {message}")
        }
        None => format!("cannot read {name:?}: {}", reason(error)),
    }
}
