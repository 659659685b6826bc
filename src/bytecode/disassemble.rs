//! The listing that `--dump-bytecode` prints, as `Program`'s `Display`.
//!
//! Each routine has a heading. Each instruction has a line with its address, its `Debug` form and the meaning of the
//! global slots that it names. The regex constants come last.

use super::program::Program;
use super::routine::InitialValue;
use super::slot::Slot;
use super::unlinked::RoutineRole;
use crate::value::lossy;
use std::fmt;

impl Program {
    /// The name or constant value of a global slot. `None` for a local or a compiler temporary.
    fn describe(&self, slot: Slot) -> Option<String> {
        if slot.is_local() {
            return None;
        }
        let text = |symbol| lossy(&self.interner.bytes(symbol)).into_owned();
        let meaning = match *self.code.globals().get(slot.index())? {
            InitialValue::Variable(name) => text(name),
            InitialValue::Number(number) => number.to_string(),
            InitialValue::Text(symbol) => format!("{:?}", text(symbol)),
            InitialValue::TypedRegex(symbol) => format!("@/{}/", text(symbol)),
            InitialValue::Unassigned => "unassigned".into(),
            InitialValue::BignumLiteral(text) => self.interner.name(text).into(),
            InitialValue::Hidden => return None,
        };
        Some(format!("{slot:?} is {meaning}"))
    }
}

impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut routines = self.code.routines().iter().enumerate().peekable();
        for (address, op) in self.code.ops().iter().enumerate() {
            if let Some((index, routine)) = routines.next_if(|(_, routine)| routine.entry.index() == address) {
                let kind =
                    if routine.role == RoutineRole::Function { format!("function {index}: ") } else { String::new() };
                writeln!(f, "{kind}{} (frame of {})", routine.name, routine.frame_size)?;
            }
            let notes: Vec<String> = op.slots().into_iter().filter_map(|slot| self.describe(slot)).collect();
            let line = format!("{address:6}  {:59} {}", format!("{op:?}"), notes.join(", "));
            writeln!(f, "{}", line.trim_end())?;
        }
        for (index, regex) in self.regexes.iter().enumerate() {
            if let Some(regex) = regex {
                writeln!(f, "regex {index}: /{}/", lossy(regex.source()))?;
            }
        }
        Ok(())
    }
}
