//! How input is laid out, as far as the options say.

use crate::io::{Decoding, Encoding};
use crate::record::Terminator;
use crate::simd::{Quoting, Strays};

#[derive(Clone, Default)]
pub struct Format {
    pub csv: bool,
    /// The separator of CSV input and output, if one was given.
    pub separator: Option<u8>,
    /// Whether each file's first record names its columns.
    pub header: bool,
    /// How many lines to pass over at the start of each operand.
    pub skip_lines: usize,
    pub decoding: Decoding,
    /// Whether to mention a byte-order mark or CRLF, because a person is watching.
    pub hints: bool,
}

impl Format {
    /// The separator of CSV input, unless a header shows another.
    pub fn csv_separator(&self) -> Option<u8> {
        self.csv.then(|| self.separator.unwrap_or(b','))
    }

    pub fn quoting(&self, separator: u8) -> Quoting {
        Quoting::new(separator, if self.header { Strays::Literal } else { Strays::Quote })
    }

    /// What ends a record, before RS is assigned.
    pub fn terminator(&self, csv_separator: Option<u8>, line_end: u8) -> Terminator {
        csv_separator.map_or(Terminator::Byte(line_end), |separator| Terminator::Csv(self.quoting(separator), line_end))
    }

    /// CSV and headers imply that a byte-order mark is not data.
    pub fn effective_decoding(&self) -> Decoding {
        match self.decoding.encoding {
            Encoding::Raw if self.csv || self.header => Decoding { encoding: Encoding::Marked, ..self.decoding },
            _ => self.decoding,
        }
    }
}
