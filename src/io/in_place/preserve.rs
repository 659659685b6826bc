//! Preserves the format of a file that is edited in place.
//!
//! Reading hides parts of a file from the program: a byte-order mark, skipped lines, the header, comments, and the CR
//! of each CRLF. A [`FormatPreserver`] writes those back around the program's output, so that a program that prints
//! every record leaves the file unchanged. The original header is dropped if the program prints a header of its own,
//! so it is held until the program's first line shows which case applies.

use crate::io::codec::UTF8_BOM;
use crate::simd::{Offsets, QuoteState, Scanner};

/// Takes the first line that a program prints and the row that it was then reading. True if that line is a header.
pub type HeaderTest = Box<dyn Fn(&[u8], &[u8]) -> bool>;

/// The text before a file's first row.
#[derive(Default)]
pub struct LeadingText {
    /// A byte-order mark, skipped lines and a `sep=` line.
    pub above_header: Vec<u8>,
    /// The header line, and the test for whether the program has printed its own.
    pub header: Option<(Vec<u8>, HeaderTest)>,
}

enum State {
    /// The leading text has not been read yet. The program's output so far is buffered here.
    BeforeLeadingText(Vec<u8>),
    /// The program has printed nothing yet. The header is held back, and so are the rows skipped after it.
    BeforeFirstLine { header: Vec<u8>, is_own_header: HeaderTest, skipped_rows: Vec<u8>, current_row: Vec<u8> },
    /// Nothing is held back.
    Body,
}

/// Merges a program's output with the hidden parts of its input. Methods append to `out` what can now be written.
pub struct FormatPreserver {
    state: State,
    line_end: &'static [u8],
    /// The quote state of CSV output, in which a newline inside quotes is data and is not converted.
    quoting: Option<QuoteState>,
    tail: Tail,
}

/// How the text written so far ends.
#[derive(Clone, Copy, PartialEq)]
enum Tail {
    Byte(u8),
    /// Original text with no line end. It needs one before anything follows it.
    UnterminatedLine,
}

impl FormatPreserver {
    pub fn new() -> FormatPreserver {
        FormatPreserver {
            state: State::BeforeLeadingText(Vec::new()),
            line_end: b"\n",
            quoting: None,
            tail: Tail::Byte(b'\n'),
        }
    }

    pub fn line_end(&self) -> &'static [u8] {
        self.line_end
    }

    /// Sets the line end that replaces each newline printed from now on.
    pub fn set_line_end(&mut self, line_end: &'static [u8]) {
        self.line_end = line_end;
    }

    /// Supplies the leading text once it has been read, and then handles the output that was waiting for it.
    pub fn set_leading_text(&mut self, front: LeadingText, quoting: Option<QuoteState>, out: &mut Vec<u8>) {
        self.quoting = quoting;
        self.write_original(&front.above_header, out);
        let state = match front.header {
            Some((header, is_own_header)) => {
                State::BeforeFirstLine { header, is_own_header, skipped_rows: Vec::new(), current_row: Vec::new() }
            }
            None => State::Body,
        };
        if let State::BeforeLeadingText(printed) = std::mem::replace(&mut self.state, state) {
            self.print(&printed, out);
        }
    }

    pub fn awaits_first_line(&self) -> bool {
        matches!(self.state, State::BeforeFirstLine { .. })
    }

    /// Records the row that the program is reading, for the [`HeaderTest`].
    pub fn set_current_row(&mut self, row: &[u8]) {
        if let State::BeforeFirstLine { current_row, .. } = &mut self.state {
            row.clone_into(current_row);
        }
    }

    /// Adds text that the program printed.
    pub fn print(&mut self, text: &[u8], out: &mut Vec<u8>) {
        let Some(&last) = text.last() else { return };
        if let State::BeforeLeadingText(printed) = &mut self.state {
            return printed.extend_from_slice(text);
        }
        let first_line = text.split(|&byte| byte == b'\n').next().unwrap_or_default();
        if let State::BeforeFirstLine { is_own_header, skipped_rows, current_row, .. } = &mut self.state
            && !skipped_rows.is_empty()
            && is_own_header(first_line, current_row)
        {
            // The rows skipped after the original header go after the program's header.
            let skipped_rows = std::mem::take(skipped_rows);
            let (header, rest) = text.split_at(text.len().min(first_line.len() + 1));
            self.print(header, out);
            self.write_original(&skipped_rows, out);
            return self.print(rest, out);
        }
        self.flush_pending(Some(first_line), out);
        if self.tail == Tail::UnterminatedLine {
            out.extend_from_slice(self.line_end);
        }
        self.convert_line_ends(text, out);
        self.tail = Tail::Byte(last);
    }

    /// Adds a row that was hidden from the program, such as a comment.
    pub fn add_skipped_row(&mut self, row: &[u8], out: &mut Vec<u8>) {
        match &mut self.state {
            State::BeforeFirstLine { skipped_rows, .. } => skipped_rows.extend_from_slice(row),
            State::BeforeLeadingText(_) | State::Body => self.write_original(row, out),
        }
    }

    /// Writes all that is held back. `first_line` is the program's first line, if it has printed one.
    pub fn flush_pending(&mut self, first_line: Option<&[u8]>, out: &mut Vec<u8>) {
        match std::mem::replace(&mut self.state, State::Body) {
            State::BeforeLeadingText(printed) => out.extend(printed),
            State::BeforeFirstLine { header, is_own_header, skipped_rows, current_row } => {
                if !first_line.is_some_and(|line| is_own_header(line, &current_row)) {
                    self.write_original(&header, out);
                }
                self.write_original(&skipped_rows, out);
            }
            State::Body => {}
        }
    }

    /// Writes text from the original file, whose line ends need no conversion.
    fn write_original(&mut self, text: &[u8], out: &mut Vec<u8>) {
        out.extend_from_slice(text);
        match text {
            [] | UTF8_BOM => {}
            [.., last @ (b'\n' | b'\r')] => self.tail = Tail::Byte(*last),
            _ => self.tail = Tail::UnterminatedLine,
        }
    }

    /// Writes `text` with the file's line end for each newline, except a newline that is quoted or follows a CR.
    fn convert_line_ends(&mut self, text: &[u8], out: &mut Vec<u8>) {
        let mut newlines = Offsets::default();
        match &mut self.quoting {
            Some(quoting) => Scanner::detect().unquoted_positions(text, text.len(), b'\n', quoting, 0, &mut newlines),
            None if self.line_end == b"\n" => {}
            None => Scanner::detect().positions(text, b'\n', 0, &mut newlines),
        }
        let mut copied = 0;
        for at in newlines.iter().map(|&at| at as usize) {
            let before = if at == 0 { self.tail } else { Tail::Byte(text[at - 1]) };
            if before != Tail::Byte(b'\r') {
                out.extend_from_slice(&text[copied..at]);
                out.extend_from_slice(self.line_end);
                copied = at + 1;
            }
        }
        out.extend_from_slice(&text[copied..]);
    }
}
