//! The compiler's options: everything besides the source text that decides which bytecode a program gets.

use super::input::{InputOptions, RecordKind};
use super::language::Language;
use super::output::OutputFormat;
use super::settings::Settings;
use crate::regex;
use crate::value::Charset;

#[derive(Clone, Copy)]
pub struct CompileOptions {
    pub language: Language,
    pub regex: regex::Options,
    /// Whether to fuse instructions and let the reader skip work.
    pub optimize: bool,
    /// True under `-M`, for arbitrary-precision arithmetic. `optimize` must then be false.
    pub is_bignum: bool,
    /// True if statements get execution counters, for a profile or coverage.
    pub emits_counters: bool,
    /// True if lint checks are compiled in. The variable LINT turns them on and off at run time.
    pub emits_lint_checks: bool,
    /// True if a trap precedes each instruction, for the debugger or the tracer.
    pub emits_traps: bool,
    /// True under the debugger, which can show variables that the program never mentions. `optimize` must then be
    /// false.
    pub is_debugged: bool,
    /// Whether comments are kept, for the formatter.
    pub keeps_layout: bool,
    /// True if the input's columns have names, which enables `@"name"` and FIELDS.
    pub has_column_names: bool,
    /// True if records are the rows of a table, so that `$0` remembers its cells when it is stored or printed.
    pub has_rows: bool,
    /// True if each record is a JSON object.
    pub has_json_input: bool,
    /// Whether some files may be JSON, which is also so under `--from auto`.
    pub may_have_json_input: bool,
    /// True if an input may be Parquet or a workbook, whose cells have types.
    pub may_have_column_types: bool,
    /// True under `--keep-header`, where the output gets a header too.
    pub keeps_header: bool,
    /// True if the runtime needs the cells of every `print`, with their names, as under `--to` and `--sort`.
    pub labels_every_print: bool,
    /// True under `--to`, where `print` writes a row of a document, and `printf` does not.
    pub writes_documents: bool,
    /// True if `print` quotes its arguments as CSV.
    pub quotes_output: bool,
    /// True if the variables are dumped after the run, so that the runtime must maintain even the special variables
    /// that the program never mentions.
    pub dumps_variables: bool,
}

impl CompileOptions {
    /// The defaults for a program that will run with the formats in `settings`.
    pub fn for_formats(settings: &Settings) -> CompileOptions {
        let is_json = |options: &InputOptions| options.format.record_kind() == RecordKind::Json;
        CompileOptions {
            has_column_names: settings.input.format.has_names(),
            has_rows: settings.input.format.record_kind() == RecordKind::Table,
            has_json_input: is_json(&settings.input),
            may_have_json_input: is_json(&settings.input) || settings.input.alternatives.iter().any(is_json),
            may_have_column_types: settings.input.decoding.table.is_some(),
            keeps_header: settings.output.has_header,
            labels_every_print: settings.output.needs_cells(),
            writes_documents: settings.output.document.is_some(),
            quotes_output: match settings.output.format {
                OutputFormat::Csv { .. } => true,
                OutputFormat::Text | OutputFormat::Tabs => settings.output.document.is_some(),
            },
            ..CompileOptions::default()
        }
    }
}

impl Default for CompileOptions {
    fn default() -> CompileOptions {
        let regex = regex::Options { dialect: regex::Dialect::Gawk, intervals: false, charset: Charset::Utf8 };
        CompileOptions {
            language: Language::Gawk,
            regex,
            optimize: true,
            is_bignum: false,
            emits_counters: false,
            emits_lint_checks: false,
            emits_traps: false,
            is_debugged: false,
            keeps_layout: false,
            has_column_names: false,
            has_rows: false,
            has_json_input: false,
            may_have_json_input: false,
            may_have_column_types: false,
            keeps_header: false,
            labels_every_print: false,
            writes_documents: false,
            quotes_output: false,
            dumps_variables: false,
        }
    }
}
