//! How input is laid out, as far as the options say.

use crate::io::{DecodeOptions, Encoding};
use crate::record::{SplitRule, Splitter, Terminator};
use crate::simd::{Quoting, Strays};

#[derive(Clone, Default)]
pub struct Format {
    pub csv: bool,
    /// The separator of CSV input and output, if one was given.
    pub separator: Option<u8>,
    /// Whether each file's first record names its columns.
    pub header: bool,
    /// Whether each line is a JSON object.
    pub jsonl: bool,
    /// What the lines that are to be dropped start with.
    pub comment: Option<Vec<u8>>,
    /// How many lines to pass over at the start of each operand.
    pub skip_lines: usize,
    pub decoding: DecodeOptions,
    /// Whether to mention a byte-order mark or CRLF, because a person is watching.
    pub hints: bool,
}

impl Format {
    /// The separator of CSV input, unless a header shows another.
    pub fn csv_separator(&self) -> Option<u8> {
        self.csv.then(|| self.separator.unwrap_or(b','))
    }

    pub fn quoting(&self, separator: u8) -> Quoting {
        Quoting::new(separator, if self.header { Strays::LiteralAfterText } else { Strays::Quote })
    }

    /// How records are split, before FS is assigned.
    pub fn rule(&self, csv_separator: Option<u8>) -> SplitRule {
        match csv_separator {
            Some(separator) if self.header => SplitRule::Table(separator),
            Some(separator) => SplitRule::Csv(separator),
            None if self.jsonl => SplitRule::Json,
            None => SplitRule::Blanks,
        }
    }

    /// The splitter for a file whose header has shown its CSV separator. Without one, it is the program's.
    pub fn splitter_for(&self, csv_separator: Option<u8>, programs: &Splitter) -> Splitter {
        match csv_separator {
            Some(_) => Splitter { rule: self.rule(csv_separator), ..programs.clone() },
            None => programs.clone(),
        }
    }

    /// Whether columns have names. Then a byte-order mark, carriage returns and empty rows are dropped.
    pub fn has_names(&self) -> bool {
        self.header || self.jsonl
    }

    pub fn is_comment(&self, line: &[u8]) -> bool {
        self.comment.as_ref().is_some_and(|prefix| line.starts_with(prefix))
    }

    /// What ends a record, before RS is assigned.
    pub fn terminator(&self, csv_separator: Option<u8>, line_end: u8) -> Terminator {
        csv_separator.map_or(Terminator::Byte(line_end), |separator| Terminator::Csv(self.quoting(separator), line_end))
    }

    /// CSV and headers imply that a byte-order mark is not data.
    pub fn effective_decoding(&self) -> DecodeOptions {
        let mut decoding = self.decoding.clone();
        if decoding.encoding == Encoding::Raw && (self.csv || self.has_names()) {
            decoding.encoding = Encoding::FromBom;
        }
        decoding
    }
}
