//! Skips the preamble, which is the lines above a file's header or first row: those of `--skip-lines`, comments, empty
//! rows and Excel's `sep=` line.
//!
//! The record terminator depends on the line that follows the preamble, so [`Preamble`] finds line ends by itself. It
//! keeps its position, and resumes when more input has arrived.

use super::header::is_empty_row;
use super::separator::{declared_separator, most_frequent_separator};
use crate::config::InputOptions;
use crate::record::Reader;
use crate::record::log::w3c;

#[derive(Default)]
pub struct Preamble {
    /// The skipped text, which is kept only for an edit in place.
    pub text: Option<Vec<u8>>,
    /// How many lines have been skipped.
    lines: usize,
    /// The separator that a `sep=` line names.
    pub declared_separator: Option<u8>,
    /// The last `#Fields:` line.
    pub fields_directive: Option<Vec<u8>>,
    /// How much of the current line is known to hold no line end.
    searched: usize,
}

/// The next unread line.
pub enum NextLine {
    /// The line's length without its line end, and that line end.
    Line(usize, &'static [u8]),
    NeedInput,
    End,
}

impl Preamble {
    pub fn new(keeps_text: bool) -> Preamble {
        Preamble { text: keeps_text.then(Vec::new), ..Preamble::default() }
    }

    /// Creates the state for the lines after one that may have declared the separator.
    pub fn with_separator(declared_separator: Option<u8>) -> Preamble {
        Preamble { declared_separator, ..Preamble::default() }
    }

    /// Consumes the preamble, and returns the first line after it, which stays unread.
    pub fn skip(&mut self, reader: &mut Reader, options: &InputOptions) -> NextLine {
        loop {
            let next = self.peek_line(reader, options);
            let NextLine::Line(len, end) = next else { return next };
            let line = &reader.unread()[..len];
            let format = options.format;
            let declaration = if format.is_csv() && format.has_header() && format.keeps_lines() {
                declared_separator(line)
            } else {
                None
            };
            let is_empty = format.has_names() && format.keeps_lines() && {
                let separator = if format.is_csv() { most_frequent_separator(line) } else { None };
                is_empty_row(line, separator)
            };
            if self.lines >= options.skip_lines && declaration.is_none() && !is_empty && !options.is_comment(line) {
                return next;
            }
            self.declared_separator = self.declared_separator.or(declaration);
            if w3c::field_names(line).is_some() {
                self.fields_directive = Some(line.into());
            }
            self.lines += 1;
            self.searched = 0;
            if let Some(text) = &mut self.text {
                text.extend_from_slice(&reader.unread()[..len + end.len()]);
            }
            reader.skip(len + end.len());
        }
    }

    /// Finds the next line without consuming it. In a format with named fields, a lone CR ends a line too.
    pub fn peek_line(&mut self, reader: &Reader, options: &InputOptions) -> NextLine {
        let unread = reader.unread();
        let other_end = if options.format.has_names() { b'\r' } else { b'\n' };
        let found = memchr::memchr2(b'\n', other_end, &unread[self.searched..]);
        self.searched = found.map_or(unread.len(), |at| self.searched + at);
        let end: &[u8] = match unread[self.searched..] {
            [b'\n', ..] => b"\n",
            [b'\r', b'\n', ..] => b"\r\n",
            [b'\r', b'\r', b'\n', ..] => b"\r\r\n",
            [] | [b'\r'] | [b'\r', b'\r'] if !reader.is_finished() => return NextLine::NeedInput,
            [] if unread.is_empty() => return NextLine::End,
            [] => b"",
            _ => b"\r",
        };
        NextLine::Line(self.searched, end)
    }
}
