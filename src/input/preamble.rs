//! Passes over what stands above a file's header or first row: skipped lines, comments, empty rows and a `sep=` line.

use super::header::{declared_separator, detect_separator, is_empty_row};
use crate::config::InputOptions;
use crate::record::Reader;

#[derive(Default)]
pub struct Preamble {
    /// The lines that have been passed over, if an edit in place needs them.
    pub text: Option<Vec<u8>>,
    lines: usize,
    /// The separator that a `sep=` line names.
    pub declared: Option<u8>,
    /// How much of the current line is known to hold no line end.
    searched: usize,
}

/// What the reader is at.
pub enum Ahead {
    /// A line of this length, and what ends it.
    Line(usize, &'static [u8]),
    NeedInput,
    End,
}

impl Preamble {
    pub fn new(keeps_text: bool) -> Preamble {
        Preamble { text: keeps_text.then(Vec::new), ..Preamble::default() }
    }

    /// For the lines after one that may have named the separator.
    pub fn after(declared: Option<u8>) -> Preamble {
        Preamble { declared, ..Preamble::default() }
    }

    /// Passes over lines until the reader is at one that is not part of the preamble.
    pub fn pass(&mut self, reader: &mut Reader, options: &InputOptions) -> Ahead {
        loop {
            let ahead = self.peek_line(reader, options);
            let Ahead::Line(len, end) = ahead else { return ahead };
            let line = &reader.unread()[..len];
            let declares = declared_separator(line).filter(|_| options.format.is_csv() && options.format.has_header());
            let is_empty = options.format.has_names()
                && is_empty_row(line, detect_separator(line).filter(|_| options.format.is_csv()));
            if self.lines >= options.skip_lines && declares.is_none() && !is_empty && !options.is_comment(line) {
                return ahead;
            }
            self.declared = self.declared.or(declares);
            self.lines += 1;
            self.searched = 0;
            if let Some(text) = &mut self.text {
                text.extend_from_slice(&reader.unread()[..len + end.len()]);
            }
            reader.skip(len + end.len());
        }
    }

    /// Where columns have names, a lone CR ends a line too.
    pub fn peek_line(&mut self, reader: &Reader, options: &InputOptions) -> Ahead {
        let unread = reader.unread();
        let end =
            memchr::memchr2(b'\n', if options.format.has_names() { b'\r' } else { b'\n' }, &unread[self.searched..]);
        self.searched = end.map_or(unread.len(), |at| self.searched + at);
        let end: &[u8] = match unread[self.searched..] {
            [b'\n', ..] => b"\n",
            [b'\r', b'\n', ..] => b"\r\n",
            [b'\r', b'\r', b'\n', ..] => b"\r\r\n",
            [] | [b'\r'] | [b'\r', b'\r'] if !reader.is_finished() => return Ahead::NeedInput,
            [] if unread.is_empty() => return Ahead::End,
            [] => b"",
            _ => b"\r",
        };
        Ahead::Line(self.searched, end)
    }
}
