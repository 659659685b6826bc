//! Turns the options for input and output, in any order and combination, into an input and an output format.
//!
//! Several released options each set one aspect of a format, as `--csv` and `-H` do. A [`FormatBuilder`] validates and
//! collects them, and only [`FormatBuilder::build`] decides which formats they add up to.

use super::input::{InputFormat, InputOptions, RecordKind};
use super::output::{OutputFormat, OutputOptions};
use super::settings::Settings;
use crate::io::Encoding;
use crate::record::csv::Quoter;
use crate::value::escape::{Escapes, unescape};
use crate::value::{Charset, NumberNotation, lossy};

/// One option, named as on the command line. A value that is text has not been validated yet.
#[derive(Clone, Debug)]
pub enum FormatOption {
    Csv,
    Table,
    Jsonl,
    Header,
    KeepHeader,
    Decompress,
    Trim,
    Union,
    CsvOutput(Quoter),
    CsvSeparator(Vec<u8>),
    Comment(Vec<u8>),
    SkipLines(usize),
    NumberFormat(Vec<u8>),
    Encoding(Vec<u8>),
}

#[derive(Default)]
pub struct FormatBuilder {
    reads_csv: bool,
    reads_json: bool,
    reads_header: bool,
    quoter: Option<Quoter>,
    notation: Option<NumberNotation>,
    /// Complete apart from their formats.
    input: InputOptions,
    output: OutputOptions,
}

fn invalid(option: &str, expected: &str, given: &[u8]) -> String {
    format!("--{option} must be {expected}, not {:?}", lossy(given))
}

fn parse_separator(text: &[u8]) -> Result<u8, String> {
    match unescape(text, Charset::Bytes, Escapes::All, |_| {})[..] {
        [byte @ 1..0x80] if !b"\"\r\n".contains(&byte) => Ok(byte),
        _ => Err(invalid("csv-separator", "one ASCII character other than a quote or a line end", text)),
    }
}

fn parse_notation(example: &[u8]) -> Result<NumberNotation, String> {
    NumberNotation::from_example(&lossy(example)).ok_or_else(|| {
        let examples = NumberNotation::EXAMPLES.map(|example| format!("\"{example}\""));
        invalid("number-format", &format!("like one of {}", examples.join(", ")), example)
    })
}

fn parse_encoding(name: &[u8]) -> Result<Encoding, String> {
    Encoding::named(name).ok_or_else(|| invalid("encoding", "auto or a name like windows-1252 or utf-16le", name))
}

impl FormatBuilder {
    /// Records an option. The error says what is wrong with its value.
    pub fn add(&mut self, option: FormatOption) -> Result<(), String> {
        match option {
            FormatOption::Csv => self.reads_csv = true,
            FormatOption::Table => {
                self.reads_csv = true;
                self.input.decoding.decompress = true;
                self.quoter.get_or_insert(Quoter::Plain);
                self.output.follows_input_separator = true;
                self.output.has_header = true;
            }
            FormatOption::Jsonl => {
                self.reads_json = true;
                self.input.decoding.decompress = true;
            }
            FormatOption::Header => self.reads_header = true,
            FormatOption::KeepHeader => self.output.has_header = true,
            FormatOption::Decompress => self.input.decoding.decompress = true,
            FormatOption::Union => self.input.unites_columns = true,
            FormatOption::Trim => self.input.trims = true,
            FormatOption::CsvOutput(quoter) => self.quoter = Some(quoter),
            FormatOption::CsvSeparator(text) => self.input.separator = Some(parse_separator(&text)?),
            FormatOption::Comment(prefix) if prefix.is_empty() => {
                return Err(invalid("comment", "the text that a comment starts with", &prefix));
            }
            FormatOption::Comment(prefix) => self.input.comment = Some(prefix),
            FormatOption::SkipLines(count) => self.input.skip_lines = count,
            FormatOption::NumberFormat(example) => self.notation = Some(parse_notation(&example)?),
            FormatOption::Encoding(name) => self.input.decoding.encoding = parse_encoding(&name)?,
        }
        Ok(())
    }

    fn input_format(&self) -> Result<InputFormat, String> {
        if self.reads_json && (self.reads_csv || self.reads_header) {
            return Err("--jsonl cannot be used with --csv, --table or --header; to write CSV, add --csv-output".into());
        } else if self.reads_json {
            return Ok(InputFormat::JsonLines);
        }
        // The output's header comes from the input's, so `--keep-header` implies `-H`.
        Ok(match (self.reads_csv, self.reads_header || self.output.has_header) {
            (false, false) => InputFormat::Text,
            (false, true) => InputFormat::TextTable,
            (true, false) => InputFormat::Csv,
            (true, true) => InputFormat::CsvTable,
        })
    }

    /// Stores the formats in `settings`. The error names options that conflict.
    pub fn build(self, settings: &mut Settings) -> Result<(), String> {
        let input_format = self.input_format()?;
        if self.input.separator.is_some() && !self.reads_csv && self.quoter.is_none() {
            return Err("--csv-separator needs --csv or --csv-output".into());
        }
        if self.input.trims && input_format.record_kind() != RecordKind::Table {
            return Err("--trim needs a table, as with --table or -H".into());
        }
        if self.input.unites_columns && input_format.record_kind() != RecordKind::Table {
            return Err("--union needs a table, as with --table or -H".into());
        }
        let output_format = match self.quoter {
            Some(quoter) => OutputFormat::Csv { quoter, separator: self.input.separator.unwrap_or(b',') },
            None => OutputFormat::Text,
        };
        settings.input = InputOptions { format: input_format, ..self.input };
        settings.output = OutputOptions { format: output_format, ..self.output };
        settings.notation = self.notation;
        Ok(())
    }
}
