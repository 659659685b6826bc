//! The types that a `RowReader` exchanges with its caller: the [`InputRole`] that it is opened in, and the [`Step`]s
//! that it returns.

use super::header::Header;
use crate::config::InputFormat;
use crate::regex::Span;

/// How the program uses an input, which decides what is dropped from it.
#[derive(Clone, Copy, PartialEq)]
pub enum InputRole {
    /// The main input. Only this has a preamble, and a header that is not also returned as a row.
    Main,
    /// The main input while it is edited in place. Dropped text is returned too, so that the edit can keep it.
    EditedMain,
    /// `getline < file`
    File,
    /// `command | getline`, or a coprocess. Nothing is dropped from a command's output.
    Command,
}

/// The result of one call of `RowReader::next`.
pub enum Step {
    /// A row, as its span in `RowReader::contents`.
    Row(Span),
    /// The caller must fill the input's buffer, and then call again.
    NeedInput,
    End,
    /// A file argument's preamble and header have been read. This precedes its first row.
    Start(FileStart),
    /// A `#Fields:` line among the rows of the main input names the columns of the rows after it.
    Header(Box<Header>),
    /// In an edit in place: the text of a dropped record or comment, with its line end.
    Skipped(Vec<u8>),
    /// A line for standard error.
    Warning(String),
}

/// The text that precedes a file argument's first row.
#[derive(Clone, Default)]
pub struct FileStart {
    /// The file's format, which under `--from auto` has been detected.
    pub format: InputFormat,
    /// A byte-order mark, skipped lines and a `sep=` line, as they are in the file.
    pub preamble: Vec<u8>,
    /// The header row as it is in the file, which in a log is empty, and the column names.
    pub header: Option<(Vec<u8>, Header)>,
    /// The CSV separator, in a file with a header.
    pub separator: Option<u8>,
}
