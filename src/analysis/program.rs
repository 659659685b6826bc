//! The analyses' view of a program: the routines as the code generator left them, and the tables that they index.

use crate::bytecode::{InitialValue, Op, Slot, UnlinkedRoutine};
use crate::regex::Regex;
use crate::syntax::Interner;
use std::borrow::Cow;

/// The array of column names, which the runtime refills for each header or line of JSON.
const FIELDS: &str = "FIELDS";

/// The variables, other than the special ones, that the runtime fills or reads at each file or record.
const RUNTIME_VARIABLES: [&str; 5] =
    [FIELDS, "INPLACE_SUFFIX", "inplace::enable", "inplace::filename", "inplace::suffix"];

/// A whole program before fusing and linking, so its routines hold only plain instructions.
#[derive(Clone, Copy)]
pub struct UnlinkedProgram<'a> {
    /// Indexed by `RoutineId`.
    pub routines: &'a [UnlinkedRoutine],
    /// Indexed by global slot.
    pub globals: &'a [InitialValue],
    /// Indexed by `RegexId`. `None` marks the site of a dynamic regex.
    pub regexes: &'a [Option<Regex>],
    pub interner: &'a Interner,
}

impl<'a> UnlinkedProgram<'a> {
    /// What a global slot holds when a run starts. `None` for a local.
    fn initial_value(&self, slot: Slot) -> Option<InitialValue> {
        if slot.is_local() { None } else { self.globals.get(slot.index()).copied() }
    }

    /// A global that only worker routines have.
    pub fn spare_global(&self) -> Slot {
        Slot::global(self.globals.len())
    }

    /// The name of the global in `slot`, if it is an ordinary variable that the runtime also fills or reads.
    pub fn runtime_variable(&self, slot: Slot) -> Option<&'a str> {
        let InitialValue::Variable(name) = self.initial_value(slot)? else { return None };
        let name = self.interner.name(name);
        RUNTIME_VARIABLES.contains(&name).then_some(name)
    }

    /// The number that `op` pushes, if it loads a numeric constant.
    pub fn constant_number(&self, op: Op) -> Option<f64> {
        let Op::Load(slot) = op else { return None };
        let InitialValue::Number(number) = self.initial_value(slot)? else { return None };
        Some(number)
    }

    /// The string that `op` pushes, if it loads a string constant.
    pub fn constant_text(&self, op: Op) -> Option<Cow<'a, [u8]>> {
        let Op::Load(slot) = op else { return None };
        let InitialValue::Text(text) = self.initial_value(slot)? else { return None };
        Some(self.interner.bytes(text))
    }
}

/// The address of the first instruction that runs for each record. `None` unless `ops` are the main rules, which are a
/// loop that `NextRecord` closes.
pub fn record_body_start(ops: &[Op]) -> Option<usize> {
    let next_record = ops.iter().find(|op| matches!(op, Op::NextRecord(_)))?;
    Some(next_record.target()?.index())
}
