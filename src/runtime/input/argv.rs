//! Walks through ARGV, which the program may change as it runs.

use crate::bytecode::{Program, Special};
use crate::config::{ExternalValue, Language};
use crate::input::FileArgument;
use crate::runtime::core::Core;
use crate::runtime::error::{Fallible, fail};
use crate::runtime::vars::{array_of, element_value};
use crate::syntax::is_name;
use crate::value::escape::{Escapes, unescape};
use crate::value::{Array, Key, Kind, TextOrigin, Value, lossy};

pub enum Argument {
    /// A file's name.
    File(Value),
    /// `name=value`
    Assignment(String, ExternalValue),
}

#[derive(Default)]
pub struct ArgvCursor {
    /// The index of the last element that was taken.
    index: usize,
    /// Whether the current file is standard input, read because no argument is a file.
    is_implied_stdin: bool,
}

impl ArgvCursor {
    /// The next argument that is not empty.
    pub fn next(&mut self, core: &mut Core) -> Fallible<Option<Argument>> {
        while let Some(text) = self.next_element(core)? {
            if let Some((name, value)) = split_assignment(text.bytes())
                && !core.settings.arguments_are_files
            {
                let (value, warning) = external_value(name, value, core.program);
                if let Some(warning) = warning {
                    core.streams.warn_once(&warning)?;
                }
                return Ok(Some(Argument::Assignment(name.into(), value)));
            }
            if text.len() == 0 {
                continue;
            }
            if core.settings.sandbox && !self.was_given(text.bytes(), core) {
                return fail(format!("the sandbox does not let the program add {:?} to ARGV", lossy(text.bytes())));
            }
            return Ok(Some(Argument::File(text)));
        }
        self.is_implied_stdin = !core.streams.has_had_main();
        Ok(self.is_implied_stdin.then(|| Argument::File(Value::text(b"-"))))
    }

    /// The next element below ARGC, as a string.
    fn next_element(&mut self, core: &mut Core) -> Fallible<Option<Value>> {
        let arguments = array_of(core.variables.special(Special::Argv))?.borrow();
        let count = core.convert.number(core.variables.special(Special::Argc));
        let Some(index) = first_index_from(self.index + 1, &arguments) else { return Ok(None) };
        if index as f64 >= count || count.is_nan() {
            return Ok(None);
        }
        let mut element = arguments.get(&Key::Integer(index)).cloned().unwrap_or_default();
        drop(arguments);
        self.move_to(index, core);
        Ok(Some(core.convert.text(&element_value(&mut element)?)))
    }

    /// Whether the command line had this name. The search starts at the current index, so it succeeds at once
    /// while ARGV is unchanged.
    fn was_given(&self, name: &[u8], core: &Core) -> bool {
        let given = core.settings.arguments.get(1..).unwrap_or_default();
        let (before, after) = given.split_at(given.len().min(self.index - 1));
        after.iter().chain(before).any(|given| given == name)
    }

    /// The elements that come next, up to the first that is missing or is not the plain name of a file.
    pub fn upcoming_files<'c>(&self, core: &'c Core) -> impl Iterator<Item = FileArgument> + 'c {
        let count = core.convert.number(core.variables.special(Special::Argc));
        (self.index + 1..).take_while(move |&index| (index as f64) < count).map_while(|index| {
            let arguments = core.variables.special(Special::Argv).as_array()?.borrow();
            let element = arguments.get(&Key::Integer(index))?;
            let Kind::Text(origin) = element.kind() else { return None };
            let name = element.bytes();
            let is_special =
                matches!(name, b"" | b"-") || name.starts_with(b"/dev/") || split_assignment(name).is_some();
            (!is_special).then(|| FileArgument { name: name.into(), origin, index })
        })
    }

    /// Makes the element at `index` the current one, and sets ARGIND.
    pub fn move_to(&mut self, index: usize, core: &mut Core) {
        self.index = index;
        self.is_implied_stdin = false;
        core.variables.put(Special::Argind, Value::count(index));
    }

    /// The index of the current element.
    pub fn index(&self) -> usize {
        self.index
    }

    pub fn is_implied_stdin(&self) -> bool {
        self.is_implied_stdin
    }
}

/// The lowest index from `start` on that ARGV has. ARGC may be far more than ARGV holds, so this tries only as many
/// indexes as ARGV has elements, and then scans its keys.
fn first_index_from(start: usize, arguments: &Array) -> Option<usize> {
    let nearby = (start..=start + arguments.len()).find(|&index| arguments.get(&Key::Integer(index)).is_some());
    nearby.or_else(|| arguments.iter().filter_map(|(key, _)| key.as_index()).filter(|&index| index >= start).min())
}

/// Splits an argument like `name=value`. `None` if it has no such form.
pub fn split_assignment(argument: &[u8]) -> Option<(&str, &[u8])> {
    let (name, rest) = argument.split_at(memchr::memchr(b'=', argument)?);
    if !is_name(name) {
        return None;
    }
    Some((str::from_utf8(name).ok()?, &rest[1..]))
}

/// The value of `name=value` on the command line: escapes are processed, and `@/.../` is a typed regex. Also
/// returns a warning if a backslash was dropped.
pub fn external_value(name: &str, text: &[u8], program: &Program) -> (ExternalValue, Option<String>) {
    let escapes = if program.language == Language::Posix { Escapes::Posix } else { Escapes::All };
    if let [b'@', b'/', pattern @ .., b'/'] = text
        && program.language == Language::Gawk
    {
        return ((pattern.into(), TextOrigin::Regex), None);
    }
    let mut first_unknown = None;
    let value = unescape(text, program.regex_options.charset, escapes, |byte| _ = first_unknown.get_or_insert(byte));
    let warning = first_unknown.map(|byte| {
        let letter = lossy(&[byte]).into_owned();
        format!("in the value of {name}, `\\{letter}` stands for a plain `{letter}`; for a backslash, write `\\\\`")
    });
    ((value, TextOrigin::Input), warning)
}
