//! The walk through ARGV.

use super::cells::{array_of, element_value};
use super::settings::Assigned;
use super::stop::Fallible;
use super::variables::Variables;
use crate::bytecode::{Program, Special};
use crate::syntax::{Language, is_name};
use crate::value::escape::{Escapes, unescape};
use crate::value::{Converter, Key, Origin, Value};

/// How the current file's records are taken.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Pace {
    /// Each goes the whole way, through `Rows`.
    #[default]
    Careful,
    /// Those that the reader already knows need a look, which most pass.
    Screened,
    /// Those that the reader already knows need nothing but counting.
    Quick,
}

/// Whether other threads are to be offered the current file.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Offer {
    #[default]
    None,
    AfterFirstRecord,
    Due,
}

#[derive(Default)]
pub struct Operands {
    /// The index in ARGV of the last one that was looked at.
    index: usize,
    /// The name of the last file. The program may have changed FILENAME.
    name: Option<String>,
    pace: Pace,
    offer: Offer,
    /// Whether a `getline` has been told that the current file cannot be read.
    has_failed: bool,
}

impl Operands {
    /// The next element of ARGV. Sets ARGIND.
    pub fn next(&mut self, variables: &mut Variables, convert: &Converter) -> Fallible<Option<Value>> {
        let arguments = array_of(variables.special(Special::Argv))?.borrow();
        let next = self.index + 1;
        // ARGC may be far more than ARGV holds.
        let later = || arguments.iter().find_map(|(key, _)| key.as_index().filter(|&index| index > next));
        let found = if arguments.get(&Key::Integer(next)).is_some() { Some(next) } else { later() };
        let count = convert.number(variables.special(Special::Argc));
        let Some(index) = found.filter(|&index| (index as f64) < count) else { return Ok(None) };
        let mut operand = arguments.get(&Key::Integer(index)).cloned().unwrap_or_default();
        drop(arguments);
        self.index = index;
        variables.put(Special::Argind, Value::count(index));
        Ok(Some(convert.text(&element_value(&mut operand)?)))
    }

    /// Whether any operand has been a file, so that standard input is not read.
    pub fn has_had_file(&self) -> bool {
        self.name.is_some()
    }

    pub fn name(&self) -> &str {
        self.name.as_deref().unwrap_or_default()
    }

    pub fn start(&mut self, name: String) {
        *self = Operands { index: self.index, name: Some(name), ..Operands::default() };
    }

    #[inline(always)]
    pub fn is_quick(&self) -> bool {
        self.pace == Pace::Quick
    }

    #[inline(always)]
    pub fn is_screened(&self) -> bool {
        self.pace == Pace::Screened
    }

    /// Makes the next record go the whole way.
    pub fn slow_down(&mut self) {
        self.pace = Pace::Careful;
    }

    /// Notes that a record has been read the careful way, and how the next ones could be.
    pub fn note_record(&mut self, pace: Pace) {
        self.has_failed = false;
        if self.offer == Offer::AfterFirstRecord {
            self.offer = Offer::Due;
        }
        self.pace = if self.offer == Offer::Due { Pace::Careful } else { pace };
    }

    pub fn plan_offer(&mut self) {
        self.offer = Offer::AfterFirstRecord;
    }

    /// Whether the offer is to be made now. It is made once.
    pub fn take_offer(&mut self) -> bool {
        let is_due = self.offer == Offer::Due;
        if is_due {
            self.offer = Offer::None;
        }
        is_due
    }

    pub fn has_failed(&self) -> bool {
        self.has_failed
    }

    pub fn note_failure(&mut self) {
        self.has_failed = true;
    }
}

/// Splits an operand like `name=value`.
pub fn split_assignment(operand: &[u8]) -> Option<(&str, &[u8])> {
    let (name, value) = operand.split_at(operand.iter().position(|&byte| byte == b'=')?);
    Some((str::from_utf8(name).ok().filter(|_| is_name(name))?, &value[1..]))
}

/// The value of `name=value` on the command line: escapes are processed, and `@/.../` is a typed regex.
pub fn assigned(text: &[u8], program: &Program) -> Assigned {
    let escapes = if program.language == Language::Posix { Escapes::Posix } else { Escapes::All };
    match text {
        [b'@', b'/', pattern @ .., b'/'] if program.language == Language::Gawk => (pattern.into(), Origin::Regex),
        _ => (unescape(text, program.regex_options.charset, escapes, |_| {}), Origin::Input),
    }
}
