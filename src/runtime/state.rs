//! The parts of a run.

use super::builtins::{Clock, Matcher, Random, Strings};
use super::columns::Columns;
use super::extensions::Catalogs;
use super::linter::Linter;
use super::loops::Loops;
use super::messages::Warnings;
use super::operands::Operands;
use super::printer::Printer;
use super::redirect::Io;
use super::regexes::Regexes;
use super::separators::Separators;
use super::sharing::{Partition, ReductionLog};
use super::skipper::Skipper;
use super::stop::{Fallible, Stop};
use super::streams::Streams;
use super::tally::JsonStats;
use super::variables::Variables;
use super::written::WrittenHeader;
use crate::bytecode::Program;
use crate::config::{Language, Settings};
use crate::io::{Host, ProgressLine};
use crate::record::Record;
use crate::sys::locale;
use crate::value::{Converter, NumberCheck, NumberStyle, NumberSyntax, Precision};
use std::sync::atomic::Ordering;

pub struct Runtime<'a> {
    pub program: &'a Program,
    pub settings: &'a Settings,
    pub variables: Variables<'a>,
    pub convert: Converter,
    pub record: Record,
    pub loops: Loops,
    pub regexes: Regexes,
    pub strings: Strings,
    pub streams: Streams<'a>,
    pub warnings: Warnings,
    pub written: WrittenHeader,
    /// What a parallel worker has accumulated. Empty in any other run.
    pub journal: ReductionLog<'a>,
    pub(super) lane: Option<Box<Partition<'a>>>,
    pub(super) separators: Separators,
    pub(super) operands: Operands,
    pub(super) skipper: Skipper,
    pub(super) columns: Columns<'a>,
    pub(super) tally: JsonStats,
    pub(super) printer: Printer<'a>,
    pub(super) matcher: Matcher,
    pub(super) random: Random,
    pub(super) clock: Clock,
    pub(super) linter: Linter,
    /// By `CounterId`.
    pub counts: Vec<u64>,
    pub(super) catalogs: Catalogs,
}

impl<'a> Runtime<'a> {
    pub fn new(program: &'a Program, settings: &'a Settings, host: Host<'a>) -> Runtime<'a> {
        let charset = program.regex_options.charset;
        let separators = Separators::new(&settings.input, charset);
        let mut convert = Converter::new(charset);
        let syntax = match program.language {
            _ if settings.non_decimal_data => NumberSyntax::NonDecimal,
            Language::Posix => NumberSyntax::Strtod,
            _ => NumberSyntax::Decimal,
        };
        convert.set_notation(syntax, settings.notation);
        if settings.input.format.has_names() {
            convert.set_number_check(NumberCheck::Text);
        }
        let has_local_point =
            settings.uses_locale && (settings.uses_locale_point || program.language == Language::Posix);
        let point =
            has_local_point.then(locale::numeric).flatten().map(|rules| rules.point).filter(|&point| point != b'.');
        let style = NumberStyle {
            uses_locale: settings.uses_locale,
            point,
            precision: program.is_bignum.then(Precision::default),
        };
        convert.set_style(style);
        convert.collates = settings.uses_locale && program.language == Language::Posix;
        let linter = Linter::new(settings, &convert);
        let mut printer = Printer::new(program, settings);
        printer.number_format_mut().style = style;
        let mut record = Record::new(separators.splitter().clone(), program.fields_used);
        if !convert.reads_standard_numbers() {
            record.use_standard_json_numbers();
        }
        Runtime {
            program,
            settings,
            variables: Variables::new(program, settings),
            convert,
            record,
            loops: Loops::default(),
            regexes: Regexes::new(program),
            strings: Strings::default(),
            streams: Streams::new(host, &settings.input, settings.progress.map(ProgressLine::new)),
            warnings: Warnings::default(),
            journal: ReductionLog::default(),
            lane: None,
            separators,
            operands: Operands::default(),
            skipper: Skipper::default(),
            columns: Columns::new(&program.columns.names),
            tally: JsonStats::new(&program.columns.names),
            written: WrittenHeader::default(),
            printer,
            matcher: Matcher::default(),
            random: Random::default(),
            clock: Clock::default(),
            linter,
            counts: vec![0; program.counters.len()],
            catalogs: Catalogs::default(),
        }
    }

    pub fn check_interrupt(&self) -> Fallible {
        let is_interrupted = self.settings.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed));
        if is_interrupted { Err(Box::new(Stop::Interrupted)) } else { Ok(()) }
    }

    /// The parts that reading and writing use.
    #[inline(always)]
    pub fn io(&mut self) -> Io<'_, 'a> {
        Io {
            streams: &mut self.streams,
            variables: &mut self.variables,
            convert: &self.convert,
            separators: &self.separators,
            settings: self.settings,
        }
    }
}
