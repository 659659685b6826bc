//! Turns the options for input and output, in any order and combination, into an input and an output format.
//!
//! Several released options each set one aspect of a format, as `--csv` and `-H` do. A [`FormatBuilder`] validates and
//! collects them, and only [`FormatBuilder::build`] decides which formats they add up to.

use super::input::{InputFormat, InputOptions, RecordKind};
use super::output::{DocumentFormat, OutputFormat, OutputOptions, SortKey};
use super::settings::Settings;
use crate::io::{BinaryTable, Encoding, Selection, SheetOptions, TableOptions};
use crate::record::csv::Quoter;
use crate::record::log::{LogFormat, w3c};
use crate::value::escape::{Escapes, unescape};
use crate::value::{Charset, NumberNotation, lossy};

/// One option, named as on the command line. A value that is text has not been validated yet.
#[derive(Clone, Debug)]
pub enum FormatOption {
    From(Vec<u8>),
    Each(Vec<u8>),
    Sheet(Vec<u8>),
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
    To(Vec<u8>),
    Sort(Vec<u8>),
    Limit(usize),
    Describe,
}

/// The name under which `--from` detects each file's format.
const AUTO: &str = "auto";

const PARQUET: InputFormat = InputFormat::Binary(BinaryTable::Parquet);
const WORKBOOK: InputFormat = InputFormat::Binary(BinaryTable::Workbook);

/// The formats that `--from` can name. A file that [`AUTO`] does not recognise is read as CSV.
const NAMED_FORMATS: [(&str, InputFormat); 10] = [
    ("csv", InputFormat::CsvTable),
    ("tsv", InputFormat::Tsv),
    ("json", InputFormat::Json),
    ("jsonl", InputFormat::JsonLines),
    (LogFormat::Logfmt.name(), InputFormat::Log(LogFormat::Logfmt)),
    (LogFormat::Access.name(), InputFormat::Log(LogFormat::Access)),
    (LogFormat::W3c.name(), InputFormat::Log(LogFormat::W3c)),
    ("parquet", PARQUET),
    ("xlsx", WORKBOOK),
    (AUTO, InputFormat::CsvTable),
];

pub fn input_format_names() -> impl Iterator<Item = &'static str> {
    NAMED_FORMATS.into_iter().map(|(name, _)| name)
}

#[derive(Default)]
pub struct FormatBuilder {
    /// The entry of [`NAMED_FORMATS`] that the last `--from` chose.
    named: Option<(&'static str, InputFormat)>,
    /// The path of `--each`.
    each: Option<Vec<u8>>,
    /// The name of `--sheet`.
    sheet: Option<String>,
    /// Whether `--table` is given.
    is_table: bool,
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

fn parse_format(name: &[u8]) -> Result<(&'static str, InputFormat), String> {
    NAMED_FORMATS.into_iter().find(|(known, _)| known.as_bytes() == name).ok_or_else(|| {
        let [others @ .., last] = NAMED_FORMATS.map(|(known, _)| known);
        invalid("from", &format!("{} or {last}", others.join(", ")), name)
    })
}

fn parse_document_format(name: &[u8]) -> Result<DocumentFormat, String> {
    DocumentFormat::ALL.into_iter().find(|format| format.name().as_bytes() == name).ok_or_else(|| {
        let [others @ .., last] = DocumentFormat::ALL.map(DocumentFormat::name);
        invalid("to", &format!("{} or {last}", others.join(", ")), name)
    })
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

/// The options for reading `format`. Under `--from auto`, some of the `given` ones may not apply to it.
fn options_for(format: InputFormat, given: &InputOptions, selection: &Selection) -> InputOptions {
    let mut options = InputOptions { format, ..given.clone() };
    options.trims &= format.has_header();
    if !format.keeps_lines() {
        options.skip_lines = 0;
        options.comment = None;
    }
    if format == InputFormat::Json {
        options.decoding.json = Some(selection.clone());
    } else if format == InputFormat::Log(LogFormat::W3c) {
        options.comment = Some(w3c::DIRECTIVE.into());
    } else if let InputFormat::Binary(_) = format {
        options.separator = Some(b',');
    }
    options
}

impl FormatBuilder {
    /// Records an option. The error says what is wrong with its value.
    pub fn add(&mut self, option: FormatOption) -> Result<(), String> {
        match option {
            FormatOption::From(name) => {
                self.named = Some(parse_format(&name)?);
                self.input.keeps_format = true;
                self.input.decoding.decompress = true;
            }
            FormatOption::Each(path) if path.is_empty() => {
                return Err(invalid("each", "the path of an array, like data.items", &path));
            }
            FormatOption::Each(path) => self.each = Some(path),
            FormatOption::Sheet(name) => self.sheet = Some(lossy(&name).into()),
            FormatOption::Csv => self.reads_csv = true,
            FormatOption::Table => {
                self.is_table = true;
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
            FormatOption::To(name) => self.output.document = Some(parse_document_format(&name)?),
            FormatOption::Sort(list) => SortKey::parse_list(&list, &mut self.output.sort)?,
            FormatOption::Limit(count) => self.output.limit = Some(count),
            FormatOption::Describe => self.output.describes = true,
        }
        Ok(())
    }

    /// The option that `--from` chose, for messages.
    pub fn named_option(&self) -> Option<String> {
        self.named.map(|(name, _)| format!("--from {name}"))
    }

    /// The first of the given options that contradicts `format`, with any advice about it.
    fn conflict_with(&self, format: InputFormat) -> Option<&'static str> {
        let is_json = format.record_kind() == RecordKind::Json;
        let is_log = matches!(format, InputFormat::Log(_));
        let is_binary = matches!(format, InputFormat::Binary(_));
        let conflicts = [
            (self.reads_json && format != InputFormat::JsonLines, "--jsonl"),
            (self.is_table && !format.is_csv(), "--table; to write CSV, add --to csv"),
            (self.reads_csv && !format.is_csv(), "--csv; to write CSV, add --to csv"),
            (self.reads_header && is_json, "--header; members have their names without it"),
            (self.reads_header && is_log, "--header; fields have their names without it"),
            (self.input.trims && is_log, "--trim"),
            (
                self.input.comment.is_some() && format == InputFormat::Log(LogFormat::W3c),
                "--comment; it drops # lines itself",
            ),
            (
                self.input.skip_lines > 0 && !format.keeps_lines() && format != WORKBOOK,
                "--skip-lines, because its records are not lines",
            ),
            (self.input.comment.is_some() && !format.keeps_lines(), "--comment, because its records are not lines"),
            (is_binary && self.input.decoding.encoding != Encoding::Raw, "--encoding, because it is not text"),
            (
                is_binary && self.input.separator.is_some() && self.quoter.is_none() && self.output.document.is_none(),
                "--csv-separator, unless CSV is written",
            ),
        ];
        conflicts.into_iter().find(|(applies, _)| *applies).map(|(_, option)| option)
    }

    fn input_format(&self) -> Result<InputFormat, String> {
        if let Some((name, format)) = self.named {
            return match self.conflict_with(format) {
                Some(option) => Err(format!("--from {name} cannot be used with {option}")),
                None => Ok(format),
            };
        }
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

    /// Whether `--describe` is given, which needs no program.
    pub fn describes(&self) -> bool {
        self.output.describes
    }

    /// Gives `--describe` its defaults: input with names, and aligned output.
    fn complete_describe(&mut self) -> Result<(), String> {
        if self.output.orders_rows() {
            return Err("--describe cannot be used with --sort or --limit".into());
        }
        self.output.document.get_or_insert(DocumentFormat::Aligned);
        if self.named.is_none() && !self.reads_json {
            if self.reads_csv || self.reads_header || self.output.has_header {
                self.reads_header = true;
            } else {
                self.add(FormatOption::From(AUTO.into()))?;
            }
        }
        Ok(())
    }

    /// Completes the format of `--to`. `reads_headers` is true if every input file starts with the names of its
    /// columns.
    fn complete_document(&mut self, reads_headers: bool) -> Result<(), String> {
        let Some(document) = &mut self.output.document else { return Ok(()) };
        if let DocumentFormat::Csv { separator, defuses_formulas } = document {
            *separator = self.input.separator.unwrap_or(b',');
            *defuses_formulas = self.quoter == Some(Quoter::Spreadsheet);
        } else if self.quoter.is_some_and(|quoter| !self.is_table || quoter == Quoter::Spreadsheet) {
            return Err(format!("--to {} cannot be used with --csv-output", document.name()));
        }
        if self.input.unites_columns && !reads_headers {
            if document.is_json() && !self.output.describes {
                return Err(format!("--union has no header to complete under --to {}", document.name()));
            }
            self.input.unites_columns = false;
            self.output.unites_columns = true;
        }
        // A changed `$0` must stay CSV, so that it splits into the same cells after `sub`. `--from` sees to that
        // itself.
        if self.reads_csv && self.quoter.is_none() {
            self.quoter = Some(Quoter::Plain);
            self.output.follows_input_separator = true;
        }
        self.output.has_header = true;
        Ok(())
    }

    /// Under `--from`, a row is printed in its file's format, so a header must be in that format too. Returns the
    /// output format that `--keep-header` therefore implies, if no option has chosen one.
    fn format_for_header(&mut self, format: InputFormat) -> Result<OutputFormat, String> {
        let (Some((name, _)), true, None) = (self.named, self.output.has_header, self.output.document) else {
            return Ok(OutputFormat::Text);
        };
        if name == AUTO || matches!(format, InputFormat::Log(_)) {
            return Err(format!("--from {name} has no header to keep; to write a table, use --to"));
        } else if format.is_csv() {
            self.output.follows_input_separator = true;
            return Ok(OutputFormat::Csv { quoter: Quoter::Plain, separator: self.input.separator.unwrap_or(b',') });
        }
        Ok(if format.has_header() { OutputFormat::Tabs } else { OutputFormat::Text })
    }

    /// Which inputs are converted from Parquet or a workbook. `None` if none is.
    fn table_options(&self, format: InputFormat, is_auto: bool) -> Result<Option<TableOptions>, String> {
        let detects = is_auto || (self.is_table && self.named.is_none());
        if self.sheet.is_some() && !detects && format != WORKBOOK {
            return Err("--sheet needs --from xlsx, --from auto or --table".into());
        }
        let format = if let InputFormat::Binary(table) = format { Some(table) } else { None };
        let sheet = SheetOptions { name: self.sheet.clone(), skip_rows: self.input.skip_lines };
        Ok((detects || format.is_some()).then_some(TableOptions { format, sheet, columns: None }))
    }

    /// Stores the formats in `settings`. The error names options that conflict.
    pub fn build(mut self, settings: &mut Settings) -> Result<(), String> {
        if self.output.describes {
            self.complete_describe()?;
        }
        let input_format = self.input_format()?;
        let is_auto = self.named.is_some_and(|(name, _)| name == AUTO);
        self.complete_document(input_format.has_header() && !is_auto)?;
        self.input.decoding.table = self.table_options(input_format, is_auto)?;
        if self.each.is_some() && input_format != InputFormat::Json && !is_auto {
            return Err("--each needs --from json".into());
        }
        let selection = self.each.take().map_or(Selection::TopLevel, |path| Selection::Each(path.into()));
        let writes_csv = self.quoter.is_some() || matches!(self.output.document, Some(DocumentFormat::Csv { .. }));
        if self.input.separator.is_some() && !input_format.is_csv() && !writes_csv {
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
            None => self.format_for_header(input_format)?,
        };
        settings.input = options_for(input_format, &self.input, &selection);
        if is_auto {
            let formats = NAMED_FORMATS
                .into_iter()
                .filter(|&(name, format)| name != AUTO && !matches!(format, InputFormat::Binary(_)));
            settings.input.alternatives =
                formats.map(|(_, format)| options_for(format, &self.input, &selection)).collect();
        }
        if self.input.decoding.table.as_ref().is_some_and(|table| table.format.is_none()) {
            settings.input.binary_alternatives =
                [PARQUET, WORKBOOK].map(|format| options_for(format, &self.input, &selection)).into();
        }
        // The commas of a converted table must not override a separator that was given.
        self.output.follows_input_separator &= self.input.separator.is_none();
        settings.output = OutputOptions { format: output_format, ..self.output };
        settings.notation = self.notation;
        Ok(())
    }
}
