//! Interprets the options and the environment.
//!
//! [`Invocation::parse`] applies the environment variables first and then each option in order, so that later ones win.
//! Options that depend on each other are reconciled at the end. The result is an [`Action`], the program's parts, and
//! the typed [`Settings`] and [`CompileOptions`].

use super::arguments::Arguments;
use super::failure::{Failure, report};
use super::manual;
use super::options::{OptionId, OptionSpec};
use super::program_files::{ProgramPart, may_parse_options};
use crate::config::{CompileOptions, FormatBuilder, FormatOption, Language, NativeUse, RecordKind, Settings};
use crate::record::csv::Quoter;
use crate::regex::{self, Dialect};
use crate::runtime::{GAWK_VERSION, split_assignment};
use crate::syntax::Extension;
use crate::sys::{locale, os_str, platform, wildcard};
use crate::value::{Charset, lossy};
use std::path::PathBuf;
use std::time::Duration;

/// What the command does.
#[derive(Default)]
pub enum Action {
    #[default]
    Run,
    /// Runs the program under the debugger, whose commands come from this file, or else from standard input.
    Debug(Option<PathBuf>),
    DumpBytecode,
    /// Reports which rules can run in parallel.
    Explain,
    /// Prints the gettext template.
    Template,
    Check,
    /// Pretty-prints the program to this file.
    Format(PathBuf),
    /// Prints this text, such as the help, without loading a program.
    Show(String),
}

/// A parsed command line.
#[derive(Default)]
pub struct Invocation {
    pub action: Action,
    pub program: Vec<ProgramPart>,
    /// The assignments of `-v` and `-F`, with their escapes not yet decoded.
    pub assignments: Vec<(String, Vec<u8>)>,
    pub settings: Settings,
    pub interactive: bool,
    pub shows_progress: bool,
    pub traces: bool,
    pub variables_file: Option<PathBuf>,
    pub profile_file: Option<PathBuf>,
    pub coverage_file: Option<PathBuf>,
    /// True if the command was run by the name `gawk`, which changes what `--version` prints.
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

fn parse_number<T: std::str::FromStr>(name: &str, text: &[u8], kind: &str) -> Result<T, Failure> {
    lossy(text).parse().map_err(|_| Failure::usage(format!("{name} must be {kind}, not {:?}", lossy(text))))
}

fn nonempty_env(name: &str) -> Option<Vec<u8>> {
    os_str::environment_variable(name).filter(|value| !value.is_empty())
}

/// The command's name and its operands, with wildcards expanded where the shell has not done that.
fn initial_argv(name: &[u8], operands: &[Vec<u8>]) -> Vec<Vec<u8>> {
    let mut argv = vec![name.to_vec()];
    for operand in operands {
        let files = wildcard::expand_argument(operand);
        if files.is_empty() || split_assignment(operand).is_some() {
            argv.push(operand.clone());
        } else {
            argv.extend(files);
        }
    }
    argv
}

impl Invocation {
    /// Parses a command line that starts with the command's name.
    pub fn parse(command_line: Vec<Vec<u8>>) -> Result<Invocation, Failure> {
        let mut invocation = Invocation::default();
        invocation.read_environment()?;
        let name = command_line.first().map_or(&b"rawk"[..], |path| os_str::command_name(path));
        invocation.is_named_gawk = name == b"gawk";
        let mut arguments = Arguments::new(command_line.get(1..).unwrap_or_default());
        while !invocation.leaves_to_script(arguments.peek_long())
            && let Some((spec, value)) = arguments.next(invocation.has_program()).map_err(Failure::usage)?
        {
            invocation.apply(spec, value)?;
            if spec.id == OptionId::Exec {
                break;
            }
            if matches!(invocation.action, Action::Show(_)) {
                return Ok(invocation);
            }
        }
        if !invocation.has_program() && invocation.formats.describes() {
            invocation.program.push(ProgramPart::Text(b"1".into()));
        } else if !invocation.has_program() {
            let text = arguments
                .rest
                .split_off_first()
                .ok_or_else(|| Failure::usage(format!("no program is given\n{}", manual::USAGE)))?;
            invocation.program.push(ProgramPart::Text(text.clone()));
        }
        invocation.settings.arguments = initial_argv(name, arguments.rest);
        invocation.settings.command_line = command_line;
        invocation.finish()?;
        Ok(invocation)
    }

    /// True if an option has given the main program, so that the first other argument is not its text.
    fn has_program(&self) -> bool {
        self.program.iter().any(|part| !matches!(part, ProgramPart::Include(_) | ProgramPart::Extension(_)))
    }

    /// Whether `option` is the script's. A script that has a `--sort` or a `--limit` of its own must still get it.
    fn leaves_to_script(&self, option: Option<&OptionSpec>) -> bool {
        self.has_program() && option.is_some_and(OptionSpec::was_left_to_scripts) && may_parse_options(&self.program)
    }

    fn read_environment(&mut self) -> Result<(), Failure> {
        let count =
            |name: &str| nonempty_env(name).map(|text| parse_number(name, &text, "a positive number")).transpose();
        self.settings.jobs = count("RAWK_JOBS")?;
        self.settings.chunk_size = count("RAWK_CHUNK_SIZE")?;
        self.settings.times_threads = nonempty_env("RAWK_THREAD_TIMES").is_some();
        if let Some(count) = nonempty_env("RAWK_NATIVE_AFTER") {
            self.settings.native = NativeUse::After(parse_number("RAWK_NATIVE_AFTER", &count, "a small number")?);
        }
        let timeout = nonempty_env("GAWK_READ_TIMEOUT").and_then(|text| lossy(&text).parse().ok());
        self.settings.read_timeout = timeout.map_or(Duration::ZERO, Duration::from_millis);
        if let Some(attempts) = nonempty_env("GAWK_SOCK_RETRIES").and_then(|text| lossy(&text).parse::<i64>().ok()) {
            // As in gawk, a count that is not positive never runs out.
            self.settings.socket_retries.attempts = std::num::NonZero::new(attempts.max(0).unsigned_abs());
        }
        if let Some(pause) = nonempty_env("GAWK_MSEC_SLEEP").and_then(|text| lossy(&text).parse().ok()) {
            self.settings.socket_retries.pause = Duration::from_millis(pause);
        }
        self.settings.uses_locale = true;
        self.posix = std::env::var_os("POSIXLY_CORRECT").is_some();
        if nonempty_env("GAWK_PERSIST_FILE").is_some() {
            return Err(Failure::fatal("rawk does not support persistent memory (GAWK_PERSIST_FILE)"));
        }
        Ok(())
    }

    fn apply(&mut self, spec: &OptionSpec, value: Option<&[u8]>) -> Result<(), Failure> {
        let text = value.unwrap_or_default();
        let settings = &mut self.settings;
        let invalid =
            |expected: &str| Failure::usage(format!("--{} must be {expected}, not {:?}", spec.long, lossy(text)));
        match spec.id {
            OptionId::File => self.program.push(ProgramPart::File(text.into())),
            OptionId::Exec => {
                self.program.push(ProgramPart::File(text.into()));
                settings.arguments_are_files = true;
            }
            OptionId::Source => self.program.push(ProgramPart::Text(text.into())),
            OptionId::Include => self.program.push(ProgramPart::Include(text.into())),
            OptionId::Assign => {
                let (name, value) = split_assignment(text).ok_or_else(|| invalid("NAME=VALUE"))?;
                self.assignments.push((name.into(), value.into()));
            }
            OptionId::FieldSeparator => self.assignments.push(("FS".into(), text.into())),
            OptionId::From => self.add_format(FormatOption::From(text.into()))?,
            OptionId::To => self.add_format(FormatOption::To(text.into()))?,
            OptionId::Sort => self.add_format(FormatOption::Sort(text.into()))?,
            OptionId::Limit => self.add_format(FormatOption::Limit(parse_number("--limit", text, "a number")?))?,
            OptionId::Describe => self.add_format(FormatOption::Describe)?,
            OptionId::Each => self.add_format(FormatOption::Each(text.into()))?,
            OptionId::Sheet => self.add_format(FormatOption::Sheet(text.into()))?,
            OptionId::Csv => self.add_format(FormatOption::Csv)?,
            OptionId::CsvSeparator => self.add_format(FormatOption::CsvSeparator(text.into()))?,
            OptionId::CsvOutput if value.is_none() => self.add_format(FormatOption::CsvOutput(Quoter::Plain))?,
            OptionId::CsvOutput if text == b"spreadsheet" => {
                self.add_format(FormatOption::CsvOutput(Quoter::Spreadsheet))?
            }
            OptionId::CsvOutput => return Err(invalid("given alone or as --csv-output=spreadsheet")),
            OptionId::Header => self.add_format(FormatOption::Header)?,
            OptionId::KeepHeader => self.add_format(FormatOption::KeepHeader)?,
            OptionId::Table => self.add_format(FormatOption::Table)?,
            OptionId::Jsonl => self.add_format(FormatOption::Jsonl)?,
            OptionId::Comment => self.add_format(FormatOption::Comment(text.into()))?,
            OptionId::NumberFormat => self.add_format(FormatOption::NumberFormat(text.into()))?,
            OptionId::Progress => self.shows_progress = true,
            OptionId::Load => {
                Extension::named(text).map_err(Failure::fatal)?;
                self.program.push(ProgramPart::Extension(text.into()));
            }
            OptionId::SkipLines => {
                self.add_format(FormatOption::SkipLines(parse_number("--skip-lines", text, "a number")?))?
            }
            OptionId::Encoding => {
                self.decodes = true;
                self.add_format(FormatOption::Encoding(text.into()))?;
            }
            OptionId::Decompress => self.add_format(FormatOption::Decompress)?,
            OptionId::Union => self.add_format(FormatOption::Union)?,
            OptionId::Trim => self.add_format(FormatOption::Trim)?,
            OptionId::Bignum => self.is_bignum = true,
            OptionId::LocalPoint if !platform::HAS_LOCALES => {
                report("warning: --use-lc-numeric has no effect, because this build of rawk has no locales for numbers")
            }
            OptionId::LocalPoint => settings.uses_locale_point = true,
            OptionId::Template => self.action = Action::Template,
            OptionId::Bytes => self.bytes = true,
            OptionId::NonDecimal => settings.non_decimal_data = true,
            OptionId::Interactive => self.interactive = true,
            OptionId::Posix => self.posix = true,
            OptionId::Traditional => self.traditional = true,
            OptionId::ReInterval => self.intervals = true,
            OptionId::RegexSyntax => {
                let found = Dialect::NAMES.iter().find(|(name, _)| name.as_bytes() == text);
                self.dialect = Some(found.ok_or_else(|| invalid(spec.help))?.1);
            }
            OptionId::Sandbox => settings.sandbox = true,
            OptionId::Jobs => settings.jobs = Some(parse_number("--jobs", text, "a positive number")?),
            OptionId::Explain => self.action = Action::Explain,
            OptionId::DumpBytecode => self.action = Action::DumpBytecode,
            OptionId::DumpVariables => {
                self.variables_file = Some(os_str::from_bytes(value.unwrap_or(b"awkvars.out")).into())
            }
            OptionId::NoNative => settings.native = NativeUse::Never,
            OptionId::NoOptimize | OptionId::Optimize => self.unoptimized = spec.id == OptionId::NoOptimize,
            OptionId::Help => self.action = Action::Show(manual::help()),
            // Scripts look for "GNU Awk", and take the third word for the version.
            OptionId::Version if self.is_named_gawk => {
                let own = env!("CARGO_PKG_VERSION");
                self.action = Action::Show(format!("GNU Awk {GAWK_VERSION}, API 4.1, compatible: this is rawk {own}\n"))
            }
            OptionId::Version => self.action = Action::Show(format!("rawk {}\n", env!("CARGO_PKG_VERSION"))),
            OptionId::Copyright => {
                self.action = Action::Show(format!("rawk is free software, under {}.\n", env!("CARGO_PKG_LICENSE")))
            }
            OptionId::Generate => {
                self.action = Action::Show(manual::generate(text).ok_or_else(|| invalid("man, bash, zsh or fish"))?)
            }
            OptionId::Debug => self.action = Action::Debug(value.map(|path| os_str::from_bytes(path).into())),
            OptionId::Trace => self.traces = true,
            OptionId::Check => self.action = Action::Check,
            OptionId::Format => {
                self.action = Action::Format(os_str::from_bytes(value.unwrap_or(b"awkprof.out")).into())
            }
            OptionId::Profile => self.profile_file = Some(os_str::from_bytes(value.unwrap_or(b"awkprof.out")).into()),
            OptionId::Coverage => self.coverage_file = Some(os_str::from_bytes(text).into()),
            // rawk never warns of gawk's extensions, so `no-ext` has nothing to turn off.
            OptionId::Lint if matches!(text, b"fatal" | b"invalid") => settings.lint = Some(text.into()),
            OptionId::Lint => settings.lint = Some(b"1".into()),
            OptionId::LintOld => report("warning: --lint-old checks nothing; --traditional refuses what old awks lack"),
            OptionId::Unsupported(feature) => {
                return Err(Failure::fatal(format!("rawk does not support {feature} (--{})", spec.long)));
            }
        }
        Ok(())
    }

    fn add_format(&mut self, option: FormatOption) -> Result<(), Failure> {
        self.formats.add(option).map_err(Failure::usage)
    }

    /// Completes the settings once all options are known, and refuses options that conflict.
    fn finish(&mut self) -> Result<(), Failure> {
        let named_option = self.formats.named_option();
        // `--describe` detects the format, unless `-F` shows that the input is text with a header.
        if self.formats.describes() && named_option.is_none() && self.assignments.iter().any(|(name, _)| name == "FS") {
            self.add_format(FormatOption::Header)?;
        }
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
            let option = named_option.as_deref().unwrap_or(option);
            return Err(Failure::usage(format!("{option} needs `@`, which --posix and --traditional turn off")));
        }
        if self.is_bignum && settings.notation.is_some() {
            return Err(Failure::usage("--number-format cannot be used with --bignum"));
        }
        if self.traditional && !self.posix {
            // Old awks read -Ft as a tab.
            for (name, value) in &mut self.assignments {
                if name == "FS" && value == b"t" {
                    *value = b"\t".into();
                }
            }
        }
        Ok(())
    }

    /// The character set of the locale. If the locale's name says UTF-8, it is trusted, which saves loading the locale
    /// at start-up.
    fn charset(&self) -> Charset {
        const MULTIBYTE: [&str; 7] = ["GB", "EUC", "BIG5", "SHIFT_JIS", "SJIS", "JOHAB", "WINDOWS-31J"];
        let Some(name) = locale::name("LC_CTYPE") else { return Charset::Bytes };
        if name.to_ascii_lowercase().replace('-', "").contains("utf8") {
            return Charset::Utf8;
        }
        let Some(codeset) = locale::codeset() else { return Charset::Bytes };
        let is_multibyte = MULTIBYTE.iter().any(|start| codeset.to_ascii_uppercase().starts_with(start));
        if codeset == "UTF-8" || (is_multibyte && self.decodes) {
            return Charset::Utf8;
        }
        if is_multibyte {
            report(&format!(
                "warning: text in {codeset} is read as bytes; --encoding {codeset} reads its characters, and writes UTF-8"
            ));
            return Charset::Bytes;
        }
        Charset::Locale
    }

    pub fn compile_options(&self) -> CompileOptions {
        let (language, dialect) = match (self.posix, self.traditional) {
            (true, _) => (Language::Posix, Dialect::Posix),
            (false, true) => (Language::Traditional, Dialect::Traditional),
            (false, false) => (Language::Gawk, Dialect::Gawk),
        };
        let charset = if self.bytes { Charset::Bytes } else { self.charset() };
        let regex = regex::Options { dialect: self.dialect.unwrap_or(dialect), intervals: self.intervals, charset };
        let is_debugged = matches!(self.action, Action::Debug(_));
        CompileOptions {
            language,
            regex,
            optimize: !self.unoptimized && !self.is_bignum && !is_debugged,
            emits_traps: is_debugged || self.traces,
            is_debugged,
            is_bignum: self.is_bignum,
            emits_counters: self.profile_file.is_some() || self.coverage_file.is_some(),
            emits_lint_checks: self.settings.lint.is_some() || self.assignments.iter().any(|(name, _)| name == "LINT"),
            keeps_layout: self.profile_file.is_some() || matches!(self.action, Action::Format(_)),
            dumps_variables: self.variables_file.is_some(),
            ..CompileOptions::for_formats(&self.settings)
        }
    }
}
