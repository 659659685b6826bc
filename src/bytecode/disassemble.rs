//! The listing that `--dump-bytecode` prints, as `Program`'s `Display`.
//!
//! Each routine has a heading. Each instruction has a line with its address, its `Debug` form and the meaning of the
//! global slots that it names. The regex constants come last. Traps are left out, and take no address, so a listing is
//! the same with and without them.

use super::op::Op;
use super::operand::Address;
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

    /// The listing's line for one instruction.
    pub fn disassemble(&self, at: Address) -> String {
        let listed = |address: Address| if self.has_traps { Address(address.0 / 2) } else { address };
        let mut op = self.code.ops()[at.index()];
        if let Some(target) = op.target_mut() {
            *target = listed(*target);
        } else if let Op::CallLinked { entry, .. } = &mut op {
            *entry = listed(*entry);
        }
        let notes: Vec<String> = op.slots().into_iter().filter_map(|slot| self.describe(slot)).collect();
        format!("{:6}  {:59} {}", listed(at).0, format!("{op:?}"), notes.join(", ")).trim_end().into()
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
            if *op != Op::Trap {
                writeln!(f, "{}", self.disassemble(Address(address as u32)))?;
            }
        }
        for (index, regex) in self.regexes.iter().enumerate() {
            if let Some(regex) = regex {
                writeln!(f, "regex {index}: /{}/", lossy(regex.source()))?;
            }
        }
        Ok(())
    }
}
