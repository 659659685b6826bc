//! The checks that `--lint` and LINT turn on while a program runs.
//!
//! The compiler inserts instructions for the checks of variables and fields. The others are made by the instruction
//! that they concern, if [`Linter::is_on`].

use super::messages::Warnings;
use crate::bytecode::{RoutineId, Slot};
use crate::config::Settings;
use crate::runtime::error::{Fallible, fail};
use crate::runtime::vars::{Variables, array_of};
use crate::syntax::Builtin;
use crate::value::{Converter, Value, lossy};
use foldhash::HashSet;

/// The most findings that a run reports. Each is reported once.
const MAX_FINDINGS: usize = 1000;

#[derive(Clone, Copy, PartialEq)]
enum Strictness {
    Off,
    /// Reports invalid arguments, but not reads of unset values.
    Invalid,
    Warn,
    Fatal,
}

pub struct Linter {
    strictness: Strictness,
    reported: HashSet<String>,
}

impl Linter {
    pub fn new(settings: &Settings, convert: &Converter) -> Linter {
        let mut linter = Linter { strictness: Strictness::Off, reported: HashSet::default() };
        if let Some(kind) = &settings.lint {
            linter.configure(&Value::input(kind), convert);
        }
        linter
    }

    /// Applies a value of LINT.
    pub fn configure(&mut self, value: &Value, convert: &Converter) {
        self.strictness = match value.bytes() {
            b"fatal" => Strictness::Fatal,
            b"invalid" => Strictness::Invalid,
            _ if convert.truth(value) => Strictness::Warn,
            _ => Strictness::Off,
        };
    }

    /// A worker gets nothing, because a program that can turn the checks on runs on one thread.
    pub fn fork(&self) {
        let Linter { strictness: _, reported: _ } = self;
    }

    #[inline(always)]
    pub fn is_on(&self) -> bool {
        self.strictness != Strictness::Off
    }

    fn reports_unset(&self) -> bool {
        matches!(self.strictness, Strictness::Warn | Strictness::Fatal)
    }

    fn report(&mut self, finding: String, warnings: &mut Warnings) -> Fallible {
        if self.strictness == Strictness::Fatal {
            return fail(finding);
        }
        if self.reported.len() < MAX_FINDINGS && self.reported.insert(finding.clone()) {
            warnings.add(finding);
        }
        Ok(())
    }

    /// Checks a variable that `routine` is about to read.
    pub fn check_variable(
        &mut self,
        slot: Slot,
        routine: RoutineId,
        locals: &[Value],
        globals: &Variables,
        warnings: &mut Warnings,
    ) -> Fallible {
        let variable = if slot.is_local() { &locals[slot.index()] } else { globals.get(slot) };
        if !self.reports_unset() || !variable.is_unset() {
            return Ok(());
        }
        let program = globals.program();
        let name = program.name_of(slot, program.code.routines()[routine.index()].entry);
        self.report(format!("`{}` is read before it has been set", name.unwrap_or_default()), warnings)
    }

    pub fn check_field(&mut self, field: &Value, warnings: &mut Warnings) -> Fallible {
        if !self.reports_unset() || !field.is_missing_field() {
            return Ok(());
        }
        self.report("this field is past the last".into(), warnings)
    }

    #[cold]
    pub fn check_delete(
        &mut self,
        key: &Value,
        array: &Value,
        convert: &Converter,
        warnings: &mut Warnings,
    ) -> Fallible {
        let key = convert.key(key);
        if !self.reports_unset() || array_of(array)?.borrow().get(&key).is_some() {
            return Ok(());
        }
        self.report(format!("there is no element {:?} to delete", lossy(key.to_text().bytes())), warnings)
    }

    /// Checks the arguments of the built-in functions that have a check.
    #[cold]
    pub fn check_call(
        &mut self,
        builtin: Builtin,
        arguments: &[Value],
        convert: &Converter,
        warnings: &mut Warnings,
    ) -> Fallible {
        use Builtin::*;
        let finding = if builtin == Substr {
            substr_finding(arguments, convert)
        } else if matches!(builtin, Int | Sqrt | Exp | Log | Sin | Cos | Atan2) {
            let text = arguments.iter().find(|argument| argument.is_text() && convert.numeric(argument).is_none());
            text.map(|text| format!("`{}` takes a number, and is given {:?}", builtin.name(), lossy(text.bytes())))
        } else {
            None
        };
        finding.map_or(Ok(()), |finding| self.report(finding, warnings))
    }
}

fn substr_finding(arguments: &[Value], convert: &Converter) -> Option<String> {
    let start = convert.number(&arguments[1]);
    let len = arguments.get(2).map_or(0.0, |len| convert.number(len));
    if start < 1.0 {
        Some(format!("`substr` starts at {start}, but the first character is 1"))
    } else if len < 0.0 {
        Some(format!("`substr` is given the negative length {len}"))
    } else if start.fract() != 0.0 || len.fract() != 0.0 {
        Some("`substr` is given a fraction".into())
    } else {
        None
    }
}
