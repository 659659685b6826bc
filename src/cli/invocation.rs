//! What the options and the environment ask for.

use super::arguments::Arguments;
use super::failure::{Failure, report};
use super::files::Piece;
use super::manual;
use super::options::{Id, Spec, by_name};
use crate::compile;
use crate::io::Encoding;
use crate::record::csv::Quoter;
use crate::regex::{self, Dialect};
use crate::runtime::{GAWK_VERSION, NativeUse, Settings, split_assignment};
use crate::syntax::{Extension, Language};
use crate::sys::{locale, os_str};
use crate::value::{Charset, NumberNotation, escape, lossy};
use std::path::PathBuf;
use std::time::Duration;

#[derive(Default)]
pub enum Action {
    #[default]
    Run,
    DumpBytecode,
    Explain,
    Template,
    Check,
    /// To this file.
    Format(PathBuf),
    Show(String),
}

#[derive(Default)]
pub struct Invocation {
    pub action: Action,
    pub program: Vec<Piece>,
    /// From `-v` and `-F`, with their escapes still in them.
    pub assignments: Vec<(String, Vec<u8>)>,
    pub settings: Settings,
    pub interactive: bool,
    pub shows_progress: bool,
    pub variables_file: Option<PathBuf>,
    pub profile_file: Option<PathBuf>,
    pub coverage_file: Option<PathBuf>,
    is_named_gawk: bool,
    keeps_header: bool,
    posix: bool,
    traditional: bool,
    dialect: Option<Dialect>,
    intervals: bool,
    bytes: bool,
    /// Whether `--encoding` is given.
    decodes: bool,
    is_bignum: bool,
    unoptimized: bool,
}

fn number<T: std::str::FromStr>(name: &str, text: &[u8], kind: &str) -> Result<T, Failure> {
    lossy(text).parse().map_err(|_| Failure::usage(format!("{name} must be {kind}, not {:?}", lossy(text))))
}

fn variable(name: &str) -> Option<Vec<u8>> {
    os_str::environment_variable(name).filter(|value| !value.is_empty())
}

impl Invocation {
    pub fn parse(command_line: Vec<Vec<u8>>) -> Result<Invocation, Failure> {
        let mut invocation = Invocation::default();
        invocation.read_environment()?;
        let name = command_line.first().and_then(|path| path.rsplit(|&byte| byte == b'/').next()).unwrap_or(b"rawk");
        invocation.is_named_gawk = name == b"gawk";
        let mut arguments = Arguments::new(command_line.get(1..).unwrap_or_default());
        while let Some((spec, value)) = arguments.next(invocation.has_program()).map_err(Failure::usage)? {
            invocation.apply(spec, value)?;
            if spec.id == Id::Exec {
                break;
            }
            if matches!(invocation.action, Action::Show(_)) {
                return Ok(invocation);
            }
        }
        if !invocation.has_program() {
            let text = arguments
                .rest
                .split_off_first()
                .ok_or_else(|| Failure::usage(format!("no program is given\n{}", manual::USAGE)))?;
            invocation.program.push(Piece::Text(text.clone()));
        }
        invocation.settings.arguments = [&[name.to_vec()], arguments.rest].concat();
        invocation.settings.command_line = command_line;
        invocation.check().map(|()| invocation)
    }

    /// The settings of some options for the formats of input and output, whatever the environment says.
    pub fn of_formats(options: &[(&str, Option<Vec<u8>>)]) -> Result<(Settings, compile::CompileOptions), String> {
        let mut invocation = Invocation::default();
        let first_line = |Failure(message, _)| message.lines().next().unwrap_or_default().to_owned();
        for (name, value) in options {
            invocation.apply(by_name(name)?, value.as_deref()).map_err(first_line)?;
        }
        invocation.check().map_err(first_line)?;
        let header = invocation.settings.format.has_names();
        Ok((
            invocation.settings,
            compile::CompileOptions {
                has_column_names: header,
                keeps_header: invocation.keeps_header,
                ..Default::default()
            },
        ))
    }

    fn has_program(&self) -> bool {
        self.program.iter().any(|piece| !matches!(piece, Piece::Library(_) | Piece::Extension(_)))
    }

    fn read_environment(&mut self) -> Result<(), Failure> {
        let count = |name: &str| variable(name).map(|text| number(name, &text, "a positive number")).transpose();
        (self.settings.jobs, self.settings.chunk_size) = (count("RAWK_JOBS")?, count("RAWK_CHUNK_SIZE")?);
        self.settings.times_threads = variable("RAWK_THREAD_TIMES").is_some();
        if let Some(count) = variable("RAWK_NATIVE_AFTER") {
            self.settings.native = NativeUse::After(number("RAWK_NATIVE_AFTER", &count, "a small number")?);
        }
        let timeout = variable("GAWK_READ_TIMEOUT").and_then(|text| lossy(&text).parse().ok());
        self.settings.read_timeout = timeout.map_or(Duration::ZERO, Duration::from_millis);
        self.settings.is_local = true;
        self.posix = std::env::var_os("POSIXLY_CORRECT").is_some();
        match variable("GAWK_PERSIST_FILE") {
            Some(_) => Err(Failure::fatal("rawk does not support persistent memory (GAWK_PERSIST_FILE)")),
            None => Ok(()),
        }
    }

    fn apply(&mut self, spec: &Spec, value: Option<&[u8]>) -> Result<(), Failure> {
        let (text, settings) = (value.unwrap_or_default(), &mut self.settings);
        let invalid =
            |expected: &str| Failure::usage(format!("--{} must be {expected}, not {:?}", spec.long, lossy(text)));
        match spec.id {
            Id::File => self.program.push(Piece::File(text.into())),
            Id::Exec => {
                self.program.push(Piece::File(text.into()));
                settings.operands_are_files = true;
            }
            Id::Source => self.program.push(Piece::Text(text.into())),
            Id::Include => self.program.push(Piece::Library(text.into())),
            Id::Assign => {
                let (name, value) = split_assignment(text).ok_or_else(|| invalid("NAME=VALUE"))?;
                self.assignments.push((name.into(), value.into()));
            }
            Id::FieldSeparator => self.assignments.push(("FS".into(), text.into())),
            Id::Csv => settings.format.csv = true,
            Id::CsvSeparator => match escape::unescape(text, Charset::Bytes, escape::Escapes::All, |_| {})[..] {
                [byte @ 1..0x80] if !b"\"\r\n".contains(&byte) => settings.format.separator = Some(byte),
                _ => return Err(invalid("one ASCII character other than a quote or a line end")),
            },
            Id::CsvOutput if value.is_none() => settings.csv_output = Some(Quoter::Plain),
            Id::CsvOutput if text == b"spreadsheet" => settings.csv_output = Some(Quoter::Spreadsheet),
            Id::CsvOutput => return Err(invalid("given alone or as --csv-output=spreadsheet")),
            Id::Header => settings.format.header = true,
            Id::KeepHeader => self.keeps_header = true,
            Id::Table => {
                settings.format.csv = true;
                settings.format.decoding.decompress = true;
                settings.csv_output.get_or_insert(Quoter::Plain);
                settings.follows_separator = true;
                self.keeps_header = true;
            }
            Id::Jsonl => {
                settings.format.jsonl = true;
                settings.format.decoding.decompress = true;
            }
            Id::Comment if text.is_empty() => return Err(invalid("the text that a comment starts with")),
            Id::Comment => settings.format.comment = Some(text.into()),
            Id::NumberFormat => {
                let expected = || {
                    invalid(&format!(
                        "like one of {}",
                        NumberNotation::EXAMPLES.map(|example| format!("\"{example}\"")).join(", ")
                    ))
                };
                settings.spelling = Some(NumberNotation::from_example(&lossy(text)).ok_or_else(expected)?);
            }
            Id::Progress => self.shows_progress = true,
            Id::Load => {
                Extension::named(text).map_err(Failure::fatal)?;
                self.program.push(Piece::Extension(text.into()));
            }
            Id::SkipLines => settings.format.skip_lines = number("--skip-lines", text, "a number")?,
            Id::Encoding => {
                self.decodes = true;
                settings.format.decoding.encoding =
                    Encoding::named(text).ok_or_else(|| invalid("auto or a name like windows-1252 or utf-16le"))?;
            }
            Id::Decompress => settings.format.decoding.decompress = true,
            Id::Bignum => self.is_bignum = true,
            Id::LocalPoint => settings.uses_local_point = true,
            Id::Template => self.action = Action::Template,
            Id::Bytes => self.bytes = true,
            Id::NonDecimal => settings.non_decimal_data = true,
            Id::Interactive => self.interactive = true,
            Id::Posix => self.posix = true,
            Id::Traditional => self.traditional = true,
            Id::ReInterval => self.intervals = true,
            Id::RegexSyntax => {
                let found = Dialect::NAMES.iter().find(|(name, _)| name.as_bytes() == text);
                self.dialect = Some(found.ok_or_else(|| invalid(spec.help))?.1);
            }
            Id::Sandbox => settings.sandbox = true,
            Id::Jobs => settings.jobs = Some(number("--jobs", text, "a positive number")?),
            Id::Explain => self.action = Action::Explain,
            Id::DumpBytecode => self.action = Action::DumpBytecode,
            Id::DumpVariables => self.variables_file = Some(os_str::from_bytes(value.unwrap_or(b"awkvars.out")).into()),
            Id::NoNative => settings.native = NativeUse::Never,
            Id::NoOptimize | Id::Optimize => self.unoptimized = spec.id == Id::NoOptimize,
            Id::Help => self.action = Action::Show(manual::help()),
            // Scripts look for these words, and take the third for the version.
            Id::Version if self.is_named_gawk => {
                let own = env!("CARGO_PKG_VERSION");
                self.action = Action::Show(format!("GNU Awk {GAWK_VERSION}, API 4.1, compatible: this is rawk {own}\n"))
            }
            Id::Version => self.action = Action::Show(format!("rawk {}\n", env!("CARGO_PKG_VERSION"))),
            Id::Copyright => {
                self.action = Action::Show(format!("rawk is free software, under {}.\n", env!("CARGO_PKG_LICENSE")))
            }
            Id::Generate => {
                self.action = Action::Show(manual::generate(text).ok_or_else(|| invalid("man, bash, zsh or fish"))?)
            }
            Id::Check => self.action = Action::Check,
            Id::Format => self.action = Action::Format(os_str::from_bytes(value.unwrap_or(b"awkprof.out")).into()),
            Id::Profile => self.profile_file = Some(os_str::from_bytes(value.unwrap_or(b"awkprof.out")).into()),
            Id::Coverage => self.coverage_file = Some(os_str::from_bytes(text).into()),
            // rawk never warns of gawk's extensions, so `no-ext` has nothing to turn off.
            Id::Lint if matches!(text, b"fatal" | b"invalid") => settings.lint = Some(text.into()),
            Id::Lint => settings.lint = Some(b"1".into()),
            Id::LintOld => report("warning: --lint-old checks nothing; --traditional refuses what old awks lack"),
            Id::Unsupported(feature) => {
                return Err(Failure::fatal(format!("rawk does not support {feature} (--{})", spec.long)));
            }
        }
        Ok(())
    }

    /// Refuses options that would have no effect together.
    fn check(&mut self) -> Result<(), Failure> {
        let settings = &mut self.settings;
        settings.format.decoding.threads = settings.jobs;
        settings.format.header |= self.keeps_header && !settings.format.jsonl;
        if settings.format.jsonl && (settings.format.csv || settings.format.header) {
            return Err(Failure::usage(
                "--jsonl cannot be used with --csv, --table or --header; to write CSV, add --csv-output",
            ));
        }
        if settings.format.jsonl && (self.posix || self.traditional) {
            return Err(Failure::usage("--jsonl needs `@`, which --posix and --traditional turn off"));
        }
        if settings.format.separator.is_some() && !settings.format.csv && settings.csv_output.is_none() {
            return Err(Failure::usage("--csv-separator needs --csv or --csv-output"));
        }
        if (self.posix || self.traditional) && settings.format.header {
            return Err(Failure::usage("--header needs `@`, which --posix and --traditional turn off"));
        }
        if self.is_bignum && settings.spelling.is_some() {
            return Err(Failure::usage("--number-format cannot be used with --bignum"));
        }
        if self.traditional && !self.posix {
            // Old awks read -Ft as a tab.
            self.assignments
                .iter_mut()
                .filter(|(name, value)| name == "FS" && value == b"t")
                .for_each(|fs| fs.1 = b"\t".into());
        }
        Ok(())
    }

    /// A name that says UTF-8 is believed, and then nothing is loaded.
    fn charset(&self) -> Charset {
        const WIDE: [&str; 7] = ["GB", "EUC", "BIG5", "SHIFT_JIS", "SJIS", "JOHAB", "WINDOWS-31J"];
        let Some(name) = locale::name("LC_CTYPE") else { return Charset::Bytes };
        if name.to_ascii_lowercase().replace('-', "").contains("utf8") {
            return Charset::Utf8;
        }
        let Some(codeset) = locale::codeset() else { return Charset::Bytes };
        let is_wide = WIDE.iter().any(|start| codeset.to_ascii_uppercase().starts_with(start));
        if codeset == "UTF-8" || (is_wide && self.decodes) {
            return Charset::Utf8;
        }
        if is_wide {
            report(&format!(
                "warning: text in {codeset} is read as bytes; --encoding {codeset} reads its characters, and writes UTF-8"
            ));
        }
        if is_wide { Charset::Bytes } else { Charset::Locale }
    }

    pub fn compile_options(&self) -> compile::CompileOptions {
        let (language, dialect) = match (self.posix, self.traditional) {
            (true, _) => (Language::Posix, Dialect::Posix),
            (false, true) => (Language::Traditional, Dialect::Traditional),
            (false, false) => (Language::Gawk, Dialect::Gawk),
        };
        let charset = if self.bytes { Charset::Bytes } else { self.charset() };
        let regex = regex::Options { dialect: self.dialect.unwrap_or(dialect), intervals: self.intervals, charset };
        compile::CompileOptions {
            language,
            regex,
            optimize: !self.unoptimized && !self.is_bignum,
            is_bignum: self.is_bignum,
            emits_counters: self.profile_file.is_some() || self.coverage_file.is_some(),
            emits_lint_checks: self.settings.lint.is_some() || self.assignments.iter().any(|(name, _)| name == "LINT"),
            keeps_layout: self.profile_file.is_some() || matches!(self.action, Action::Format(_)),
            has_column_names: self.settings.format.has_names(),
            keeps_header: self.keeps_header,
            dumps_variables: self.variables_file.is_some(),
        }
    }
}
