//! The subsystems that all the others use, bundled so that they can be passed as one argument.

use super::diagnostics::{Warnings, describe, explain};
use super::error::{Fallible, Stop};
use super::streams::{Io, Streams};
use super::vars::Variables;
use crate::bytecode::{Address, Program, Special};
use crate::config::{Language, Settings};
use crate::io::{Channel, Host};
use crate::regex::Span;
use crate::sys::locale;
use crate::value::{Converter, NumberCheck, NumberStyle, NumberSyntax, Precision, Value};
use std::sync::atomic::Ordering;

pub struct Core<'a> {
    pub program: &'a Program,
    pub settings: &'a Settings,
    pub variables: Variables<'a>,
    pub convert: Converter,
    pub streams: Streams<'a>,
    pub warnings: Warnings,
}

impl<'a> Core<'a> {
    pub fn new(program: &'a Program, settings: &'a Settings, host: Host<'a>) -> Core<'a> {
        Core {
            program,
            settings,
            variables: Variables::new(program, settings),
            convert: initial_converter(program, settings),
            streams: Streams::new(host, settings, program),
            warnings: Warnings::default(),
        }
    }

    /// The streams, under awk's rules for flushing and for errors.
    #[inline(always)]
    pub fn io(&mut self) -> Io<'_, 'a> {
        Io::new(&mut self.streams, &mut self.variables, &self.convert, self.settings)
    }

    /// The fast path of `getline variable < file`. Returns the stream's buffer, and the range of the line in it.
    #[inline(always)]
    pub fn next_buffered_line(&mut self, channel: Channel, name: &Value) -> Option<(&Value, Span)> {
        if self.program.uses(Special::Rt) || self.settings.input.trims {
            None
        } else {
            self.streams.next_buffered_line(channel, name)
        }
    }

    /// Fails if another thread has cancelled the run.
    pub fn check_interrupt(&self) -> Fallible {
        let is_interrupted = self.settings.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed));
        if is_interrupted { Err(Box::new(Stop::Interrupted)) } else { Ok(()) }
    }

    /// Prints the pending warnings, with the source line of the instruction at `at`, which raised them.
    #[cold]
    pub fn print_warnings(&mut self, at: Option<Address>) -> Fallible {
        for message in self.warnings.take() {
            self.streams.print_message(&describe(at, "warning", &message, &self.variables, &self.convert))?;
        }
        Ok(())
    }

    /// Adds the position in the program and the input to an error, which makes it ready to show.
    pub fn explain(&self, stop: Box<Stop>) -> Box<Stop> {
        explain(stop, &self.variables, &self.convert)
    }
}

fn initial_converter(program: &Program, settings: &Settings) -> Converter {
    let is_posix = program.language == Language::Posix;
    let mut convert = Converter::new(program.regex_options.charset);
    let syntax = if settings.non_decimal_data {
        NumberSyntax::NonDecimal
    } else if is_posix {
        NumberSyntax::Strtod
    } else {
        NumberSyntax::Decimal
    };
    convert.set_notation(syntax, settings.notation);
    if settings.input.format.has_names() {
        convert.set_number_check(NumberCheck::Text);
        convert.compares_digits = true;
    }
    convert.keeps_cell_digits = settings.input.format.has_names()
        || settings.output.format.quoter().is_some()
        || settings.output.document.is_some();
    let uses_locale_point = settings.uses_locale && (settings.uses_locale_point || is_posix);
    let locale_point = if uses_locale_point { locale::numeric().map(|rules| rules.point) } else { None };
    convert.set_style(NumberStyle {
        uses_locale: settings.uses_locale,
        point: locale_point.filter(|&point| point != b'.'),
        precision: program.is_bignum.then(Precision::default),
    });
    convert.collates = settings.uses_locale && is_posix;
    convert
}
