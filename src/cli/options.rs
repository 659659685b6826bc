//! The table of options, from which parsing, `--help`, the man page and the completions all work.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Id {
    Assign,
    Bignum,
    Bytes,
    Check,
    Comment,
    Copyright,
    Coverage,
    Csv,
    CsvOutput,
    CsvSeparator,
    Decompress,
    DumpBytecode,
    DumpVariables,
    Encoding,
    Exec,
    Explain,
    FieldSeparator,
    File,
    Format,
    Generate,
    Header,
    Help,
    Include,
    Interactive,
    Jobs,
    Jsonl,
    KeepHeader,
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
    SkipLines,
    Source,
    Table,
    Template,
    Traditional,
    Version,
    /// A gawk option for a feature that rawk lacks, with that feature's name.
    Unsupported(&'static str),
}

/// What an option takes, and the word that stands for it.
#[derive(Clone, Copy, PartialEq)]
pub enum Takes {
    Nothing,
    Value(&'static str),
    /// Only when it is attached to the option.
    Optional(&'static str),
}

pub struct Spec {
    pub id: Id,
    pub short: Option<char>,
    pub long: &'static str,
    pub takes: Takes,
    /// Empty for an option that is recognised but not offered.
    pub help: &'static str,
    seniority: Seniority,
}

/// An abbreviation means the most senior option that it fits, so a new option never changes what one means.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Seniority {
    Gawk,
    /// rawk 0.1 has it.
    First,
    Second,
}

const fn gawk(id: Id, short: char, long: &'static str, takes: Takes, help: &'static str) -> Spec {
    Spec { id, short: if short == ' ' { None } else { Some(short) }, long, takes, help, seniority: Seniority::Gawk }
}

const fn own(id: Id, short: char, long: &'static str, takes: Takes, help: &'static str) -> Spec {
    Spec { seniority: Seniority::First, ..gawk(id, short, long, takes, help) }
}

const fn newer(id: Id, long: &'static str, takes: Takes, help: &'static str) -> Spec {
    Spec { seniority: Seniority::Second, ..gawk(id, ' ', long, takes, help) }
}

use crate::syntax::nearest;
use Takes::{Nothing, Optional, Value};

#[rustfmt::skip]
pub const SECTIONS: [(&str, &[Spec]); 5] = [
    ("Program", &[
        gawk(Id::File, 'f', "file", Value("FILE"), "read the program from FILE; may be repeated"),
        gawk(Id::Source, 'e', "source", Value("TEXT"), "add TEXT to the program"),
        gawk(Id::Include, 'i', "include", Value("FILE"), "add a library; -i inplace edits files in place"),
        gawk(Id::Load, 'l', "load", Value("NAME"), "turn on a built-in extension, as @load does"),
        gawk(Id::Exec, 'E', "exec", Value("FILE"), "like -f, but every later argument is data"),
        gawk(Id::Assign, 'v', "assign", Value("NAME=VALUE"), "set a variable before BEGIN"),
    ]),
    ("Input and output", &[
        gawk(Id::FieldSeparator, 'F', "field-separator", Value("FS"), "set FS"),
        newer(Id::Table, "table", Nothing, "a table in and out: --csv -H --csv-output --keep-header -z"),
        newer(Id::Jsonl, "jsonl", Nothing, "read one JSON object a line: @\"a.b.0\""),
        gawk(Id::Csv, 'k', "csv", Nothing, "read CSV"),
        own(Id::CsvSeparator, ' ', "csv-separator", Value("C"), "separate CSV fields by C"),
        own(Id::CsvOutput, ' ', "csv-output", Optional("spreadsheet"), "write CSV; with the value, defuse formulas too"),
        own(Id::Header, 'H', "header", Nothing, "name columns by each file's first row: @\"name\""),
        newer(Id::KeepHeader, "keep-header", Nothing, "like -H, and write a header before the first row"),
        newer(Id::Comment, "comment", Value("PREFIX"), "drop the lines that start with PREFIX"),
        newer(Id::NumberFormat, "number-format", Value("EXAMPLE"), "read numbers that are spelt like 1,234.5 or 1.234,5"),
        own(Id::SkipLines, ' ', "skip-lines", Value("N"), "pass over each file's first N lines"),
        own(Id::Encoding, ' ', "encoding", Value("NAME"), "decode input; auto goes by the byte-order mark"),
        own(Id::Decompress, 'z', "decompress", Nothing, "read gzip, zstd, xz and bzip2 input"),
        gawk(Id::Bytes, 'b', "characters-as-bytes", Nothing, "count bytes, whatever the locale"),
        gawk(Id::NonDecimal, 'n', "non-decimal-data", Nothing, "read hexadecimal and octal numbers in input"),
        gawk(Id::LocalPoint, 'N', "use-lc-numeric", Nothing, "read and write the locale's decimal point"),
        own(Id::Interactive, ' ', "interactive", Nothing, "write each line of output at once"),
    ]),
    ("Language", &[
        gawk(Id::Posix, 'P', "posix", Nothing, "accept only POSIX awk"),
        gawk(Id::Traditional, 'c', "traditional", Nothing, "turn gawk's extensions off"),
        gawk(Id::ReInterval, 'r', "re-interval", Nothing, "allow {n,m} with --traditional"),
        own(Id::RegexSyntax, ' ', "regex-syntax", Value("NAME"), "gawk, posix, traditional, ere, bre or gnu-awk"),
        gawk(Id::Bignum, 'M', "bignum", Nothing, "compute with exact integers, and PREC bits for other numbers"),
        gawk(Id::Sandbox, 'S', "sandbox", Nothing, "forbid commands, redirections and added files"),
    ]),
    ("Running", &[
        own(Id::Jobs, 'j', "jobs", Value("N"), "use at most N threads; by default, every core"),
        newer(Id::Progress, "progress", Nothing, "show bytes, rate and time left on a terminal"),
        newer(Id::Check, "check", Nothing, "run nothing, and report what is likely to be wrong"),
        gawk(Id::Lint, 'L', "lint", Optional("fatal"), "check the program, and go on checking as it runs"),
        gawk(Id::Format, 'o', "pretty-print", Optional("FILE"), "format the program to FILE, - or awkprof.out"),
        gawk(Id::Profile, 'p', "profile", Optional("FILE"), "run it, and write it there with counts"),
        newer(Id::Coverage, "coverage", Value("FILE"), "write which lines ran, in lcov's format"),
        own(Id::Explain, ' ', "explain", Nothing, "say which rules run on all cores"),
        newer(Id::NoNative, "no-native", Nothing, "never compile to machine code"),
        own(Id::DumpBytecode, ' ', "dump-bytecode", Nothing, "list the compiled program"),
        gawk(Id::DumpVariables, 'd', "dump-variables", Optional("FILE"), "write the final variables to FILE or awkvars.out"),
        gawk(Id::NoOptimize, 's', "no-optimize", Nothing, "compile without the optimiser"),
        gawk(Id::Optimize, 'O', "optimize", Nothing, "compile with it, as by default"),
    ]),
    ("Information", &[
        gawk(Id::Help, 'h', "help", Nothing, "show this summary"),
        gawk(Id::Version, 'V', "version", Nothing, "show the version"),
        gawk(Id::Copyright, 'C', "copyright", Nothing, "show the licence"),
        gawk(Id::Template, 'g', "gen-pot", Nothing, "list the strings to translate, as a .pot file"),
        own(Id::Generate, ' ', "generate", Value("KIND"), "print the man page (man) or completions (bash, zsh, fish)"),
        gawk(Id::Help, ' ', "usage", Nothing, ""),
        gawk(Id::LintOld, 't', "lint-old", Nothing, ""),
        gawk(Id::Unsupported("the debugger"), 'D', "debug", Optional("FILE"), ""),
        gawk(Id::Unsupported("the debugger's tracing"), 'I', "trace", Nothing, ""),
        gawk(Id::Unsupported("persistent memory"), ' ', "persist", Optional("FILE"), ""),
    ]),
];

pub fn all() -> impl Iterator<Item = &'static Spec> + Clone {
    SECTIONS.iter().flat_map(|section| section.1)
}

/// The option with this long name, or the one that it abbreviates.
pub fn by_name(name: &str) -> Result<&'static Spec, String> {
    let mut candidates: Vec<&Spec> = all().filter(|spec| spec.long.starts_with(name)).collect();
    if let Some(exact) = candidates.iter().find(|spec| spec.long == name) {
        return Ok(exact);
    }
    let most_senior = candidates.iter().map(|spec| spec.seniority).min();
    candidates.retain(|spec| Some(spec.seniority) == most_senior);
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
