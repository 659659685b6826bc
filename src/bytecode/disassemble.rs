//! Lists a program's instructions, for `--dump-bytecode`.

use super::{Initial, Program, Role, Slot};
use crate::value::lossy;
use std::fmt;

impl Program {
    fn describe(&self, slot: Slot) -> Option<String> {
        let text = |symbol| lossy(&self.interner.bytes(symbol)).into_owned();
        let meaning = match *self.code.globals().get(slot.index()).filter(|_| !slot.is_local())? {
            Initial::Variable(name) => text(name),
            Initial::Number(number) => number.to_string(),
            Initial::Text(symbol) => format!("{:?}", text(symbol)),
            Initial::TypedRegex(symbol) => format!("@/{}/", text(symbol)),
            Initial::Unassigned => "unassigned".into(),
            Initial::Literal(text) => self.interner.name(text).into(),
            Initial::Hidden => return None,
        };
        Some(format!("{slot:?} is {meaning}"))
    }
}

impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut functions = self.code.routines().iter().enumerate().peekable();
        for (address, op) in self.code.ops().iter().enumerate() {
            if let Some((index, function)) = functions.next_if(|(_, function)| function.entry.index() == address) {
                let kind = if function.role == Role::Function { format!("function {index}: ") } else { String::new() };
                writeln!(f, "{kind}{} (frame of {})", function.name, function.frame)?;
            }
            let notes: Vec<String> = op.slots().into_iter().filter_map(|slot| self.describe(slot)).collect();
            let line = format!("{address:6}  {:59} {}", format!("{op:?}"), notes.join(", "));
            writeln!(f, "{}", line.trim_end())?;
        }
        for (index, regex) in self.regexes.iter().enumerate() {
            regex.as_ref().map_or(Ok(()), |regex| writeln!(f, "regex {index}: /{}/", lossy(regex.source())))?;
        }
        Ok(())
    }
}
