//! Editing in place: when an edit begins and ends, and what it keeps of the file.

use super::printer::Printer;
use super::stop::{Fallible, fail};
use super::streams::{Source, Streams};
use super::variables::Variables;
use crate::bytecode::{HeaderEvidence, InitialValue, Program};
use crate::config::Settings;
use crate::input::{FileStart, Header};
use crate::io::{HeaderTest, LeadingText};
use crate::record::{Splitter, json};
use crate::regex::Span;
use crate::sys::error::reason;
use crate::sys::os_str;
use crate::value::{Converter, PrintfFormat, TextOrigin, Value, is_formatted_number, lossy};

/// The parts that an edit uses.
pub struct Editing<'r, 'a> {
    pub streams: &'r mut Streams<'a>,
    pub variables: &'r mut Variables<'a>,
    pub printer: &'r mut Printer<'a>,
    pub convert: &'r Converter,
    pub splitter: &'r Splitter,
    pub settings: &'r Settings,
}

impl Editing<'_, '_> {
    /// Starts to edit the operand that has just been opened, if the program edits its files.
    pub fn begin(&mut self, name: &[u8]) -> Fallible {
        let is_enabled = || self.variables.named("inplace::enable").is_some_and(|enable| self.convert.truth(enable));
        let program = self.variables.program();
        if program.in_place.is_none() || program.edits_by_call {
            return Ok(());
        }
        let is_enabled = is_enabled();
        self.variables.set_named("inplace::filename", Value::text(if is_enabled { name } else { b"" }));
        if is_enabled { self.begin_operand(name) } else { Ok(()) }
    }

    /// `inplace::begin`, which may name any file.
    pub fn begin_named(&mut self, name: &[u8]) -> Fallible {
        if self.streams.edit().is_some() {
            return fail("`inplace::begin` is called while a file is being edited");
        }
        if name == b"-" || self.streams.main().is_some_and(|rows| rows.name() == lossy(name) && !rows.has_started()) {
            return self.begin_operand(name);
        }
        if !std::fs::metadata(os_str::from_bytes(name)).is_ok_and(|metadata| metadata.is_file()) {
            return self.streams.say(&format!("warning: {:?} is not a regular file, and is not edited", lossy(name)));
        }
        self.open(name)
    }

    fn open(&mut self, name: &[u8]) -> Fallible {
        self.streams
            .begin_edit(name)
            .or_else(|error| fail(format!("cannot edit {:?} in place: {}", lossy(name), reason(&error))))
    }

    fn begin_operand(&mut self, name: &[u8]) -> Fallible {
        if self.settings.sandbox {
            return fail("the sandbox does not let files be edited in place");
        }
        if name == b"-" {
            return self.streams.say("warning: standard input cannot be edited in place");
        }
        let rows = self.streams.rows(Source::Main);
        let shown = rows.name().to_owned();
        if !rows.input.is_regular_file() {
            return self.streams.say(&format!("warning: {shown:?} is not a regular file, and is not edited"));
        }
        rows.mark_as_edited();
        self.open(name)
    }

    /// Tells the edit, if there is one, what stands before the first row.
    pub fn describe_start(&mut self, start: FileStart) -> Fallible {
        let Some(heading) = self.variables.program().in_place.filter(|_| self.streams.edit().is_some()) else {
            return Ok(());
        };
        let options = &self.settings.input;
        if let Some(separator) =
            self.splitter.rule.separator_byte().filter(|_| options.format.is_csv() || options.format.has_header())
        {
            self.printer.follow_file(Some(separator), self.variables);
        }
        keep_line_end(start.header.as_ref().and_then(|(text, _)| line_end(text, self.settings)), self.streams)?;
        let constants = string_constants(self.variables.program());
        let splitter = self.splitter.clone();
        let header = start.header.map(|(text, names)| (text, header_test(names, splitter, heading, constants)));
        let front = LeadingText { above_header: start.preamble, header };
        let quoting = self.splitter.rule.csv_separator().map(|separator| options.quoting(separator));
        Ok(self.streams.add_to_edit(|likeness, out| likeness.set_leading_text(front, quoting, out))?)
    }

    pub fn end(&mut self) -> Fallible {
        let setting = |name| self.variables.named(name).map(|value| self.convert.text(value));
        let suffix = ["inplace::suffix", "INPLACE_SUFFIX"].into_iter().filter_map(setting).find(|text| text.len() > 0);
        self.commit(suffix.unwrap_or(Value::EMPTY).bytes())
    }

    pub fn commit(&mut self, suffix: &[u8]) -> Fallible {
        self.printer.follow_file(None, self.variables);
        Ok(self.streams.commit_edit(suffix)?)
    }
}

/// Keeps a row that the program is not shown.
pub fn pass_over(row: &[u8], streams: &mut Streams) -> Fallible {
    Ok(streams.add_to_edit(|likeness, out| likeness.add_skipped_row(row, out))?)
}

/// While an edit waits for the program's first line, tells it which row the program is about to see.
pub fn note_row(span: &Span, streams: &mut Streams) -> Fallible {
    if !streams.edit().is_some_and(|edit| edit.awaits_first_line()) {
        return Ok(());
    }
    let row = streams.rows(Source::Main).contents().slice(span.clone(), TextOrigin::Input);
    Ok(streams.add_to_edit(|likeness, _| likeness.set_current_row(row.bytes()))?)
}

/// Whether reading takes more than a newline off the end of a row.
pub fn changes_line_ends(settings: &Settings) -> bool {
    settings.input.format.is_csv() || settings.input.format.has_names()
}

pub fn line_end(row: &[u8], settings: &Settings) -> Option<&'static [u8]> {
    Some(match row {
        [.., b'\r', b'\r', b'\n'] if settings.input.format.has_names() => b"\r\r\n",
        [.., b'\r', b'\n'] => b"\r\n",
        [.., b'\n'] => b"\n",
        [.., b'\r'] => b"\r",
        _ => return None,
    })
}

/// Makes the lines that the program prints from now on end like this.
pub fn keep_line_end(line_end: Option<&'static [u8]>, streams: &mut Streams) -> Fallible {
    match line_end.filter(|&line_end| streams.edit().is_some_and(|edit| edit.line_end() != line_end)) {
        Some(line_end) => Ok(streams.add_to_edit(|likeness, _| likeness.set_line_end(line_end))?),
        None => Ok(()),
    }
}

fn string_constants(program: &Program) -> Vec<Vec<u8>> {
    let mut constants: Vec<Vec<u8>> = program.formats.iter().map(PrintfFormat::literal_text).collect();
    for initial in program.code.globals() {
        if let InitialValue::Text(symbol) = *initial {
            constants.push(program.interner.bytes(symbol).into());
        }
    }
    constants
}

/// Recognises a header that the program prints: the file's own, perhaps with more columns, or else a line that the
/// program is known to make from FIELDS or from constants. A line that could be data is never one, so that in doubt the
/// file keeps its header.
fn header_test(header: Header, splitter: Splitter, heading: HeaderEvidence, constants: Vec<Vec<u8>>) -> HeaderTest {
    Box::new(move |line, row| {
        let split = |text: &[u8]| {
            let text = Value::text(text.strip_suffix(b"\r").unwrap_or(text));
            Header::read(&text, 0..text.len(), &splitter, "").map_or(Vec::new(), |fields| fields.names().to_vec())
        };
        let (names, fields, cells) = (header.names(), split(line), split(row));
        let is_name = |field: &[u8]| names.iter().any(|name| name.eq_ignore_ascii_case(field));
        let is_constant =
            |field: &[u8]| constants.iter().any(|constant| memchr::memmem::find(constant, field).is_some());
        // A computed number could equal a name or a constant by chance.
        let is_word = |field: &[u8]| !field.is_empty() && !is_formatted_number(field) && !json::is_number(field);
        let is_label = |field: &[u8]| {
            let is_decorated =
                |name: &[u8]| field.strip_prefix(name).or(field.strip_suffix(name)).is_some_and(is_constant);
            is_name(field) || is_constant(field) || names.iter().any(|name| is_decorated(name))
        };

        let could_be_the_row = fields.iter().all(|field| cells.contains(field));
        let repeats_the_row = !cells.is_empty() && fields.starts_with(&cells);
        let has_every_name = fields.starts_with(names);
        let is_all_labels = fields.iter().all(|field| is_label(field));
        let has_a_name = fields.iter().any(|field| is_word(field) && is_name(field));
        let is_all_constants = fields.iter().all(|field| is_constant(field));
        match heading {
            HeaderEvidence::Always => true,
            _ if could_be_the_row || repeats_the_row => false,
            _ if has_every_name => true,
            HeaderEvidence::None => false,
            HeaderEvidence::FromNames => is_all_labels && has_a_name,
            HeaderEvidence::FromConstants => {
                (is_all_labels && has_a_name) || (is_all_constants && fields.len() == names.len())
            }
        }
    })
}
