//! The table of options. Parsing, `--help`, the man page and the completions all read it, so they cannot disagree.
//!
//! To add an option, add an [`OptionId`] and a row in [`SECTIONS`]. `Invocation::apply` then fails to compile until it
//! handles the option.

use crate::syntax::nearest;
use ValueKind::{Nothing, Optional, Value};

/// Identifies what an option does. Synonyms share one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum OptionId {
    Assign,
    Bignum,
    Bytes,
    Check,
    Comment,
    Copyright,
    Coverage,
    Debug,
    Csv,
    CsvOutput,
    CsvSeparator,
    Decompress,
    Describe,
    DumpBytecode,
    DumpVariables,
    Each,
    Encoding,
    Exec,
    Explain,
    FieldSeparator,
    File,
    Format,
    From,
    Generate,
    Header,
    Help,
    Include,
    Interactive,
    Jobs,
    Jsonl,
    KeepHeader,
    Limit,
    Lint,
    LintOld,
    Load,
    LocalPoint,
    NoNative,
    NoOptimize,
    NonDecimal,
    NumberFormat,
    Optimize,
    Posix,
    Profile,
    Progress,
    ReInterval,
    RegexSyntax,
    Sandbox,
    Sheet,
    SkipLines,
    Sort,
    Source,
    Table,
    Template,
    To,
    Traditional,
    Trim,
    Union,
    Version,
    /// A gawk option for a feature that rawk lacks, with that feature's name.
    Trace,
    Unsupported(&'static str),
}

/// Whether an option takes a value, and the placeholder for it in the help.
#[derive(Clone, Copy, PartialEq)]
pub enum ValueKind {
    Nothing,
    /// A required value, which is attached or is the next argument.
    Value(&'static str),
    /// An optional value, which must be attached to the option.
    Optional(&'static str),
}

/// One row of the table.
pub struct OptionSpec {
    pub id: OptionId,
    pub short: Option<char>,
    pub long: &'static str,
    pub value: ValueKind,
    /// Empty for an option that is accepted but not documented.
    pub help: &'static str,
    precedence: Precedence,
}

impl OptionSpec {
    /// Whether rawk 0.2 passed this option to the script, if it came after `-f`.
    pub fn was_left_to_scripts(&self) -> bool {
        self.precedence >= Precedence::ThirdRelease
    }
}

/// When an option was introduced. An abbreviation means the oldest option that it fits, so a new option never changes
/// the meaning of an existing command line.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
    Gawk,
    /// The option is in rawk 0.1.
    FirstRelease,
    /// The option is in rawk 0.2.
    SecondRelease,
    ThirdRelease,
}

/// An option that gawk has. A space for `short` means that it has no short form.
const fn gawk(id: OptionId, short: char, long: &'static str, value: ValueKind, help: &'static str) -> OptionSpec {
    OptionSpec {
        id,
        short: if short == ' ' { None } else { Some(short) },
        long,
        value,
        help,
        precedence: Precedence::Gawk,
    }
}

/// An option that rawk 0.1 added.
const fn first(id: OptionId, short: char, long: &'static str, value: ValueKind, help: &'static str) -> OptionSpec {
    OptionSpec { precedence: Precedence::FirstRelease, ..gawk(id, short, long, value, help) }
}

/// An option that rawk 0.2 added.
const fn second(id: OptionId, long: &'static str, value: ValueKind, help: &'static str) -> OptionSpec {
    OptionSpec { precedence: Precedence::SecondRelease, ..gawk(id, ' ', long, value, help) }
}

/// An option that rawk 0.3 added.
const fn third(id: OptionId, long: &'static str, value: ValueKind, help: &'static str) -> OptionSpec {
    OptionSpec { precedence: Precedence::ThirdRelease, ..gawk(id, ' ', long, value, help) }
}

/// The options, under the headings of the help.
#[rustfmt::skip]
pub const SECTIONS: [(&str, &[OptionSpec]); 6] = [
    ("Formats", &[
        third(OptionId::From, "from", Value("FORMAT"), "csv, tsv, json, jsonl, logfmt, access-log, w3c, parquet, xlsx, auto"),
        third(OptionId::To, "to", Value("FORMAT"), "write csv, tsv, jsonl, json, markdown or aligned"),
        third(OptionId::Sort, "sort", Value("KEYS"), "sort the output's rows by columns, like -hits,word"),
        third(OptionId::Limit, "limit", Value("N"), "write only the first N rows"),
        third(OptionId::Describe, "describe", Nothing, "sum up each column; needs no program"),
        third(OptionId::Each, "each", Value("PATH"), "with --from json, read the elements of the array at PATH"),
        third(OptionId::Sheet, "sheet", Value("NAME"), "read this sheet of a workbook, by name or number"),
    ]),
    ("Program", &[
        gawk(OptionId::File, 'f', "file", Value("FILE"), "read the program from FILE; may be repeated"),
        gawk(OptionId::Source, 'e', "source", Value("TEXT"), "add TEXT to the program"),
        gawk(OptionId::Include, 'i', "include", Value("FILE"), "add a library; -i inplace edits files in place"),
        gawk(OptionId::Load, 'l', "load", Value("NAME"), "turn on a built-in extension, as @load does"),
        gawk(OptionId::Exec, 'E', "exec", Value("FILE"), "like -f, but every later argument is data"),
        gawk(OptionId::Assign, 'v', "assign", Value("NAME=VALUE"), "set a variable before BEGIN"),
    ]),
    ("Input and output", &[
        gawk(OptionId::FieldSeparator, 'F', "field-separator", Value("FS"), "set FS"),
        second(OptionId::Table, "table", Nothing, "a table in and out: --csv -H --csv-output --keep-header -z"),
        second(OptionId::Jsonl, "jsonl", Nothing, "read one JSON object a line: @\"a.b.0\""),
        gawk(OptionId::Csv, 'k', "csv", Nothing, "read CSV"),
        first(OptionId::CsvSeparator, ' ', "csv-separator", Value("C"), "separate CSV fields by C"),
        first(OptionId::CsvOutput, ' ', "csv-output", Optional("spreadsheet"), "write CSV; with the value, defuse formulas too"),
        first(OptionId::Header, 'H', "header", Nothing, "name columns by each file's first row: @\"name\""),
        second(OptionId::KeepHeader, "keep-header", Nothing, "like -H, and write a header before the first row"),
        second(OptionId::Comment, "comment", Value("PREFIX"), "drop the lines that start with PREFIX"),
        third(OptionId::Union, "union", Nothing, "give each file of a table the columns of all the files"),
        third(OptionId::Trim, "trim", Nothing, "drop the spaces around the cells of a table"),
        second(OptionId::NumberFormat, "number-format", Value("EXAMPLE"), "read numbers that are spelt like 1,234.5 or 1.234,5"),
        first(OptionId::SkipLines, ' ', "skip-lines", Value("N"), "pass over each file's first N lines"),
        first(OptionId::Encoding, ' ', "encoding", Value("NAME"), "decode input; auto goes by the byte-order mark"),
        first(OptionId::Decompress, 'z', "decompress", Nothing, "read gzip, zstd, xz and bzip2 input"),
        gawk(OptionId::Bytes, 'b', "characters-as-bytes", Nothing, "count bytes, whatever the locale"),
        gawk(OptionId::NonDecimal, 'n', "non-decimal-data", Nothing, "read hexadecimal and octal numbers in input"),
        gawk(OptionId::LocalPoint, 'N', "use-lc-numeric", Nothing, "read and write the locale's decimal point"),
        first(OptionId::Interactive, ' ', "interactive", Nothing, "write each line of output at once"),
    ]),
    ("Language", &[
        gawk(OptionId::Posix, 'P', "posix", Nothing, "accept only POSIX awk"),
        gawk(OptionId::Traditional, 'c', "traditional", Nothing, "turn gawk's extensions off"),
        gawk(OptionId::ReInterval, 'r', "re-interval", Nothing, "allow {n,m} with --traditional"),
        first(OptionId::RegexSyntax, ' ', "regex-syntax", Value("NAME"), "gawk, posix, traditional, ere, bre or gnu-awk"),
        gawk(OptionId::Bignum, 'M', "bignum", Nothing, "compute with exact integers, and PREC bits for other numbers"),
        gawk(OptionId::Sandbox, 'S', "sandbox", Nothing, "forbid commands, redirections and added files"),
    ]),
    ("Running", &[
        first(OptionId::Jobs, 'j', "jobs", Value("N"), "use at most N threads; by default, every core"),
        second(OptionId::Progress, "progress", Nothing, "show bytes, rate and time left on a terminal"),
        second(OptionId::Check, "check", Nothing, "run nothing, and report what is likely to be wrong"),
        gawk(OptionId::Lint, 'L', "lint", Optional("fatal"), "check the program, and go on checking as it runs"),
        gawk(OptionId::Format, 'o', "pretty-print", Optional("FILE"), "format the program to FILE, - or awkprof.out"),
        gawk(OptionId::Profile, 'p', "profile", Optional("FILE"), "run it, and write it there with counts"),
        second(OptionId::Coverage, "coverage", Value("FILE"), "write which lines ran, in lcov's format"),
        first(OptionId::Explain, ' ', "explain", Nothing, "say which rules run on all cores"),
        second(OptionId::NoNative, "no-native", Nothing, "never compile to machine code"),
        first(OptionId::DumpBytecode, ' ', "dump-bytecode", Nothing, "list the compiled program"),
        gawk(OptionId::DumpVariables, 'd', "dump-variables", Optional("FILE"), "write the final variables to FILE or awkvars.out"),
        gawk(OptionId::Debug, 'D', "debug", Optional("FILE"), "debug it, with commands from the terminal or FILE"),
        gawk(OptionId::Trace, 'I', "trace", Nothing, "list each instruction on standard error as it runs"),
        gawk(OptionId::NoOptimize, 's', "no-optimize", Nothing, "compile without the optimiser"),
        gawk(OptionId::Optimize, 'O', "optimize", Nothing, "compile with it, as by default"),
    ]),
    ("Information", &[
        gawk(OptionId::Help, 'h', "help", Nothing, "show this summary"),
        gawk(OptionId::Version, 'V', "version", Nothing, "show the version"),
        gawk(OptionId::Copyright, 'C', "copyright", Nothing, "show the licence"),
        gawk(OptionId::Template, 'g', "gen-pot", Nothing, "list the strings to translate, as a .pot file"),
        first(OptionId::Generate, ' ', "generate", Value("KIND"), "print the man page (man) or completions (bash, zsh, fish)"),
        gawk(OptionId::Help, ' ', "usage", Nothing, ""),
        gawk(OptionId::LintOld, 't', "lint-old", Nothing, ""),
        gawk(OptionId::Unsupported("persistent memory"), ' ', "persist", Optional("FILE"), ""),
    ]),
];

pub fn all() -> impl Iterator<Item = &'static OptionSpec> + Clone {
    SECTIONS.iter().flat_map(|section| section.1)
}

/// The option with this long name, or the one that it abbreviates.
pub fn by_name(name: &str) -> Result<&'static OptionSpec, String> {
    let mut candidates: Vec<&OptionSpec> = all().filter(|spec| spec.long.starts_with(name)).collect();
    if let Some(exact) = candidates.iter().find(|spec| spec.long == name) {
        return Ok(exact);
    }
    let best = candidates.iter().map(|spec| spec.precedence).min();
    candidates.retain(|spec| Some(spec.precedence) == best);
    match candidates[..] {
        [] => {
            let hint = nearest(name, all().map(|spec| spec.long)).map(|near| format!("; did you mean --{near}?"));
            Err(format!("there is no option --{name}{}", hint.unwrap_or_default()))
        }
        [only] => Ok(only),
        _ => Err(format!(
            "--{name} could mean --{}",
            candidates.iter().map(|spec| spec.long).collect::<Vec<_>>().join(" or --")
        )),
    }
}
