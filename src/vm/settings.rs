//! What a run is told besides its program.

use crate::io::{Decoding, Encoding};
use crate::record::Terminator;
use crate::record::csv::Quoter;
use crate::simd::Quoting;
use crate::value::{Origin, Value};
use std::num::NonZero;

/// A variable's value from outside the program: its text, and how that compares.
pub type Assigned = (Vec<u8>, Origin);

#[derive(Clone, Default)]
pub struct Settings {
    /// ARGV: the program's name, then its operands.
    pub arguments: Vec<Vec<u8>>,
    /// Whether an operand like `name=value` is a file's name too.
    pub operands_are_files: bool,
    /// `PROCINFO["argv"]`.
    pub command_line: Vec<Vec<u8>>,
    /// Made before BEGIN.
    pub assignments: Vec<(String, Assigned)>,
    /// No commands, no redirections, and no files but the operands.
    pub sandbox: bool,
    /// Whether input may spell numbers in hexadecimal and octal.
    pub non_decimal_data: bool,
    /// Whether input is CSV.
    pub csv: bool,
    /// The separator of CSV input and output, if one was given.
    pub separator: Option<u8>,
    /// How output is quoted, if it is CSV.
    pub csv_output: Option<Quoter>,
    /// Whether each file's first record names its columns.
    pub header: bool,
    /// How many lines to pass over at the start of each file.
    pub skip_lines: usize,
    pub decoding: Decoding,
    /// Whether to mention a byte-order mark or CRLF in input, because a person is watching.
    pub hints: bool,
    /// How many threads may run the main rules. `None` for one on each core.
    pub jobs: Option<NonZero<usize>>,
    /// A chunk size that makes every file parallel, however small.
    pub chunk_size: Option<NonZero<usize>>,
}

impl Settings {
    /// The separator of CSV input, unless a header shows another.
    pub fn csv_separator(&self) -> Option<u8> {
        self.csv.then(|| self.separator.unwrap_or(b','))
    }

    /// OFS, before it is assigned.
    pub(super) fn output_separator(&self) -> Value {
        Value::text(&[self.csv_output.map_or(b' ', |_| self.separator.unwrap_or(b','))])
    }

    /// What ends a record, before RS is assigned.
    pub(super) fn terminator(&self, csv_separator: Option<u8>, line_end: u8) -> Terminator {
        csv_separator.map_or(Terminator::Byte(line_end), |separator| {
            Terminator::Csv(Quoting::new(separator, self.header), line_end)
        })
    }

    /// CSV and headers imply that a byte-order mark is not data.
    pub(super) fn effective_decoding(&self) -> Decoding {
        match self.decoding.encoding {
            Encoding::Raw if self.csv || self.header => Decoding { encoding: Encoding::Marked, ..self.decoding },
            _ => self.decoding,
        }
    }
}

pub(super) fn to_value((text, origin): &Assigned) -> Value {
    Value::copied(text, *origin)
}
