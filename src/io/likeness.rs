//! Makes what a program prints for an edited file look like that file: it puts back what the program was not shown,
//! and the line ends that reading took off.

use crate::simd::{Offsets, Quoting, Scanner};

/// Says whether the first line that a program prints is a header of its own, given the row that it was working on.
pub type HeaderTest = Box<dyn Fn(&[u8], &[u8]) -> bool>;

/// What stands before a file's first row.
#[derive(Default)]
pub struct Front {
    /// A byte-order mark, skipped lines and a `sep=` line.
    pub above_header: Vec<u8>,
    pub header: Option<(Vec<u8>, HeaderTest)>,
}

enum Stage {
    /// The front is not known yet. This is what the program has printed meanwhile.
    BeforeFront(Vec<u8>),
    /// The header waits for the program's first line, and so do the rows that were passed over since.
    BeforeFirstLine {
        header: Vec<u8>,
        is_own_header: HeaderTest,
        passed_over: Vec<u8>,
        current_row: Vec<u8>,
    },
    Body,
}

/// Each method appends to `out` what can now be written to the file.
pub struct Likeness {
    stage: Stage,
    line_end: &'static [u8],
    /// In CSV, a line break inside quotes is data.
    quoting: Option<Quoting>,
    /// The last byte that was put back, or else printed.
    last: Last,
}

#[derive(Clone, Copy, PartialEq)]
enum Last {
    Printed(u8),
    /// Text of the file's own, that needs a line end before anything follows it.
    UnendedLine,
}

impl Likeness {
    pub fn new() -> Likeness {
        Likeness { stage: Stage::BeforeFront(Vec::new()), line_end: b"\n", quoting: None, last: Last::Printed(b'\n') }
    }

    pub fn line_end(&self) -> &'static [u8] {
        self.line_end
    }

    /// What a newline stands for from now on.
    pub fn set_line_end(&mut self, line_end: &'static [u8]) {
        self.line_end = line_end;
    }

    pub fn set_front(&mut self, front: Front, quoting: Option<Quoting>, out: &mut Vec<u8>) {
        self.quoting = quoting;
        self.put_back(&front.above_header, out);
        let stage = front.header.map_or(Stage::Body, |(header, is_own_header)| Stage::BeforeFirstLine {
            header,
            is_own_header,
            passed_over: Vec::new(),
            current_row: Vec::new(),
        });
        if let Stage::BeforeFront(printed) = std::mem::replace(&mut self.stage, stage) {
            self.print(&printed, out);
        }
    }

    pub fn awaits_first_line(&self) -> bool {
        matches!(self.stage, Stage::BeforeFirstLine { .. })
    }

    pub fn set_current_row(&mut self, row: &[u8]) {
        if let Stage::BeforeFirstLine { current_row, .. } = &mut self.stage {
            row.clone_into(current_row);
        }
    }

    pub fn print(&mut self, text: &[u8], out: &mut Vec<u8>) {
        let Some(&last) = text.last() else { return };
        if let Stage::BeforeFront(printed) = &mut self.stage {
            return printed.extend_from_slice(text);
        }
        let first_line = text.split(|&byte| byte == b'\n').next().unwrap_or_default();
        if let Stage::BeforeFirstLine { is_own_header, passed_over, current_row, .. } = &mut self.stage
            && !passed_over.is_empty()
            && is_own_header(first_line, current_row)
        {
            // What stood below the file's header stays below the program's.
            let passed_over = std::mem::take(passed_over);
            let (header, rest) = text.split_at(text.len().min(first_line.len() + 1));
            self.print(header, out);
            self.put_back(&passed_over, out);
            return self.print(rest, out);
        }
        self.release(Some(first_line), out);
        if self.last == Last::UnendedLine {
            out.extend_from_slice(self.line_end);
        }
        self.change_line_ends(text, out);
        self.last = Last::Printed(last);
    }

    /// Keeps a row that the program was not shown.
    pub fn pass_over(&mut self, row: &[u8], out: &mut Vec<u8>) {
        match &mut self.stage {
            Stage::BeforeFirstLine { passed_over, .. } => passed_over.extend_from_slice(row),
            _ => self.put_back(row, out),
        }
    }

    /// Gives out all that is held back, given the program's first line if it has printed one.
    pub fn release(&mut self, first_line: Option<&[u8]>, out: &mut Vec<u8>) {
        match std::mem::replace(&mut self.stage, Stage::Body) {
            Stage::BeforeFront(printed) => out.extend(printed),
            Stage::BeforeFirstLine { header, is_own_header, passed_over, current_row } => {
                if !first_line.is_some_and(|line| is_own_header(line, &current_row)) {
                    self.put_back(&header, out);
                }
                self.put_back(&passed_over, out);
            }
            Stage::Body => {}
        }
    }

    fn put_back(&mut self, text: &[u8], out: &mut Vec<u8>) {
        out.extend_from_slice(text);
        match text {
            [] | super::decode::UTF8_MARK => {}
            [.., last @ (b'\n' | b'\r')] => self.last = Last::Printed(*last),
            _ => self.last = Last::UnendedLine,
        }
    }

    fn change_line_ends(&mut self, text: &[u8], out: &mut Vec<u8>) {
        let mut newlines = Offsets::default();
        match &mut self.quoting {
            Some(quoting) => Scanner::detect().unquoted_positions(text, text.len(), b'\n', quoting, 0, &mut newlines),
            None if self.line_end == b"\n" => {}
            None => Scanner::detect().positions(text, b'\n', 0, &mut newlines),
        }
        let mut copied = 0;
        for at in newlines.iter().map(|&at| at as usize) {
            let before = at.checked_sub(1).map_or(self.last, |before| Last::Printed(text[before]));
            if before != Last::Printed(b'\r') {
                out.extend_from_slice(&text[copied..at]);
                out.extend_from_slice(self.line_end);
                copied = at + 1;
            }
        }
        out.extend_from_slice(&text[copied..]);
    }
}
