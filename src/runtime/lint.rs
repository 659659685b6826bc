//! The checks that `--lint` and LINT turn on while a program runs.

use super::cells::array_of;
use super::linter::Strictness;
use super::state::Runtime;
use super::stop::Fallible;
use crate::bytecode::{RoutineId, Slot};
use crate::value::{Value, lossy};

impl Runtime<'_> {
    #[inline(always)]
    pub(super) fn is_linted(&self) -> bool {
        self.linter.strictness != Strictness::Off
    }

    fn lint(&mut self, finding: String) -> Fallible {
        self.linter.judge(finding)?.into_iter().for_each(|finding| self.warnings.add(finding));
        Ok(())
    }

    fn minds_unset(&self) -> bool {
        matches!(self.linter.strictness, Strictness::Warn | Strictness::Fatal)
    }

    pub(super) fn lint_variable(&mut self, slot: Slot, routine: RoutineId, locals: &[Value]) -> Fallible {
        let variable = if slot.is_local() { &locals[slot.index()] } else { self.variables.get(slot) };
        if !self.minds_unset() || !variable.is_unset() {
            return Ok(());
        }
        let name = self.program.name_of(slot, self.program.code.routines()[routine.index()].entry);
        self.lint(format!("`{}` is read before it has been set", name.unwrap_or_default()))
    }

    pub(super) fn lint_field(&mut self, field: &Value) -> Fallible {
        if self.minds_unset() && field.is_missing_field() {
            self.lint("this field is past the last".into())
        } else {
            Ok(())
        }
    }

    /// The operands are a key and an array.
    #[cold]
    pub(super) fn lint_delete(&mut self, operands: &[Value]) -> Fallible {
        let key = self.convert.key(&operands[0]);
        if !self.minds_unset() || array_of(&operands[1])?.borrow().get(&key).is_some() {
            return Ok(());
        }
        self.lint(format!("there is no element {:?} to delete", lossy(key.to_text().bytes())))
    }

    #[cold]
    pub(super) fn lint_substr(&mut self, arguments: &[Value]) -> Fallible {
        let number = |index: usize| arguments.get(index).map(|argument| self.convert.number(argument));
        match (number(1).unwrap_or(1.0), number(2).unwrap_or(0.0)) {
            (start @ ..1.0, _) => self.lint(format!("`substr` starts at {start}, but the first character is 1")),
            (_, len @ ..0.0) => self.lint(format!("`substr` is given the negative length {len}")),
            (start, len) if start.fract() != 0.0 || len.fract() != 0.0 => {
                self.lint("`substr` is given a fraction".into())
            }
            _ => Ok(()),
        }
    }

    /// A function that takes numbers.
    #[cold]
    pub(super) fn lint_numbers(&mut self, function: &str, arguments: &[Value]) -> Fallible {
        match arguments.iter().find(|argument| argument.is_text() && self.convert.numeric(argument).is_none()) {
            Some(text) => self.lint(format!("`{function}` takes a number, and is given {:?}", lossy(text.bytes()))),
            None => Ok(()),
        }
    }
}
