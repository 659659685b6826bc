//! The walk through ARGV.

use super::cells::{array_of, element_value};
use super::stop::Fallible;
use super::variables::Variables;
use crate::bytecode::{Program, Special};
use crate::config::{ExternalValue, Language};
use crate::input::FileArgument;
use crate::syntax::is_name;
use crate::value::escape::{Escapes, unescape};
use crate::value::{Array, Converter, Key, Kind, TextOrigin, Value};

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

#[derive(Default)]
pub struct Operands {
    /// The index in ARGV of the last one that was looked at.
    index: usize,
    /// The name of the last file. The program may have changed FILENAME.
    name: Option<String>,
    /// Whether standard input is read because no operand is a file.
    is_implied: bool,
    pace: Pace,
    /// Whether a `getline` has been told that the current file cannot be read.
    has_failed: bool,
}

impl Operands {
    /// The next element of ARGV. Sets ARGIND.
    pub fn next(&mut self, variables: &mut Variables, convert: &Converter) -> Fallible<Option<Value>> {
        let arguments = array_of(variables.special(Special::Argv))?.borrow();
        let count = convert.number(variables.special(Special::Argc));
        let Some(index) = first_index_from(self.index + 1, &arguments) else { return Ok(None) };
        if index as f64 >= count || count.is_nan() {
            return Ok(None);
        }
        let mut operand = arguments.get(&Key::Integer(index)).cloned().unwrap_or_default();
        drop(arguments);
        self.move_to(index, variables);
        Ok(Some(convert.text(&element_value(&mut operand)?)))
    }

    /// The elements of ARGV that come next, as far as they are strings with no gap between them.
    pub fn coming<'v>(&self, variables: &'v Variables, convert: &Converter) -> impl Iterator<Item = FileArgument> + 'v {
        let count = convert.number(variables.special(Special::Argc));
        (self.index + 1..).take_while(move |&index| (index as f64) < count).map_while(|index| {
            let arguments = variables.special(Special::Argv).as_array()?.borrow();
            let name = arguments.get(&Key::Integer(index))?;
            let Kind::Text(origin) = name.kind() else { return None };
            Some(FileArgument { name: name.bytes().into(), origin, index })
        })
    }

    /// Makes the element at `index` the current one, and sets ARGIND.
    pub fn move_to(&mut self, index: usize, variables: &mut Variables) {
        self.index = index;
        self.is_implied = false;
        variables.put(Special::Argind, Value::count(index));
    }

    pub fn index(&self) -> usize {
        self.index
    }

    /// Whether any operand has been a file, so that standard input is not read.
    pub fn has_had_file(&self) -> bool {
        self.name.is_some()
    }

    /// Once the operands are used up: returns whether standard input stands in for them.
    pub fn imply_stdin(&mut self) -> bool {
        self.is_implied = !self.has_had_file();
        self.is_implied
    }

    pub fn is_implied(&self) -> bool {
        self.is_implied
    }

    pub fn name(&self) -> &str {
        self.name.as_deref().unwrap_or_default()
    }

    pub fn start(&mut self, name: String) {
        *self = Operands { index: self.index, name: Some(name), is_implied: self.is_implied, ..Operands::default() };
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
        self.pace = pace;
    }

    pub fn has_failed(&self) -> bool {
        self.has_failed
    }

    pub fn note_failure(&mut self) {
        self.has_failed = true;
    }
}

/// The lowest index from `start` on that ARGV has. A gap costs its own length or the array's, whichever is less,
/// because ARGC may be far more than ARGV holds.
fn first_index_from(start: usize, arguments: &Array) -> Option<usize> {
    let nearby = (start..=start + arguments.len()).find(|&index| arguments.get(&Key::Integer(index)).is_some());
    nearby.or_else(|| arguments.iter().filter_map(|(key, _)| key.as_index()).filter(|&index| index >= start).min())
}

/// Splits an operand like `name=value`.
pub fn split_assignment(operand: &[u8]) -> Option<(&str, &[u8])> {
    let (name, value) = operand.split_at(operand.iter().position(|&byte| byte == b'=')?);
    Some((str::from_utf8(name).ok().filter(|_| is_name(name))?, &value[1..]))
}

/// The value of `name=value` on the command line: escapes are processed, and `@/.../` is a typed regex.
pub fn assigned(text: &[u8], program: &Program) -> ExternalValue {
    let escapes = if program.language == Language::Posix { Escapes::Posix } else { Escapes::All };
    match text {
        [b'@', b'/', pattern @ .., b'/'] if program.language == Language::Gawk => (pattern.into(), TextOrigin::Regex),
        _ => (unescape(text, program.regex_options.charset, escapes, |_| {}), TextOrigin::Input),
    }
}
