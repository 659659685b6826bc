//! What the options and the environment ask for.

use super::arguments::Arguments;
use super::failure::{Failure, report};
use super::program_files::Piece;
use super::manual;
use super::options::{Id, Spec};
use crate::config::{CompileOptions, FormatBuilder, FormatOption, Language, NativeUse, RecordKind, Settings};
use crate::record::csv::Quoter;
use crate::regex::{self, Dialect};
use crate::runtime::{GAWK_VERSION, split_assignment};
use crate::syntax::Extension;
use crate::sys::{locale, os_str};
use crate::value::{Charset, lossy};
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
    formats: FormatBuilder,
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
        self.settings.uses_locale = true;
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
                settings.arguments_are_files = true;
            }
            Id::Source => self.program.push(Piece::Text(text.into())),
            Id::Include => self.program.push(Piece::Library(text.into())),
            Id::Assign => {
                let (name, value) = split_assignment(text).ok_or_else(|| invalid("NAME=VALUE"))?;
                self.assignments.push((name.into(), value.into()));
            }
            Id::FieldSeparator => self.assignments.push(("FS".into(), text.into())),
            Id::Csv => self.add_format(FormatOption::Csv)?,
            Id::CsvSeparator => self.add_format(FormatOption::CsvSeparator(text.into()))?,
            Id::CsvOutput if value.is_none() => self.add_format(FormatOption::CsvOutput(Quoter::Plain))?,
            Id::CsvOutput if text == b"spreadsheet" => self.add_format(FormatOption::CsvOutput(Quoter::Spreadsheet))?,
            Id::CsvOutput => return Err(invalid("given alone or as --csv-output=spreadsheet")),
            Id::Header => self.add_format(FormatOption::Header)?,
            Id::KeepHeader => self.add_format(FormatOption::KeepHeader)?,
            Id::Table => self.add_format(FormatOption::Table)?,
            Id::Jsonl => self.add_format(FormatOption::Jsonl)?,
            Id::Comment => self.add_format(FormatOption::Comment(text.into()))?,
            Id::NumberFormat => self.add_format(FormatOption::NumberFormat(text.into()))?,
            Id::Progress => self.shows_progress = true,
            Id::Load => {
                Extension::named(text).map_err(Failure::fatal)?;
                self.program.push(Piece::Extension(text.into()));
            }
            Id::SkipLines => self.add_format(FormatOption::SkipLines(number("--skip-lines", text, "a number")?))?,
            Id::Encoding => {
                self.decodes = true;
                self.add_format(FormatOption::Encoding(text.into()))?;
            }
            Id::Decompress => self.add_format(FormatOption::Decompress)?,
            Id::Bignum => self.is_bignum = true,
            Id::LocalPoint => settings.uses_locale_point = true,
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

    fn add_format(&mut self, option: FormatOption) -> Result<(), Failure> {
        self.formats.add(option).map_err(Failure::usage)
    }

    /// Completes the settings once all options are known, and refuses options that conflict.
    fn check(&mut self) -> Result<(), Failure> {
        let settings = &mut self.settings;
        std::mem::take(&mut self.formats).build(settings).map_err(Failure::usage)?;
        settings.input.decoding.threads = settings.jobs;
        let needs_names = match settings.input.format.record_kind() {
            RecordKind::Text => None,
            RecordKind::Table => Some("--header"),
            RecordKind::Json => Some("--jsonl"),
        };
        if let Some(option) = needs_names
            && (self.posix || self.traditional)
        {
            return Err(Failure::usage(format!("{option} needs `@`, which --posix and --traditional turn off")));
        }
        if self.is_bignum && settings.notation.is_some() {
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

    pub fn compile_options(&self) -> CompileOptions {
        let (language, dialect) = match (self.posix, self.traditional) {
            (true, _) => (Language::Posix, Dialect::Posix),
            (false, true) => (Language::Traditional, Dialect::Traditional),
            (false, false) => (Language::Gawk, Dialect::Gawk),
        };
        let charset = if self.bytes { Charset::Bytes } else { self.charset() };
        let regex = regex::Options { dialect: self.dialect.unwrap_or(dialect), intervals: self.intervals, charset };
        CompileOptions {
            language,
            regex,
            optimize: !self.unoptimized && !self.is_bignum,
            is_bignum: self.is_bignum,
            emits_counters: self.profile_file.is_some() || self.coverage_file.is_some(),
            emits_lint_checks: self.settings.lint.is_some() || self.assignments.iter().any(|(name, _)| name == "LINT"),
            keeps_layout: self.profile_file.is_some() || matches!(self.action, Action::Format(_)),
            dumps_variables: self.variables_file.is_some(),
            ..CompileOptions::for_formats(&self.settings)
        }
    }
}
