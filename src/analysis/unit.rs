//! What the analyses read.

use crate::bytecode::{Draft, Initial, Op, Slot};
use crate::regex::Regex;
use crate::syntax::Interner;
use std::borrow::Cow;

/// The variables, other than the special ones, that the runtime fills or reads at each file or record.
const RUNTIME_VARIABLES: [&str; 5] =
    ["FIELDS", "INPLACE_SUFFIX", "inplace::enable", "inplace::filename", "inplace::suffix"];

/// A whole program, as the code generator left it.
#[derive(Clone, Copy)]
pub struct Unit<'u> {
    /// By `FunctionId`.
    pub routines: &'u [Draft],
    pub globals: &'u [Initial],
    pub regexes: &'u [Option<Regex>],
    pub interner: &'u Interner,
}

impl<'u> Unit<'u> {
    /// What a global slot starts as. `None` for a local.
    pub fn initial(&self, slot: Slot) -> Option<Initial> {
        self.globals.get(slot.index()).copied().filter(|_| !slot.is_local())
    }

    /// The name of the variable in `slot`, if it is one of `RUNTIME_VARIABLES`.
    pub fn runtime_variable(&self, slot: Slot) -> Option<&'u str> {
        let Initial::Variable(name) = self.initial(slot)? else { return None };
        let name = self.interner.name(name);
        RUNTIME_VARIABLES.contains(&name).then_some(name)
    }

    /// The number that an instruction pushes, if that is a constant.
    pub fn number(&self, op: Op) -> Option<f64> {
        let Op::Load(slot) = op else { return None };
        if let Initial::Number(number) = self.initial(slot)? { Some(number) } else { None }
    }

    /// The string that an instruction pushes, if that is a constant.
    pub fn text(&self, op: Op) -> Option<Cow<'u, [u8]>> {
        let Op::Load(slot) = op else { return None };
        if let Initial::Text(text) = self.initial(slot)? { Some(self.interner.bytes(text)) } else { None }
    }
}
