//! The format of the input, and the options that refine it.
//!
//! Other code never compares an [`InputFormat`] with a variant. It asks one of the properties here, each of which is an
//! exhaustive match, so a new format does not compile until it has answered all of them.

use crate::io::{BinaryTable, DecodeOptions, Encoding};
use crate::record::log::LogFormat;
use crate::record::{SplitRule, Splitter, Terminator};
use crate::simd::{QuoteState, Strays};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum InputFormat {
    /// Records by RS and fields by FS.
    #[default]
    Text,
    /// Text whose first record names the columns (`-H`).
    TextTable,
    /// CSV as gawk reads it (`--csv`).
    Csv,
    /// CSV whose first row names the columns. Its quoting is lenient, and its separator is detected.
    CsvTable,
    /// Tab-separated values whose first row names the columns. There are no quotes or escapes.
    Tsv,
    /// One JSON object a line.
    JsonLines,
    /// JSON documents in any layout, which are converted to JSON Lines as they are read.
    Json,
    /// The lines of a log.
    Log(LogFormat),
    /// Parquet or a workbook, which is converted to CSV with a header and column types as it is read.
    Binary(BinaryTable),
}

/// What a record is to the program, which decides what `@"name"` and an assignment to a field mean.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RecordKind {
    /// Fields that have only numbers.
    Text,
    /// A row whose columns are named by its file's header, or in logfmt by its own keys.
    Table,
    /// A JSON object, whose members are its fields.
    Json,
}

impl InputFormat {
    #[inline(always)]
    pub fn record_kind(self) -> RecordKind {
        match self {
            InputFormat::Text | InputFormat::Csv => RecordKind::Text,
            InputFormat::TextTable
            | InputFormat::CsvTable
            | InputFormat::Tsv
            | InputFormat::Log(_)
            | InputFormat::Binary(_) => RecordKind::Table,
            InputFormat::JsonLines | InputFormat::Json => RecordKind::Json,
        }
    }

    /// Whether fields may be quoted, so that a record can span lines.
    #[inline(always)]
    pub fn is_csv(self) -> bool {
        match self {
            InputFormat::Csv | InputFormat::CsvTable | InputFormat::Binary(_) => true,
            InputFormat::Text
            | InputFormat::TextTable
            | InputFormat::Tsv
            | InputFormat::JsonLines
            | InputFormat::Json
            | InputFormat::Log(_) => false,
        }
    }

    /// Whether each file's first record names its columns.
    #[inline(always)]
    pub fn has_header(self) -> bool {
        match self {
            InputFormat::TextTable | InputFormat::CsvTable | InputFormat::Tsv | InputFormat::Binary(_) => true,
            InputFormat::Text | InputFormat::Csv | InputFormat::JsonLines | InputFormat::Json | InputFormat::Log(_) => {
                false
            }
        }
    }

    /// Whether each line names its own fields, so that there is no header and a missing name is no error.
    #[inline(always)]
    pub fn has_keys(self) -> bool {
        self == InputFormat::Log(LogFormat::Logfmt)
    }

    /// Whether fields have names. A byte-order mark, carriage returns and empty rows are then dropped.
    #[inline(always)]
    pub fn has_names(self) -> bool {
        match self.record_kind() {
            RecordKind::Table | RecordKind::Json => true,
            RecordKind::Text => false,
        }
    }

    /// Whether the lines that the record reader sees are the file's. If not, each is a record, and messages say so.
    pub fn keeps_lines(self) -> bool {
        match self {
            InputFormat::Text
            | InputFormat::TextTable
            | InputFormat::Csv
            | InputFormat::CsvTable
            | InputFormat::Tsv
            | InputFormat::JsonLines
            | InputFormat::Log(_) => true,
            InputFormat::Json | InputFormat::Binary(_) => false,
        }
    }

    /// The warning for an assignment to `variable`, which is FS, RS, FPAT or FIELDWIDTHS. `None` if the format uses
    /// them.
    pub fn ignored_separator_warning(self, variable: &str) -> Option<String> {
        match self {
            InputFormat::Text | InputFormat::TextTable => None,
            InputFormat::Csv | InputFormat::CsvTable => {
                Some(format!("{variable} has no effect with --csv; --csv-separator sets the separator"))
            }
            InputFormat::Tsv => Some(format!("{variable} does not cut up input with --from tsv")),
            InputFormat::JsonLines => Some(format!("{variable} does not cut up input with --jsonl")),
            InputFormat::Json => Some(format!("{variable} does not cut up input with --from json")),
            InputFormat::Binary(_) => Some(format!("{variable} does not cut up a Parquet file or a workbook")),
            InputFormat::Log(log) => Some(format!("{variable} does not cut up input with --from {}", log.name())),
        }
    }

    /// The option that reads this format, for advice about a file that was taken for a table.
    pub fn option(self) -> Option<String> {
        match self {
            InputFormat::Text
            | InputFormat::TextTable
            | InputFormat::Csv
            | InputFormat::CsvTable
            | InputFormat::Tsv
            | InputFormat::Binary(_) => None,
            InputFormat::JsonLines => Some("--from jsonl".into()),
            InputFormat::Json => Some("--from json".into()),
            InputFormat::Log(log) => Some(format!("--from {}", log.name())),
        }
    }

    /// Whether FS, RS, FPAT and FIELDWIDTHS divide the input.
    pub fn uses_separator_variables(self) -> bool {
        match self {
            InputFormat::Text | InputFormat::TextTable => true,
            InputFormat::Csv
            | InputFormat::CsvTable
            | InputFormat::Binary(_)
            | InputFormat::Tsv
            | InputFormat::JsonLines
            | InputFormat::Json
            | InputFormat::Log(_) => false,
        }
    }
}

#[derive(Clone, Default)]
pub struct InputOptions {
    pub format: InputFormat,
    /// The separator of CSV input, if one was given.
    pub separator: Option<u8>,
    /// The prefix of the lines to drop.
    pub comment: Option<Vec<u8>>,
    /// How many lines to skip at the start of each file argument.
    pub skip_lines: usize,
    /// Whether spaces around cells are dropped (`--trim`).
    pub trims: bool,
    /// Whether each file gets the columns of all the files (`--union`).
    pub unites_columns: bool,
    pub decoding: DecodeOptions,
    /// Whether to mention a byte-order mark or CRLF that stays in the data, because standard error is a terminal.
    pub hints: bool,
    /// Whether a changed row is rebuilt in the format that it was read in, until the program assigns OFS.
    pub keeps_format: bool,
    /// If each file's format is detected, as under `--from auto`: the options for each format that it may have. The
    /// other fields then apply only until a file's first bytes have been read.
    pub alternatives: Vec<InputOptions>,
    /// If Parquet files and workbooks are recognised by their contents: the options for each of the two.
    pub binary_alternatives: Vec<InputOptions>,
}

impl InputOptions {
    /// The options for a file that has been found to have `format`.
    pub fn for_format(&self, format: InputFormat) -> &InputOptions {
        self.alternatives
            .iter()
            .chain(&self.binary_alternatives)
            .find(|options| options.format == format)
            .unwrap_or(self)
    }

    /// The separator of CSV input, unless a header shows another.
    pub fn csv_separator(&self) -> Option<u8> {
        self.format.is_csv().then(|| self.separator.unwrap_or(b','))
    }

    pub fn quoting(&self, separator: u8) -> QuoteState {
        QuoteState::new(separator, if self.format.has_header() { Strays::LiteralAfterText } else { Strays::Quote })
    }

    /// How records are split until FS is assigned. `detected` is the CSV separator that a header has shown, if any.
    pub fn split_rule(&self, detected: Option<u8>) -> SplitRule {
        let separator = detected.or(self.separator).unwrap_or(b',');
        match self.format {
            InputFormat::Text | InputFormat::TextTable => SplitRule::Blanks,
            InputFormat::Csv => SplitRule::Csv(separator),
            InputFormat::CsvTable | InputFormat::Binary(_) => SplitRule::Table(separator),
            InputFormat::Tsv => SplitRule::Byte(b'\t'),
            InputFormat::JsonLines | InputFormat::Json => SplitRule::Json,
            InputFormat::Log(log) => SplitRule::Log(log),
        }
    }

    /// The splitter for a file, given the CSV separator that its header has shown. Where neither the format nor the
    /// header decides, it is the program's.
    pub fn splitter_for(&self, csv_separator: Option<u8>, programs: &Splitter) -> Splitter {
        let has_no_separator = self.format.is_csv() && csv_separator.is_none();
        let is_open =
            self.format.uses_separator_variables() || (has_no_separator && programs.rule.csv_separator().is_some());
        if is_open { programs.clone() } else { Splitter { rule: self.split_rule(csv_separator), ..programs.clone() } }
    }

    pub fn is_comment(&self, line: &[u8]) -> bool {
        self.comment.as_ref().is_some_and(|prefix| line.starts_with(prefix))
    }

    /// What ends a record until RS is assigned.
    pub fn terminator(&self, csv_separator: Option<u8>, line_end: u8) -> Terminator {
        use InputFormat::*;
        match (self.format, csv_separator) {
            (Csv | CsvTable | Binary(_), Some(separator)) => Terminator::Csv(self.quoting(separator), line_end),
            (Csv | CsvTable | Binary(_), None) | (Text | TextTable | Tsv | JsonLines | Json | Log(_), _) => {
                Terminator::Byte(line_end)
            }
        }
    }

    /// The decoding to apply. CSV and named fields imply that a byte-order mark is not data.
    pub fn effective_decoding(&self) -> DecodeOptions {
        let mut decoding = self.decoding.clone();
        if decoding.encoding == Encoding::Raw && (self.format.is_csv() || self.format.has_names()) {
            decoding.encoding = Encoding::FromBom;
        }
        decoding
    }
}
