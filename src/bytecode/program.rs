//! A compiled program.

use super::{Address, Code, ColumnUses, FunctionId, Initial, Plan, Slot, Special};
use crate::regex::{self, Literals, Regex};
use crate::syntax::{Diagnostic, Extension, Interner, Language, Phase, Position, Sources, Symbol};
use crate::value::Format;
use foldhash::HashMap;

pub struct Program {
    pub code: Code,
    pub sources: Sources,
    pub interner: Interner,
    pub warnings: Vec<Diagnostic>,
    /// Indexed by `Phase`.
    pub phases: [Option<FunctionId>; 5],
    pub functions: HashMap<Symbol, FunctionId>,
    pub variables: HashMap<Symbol, Slot>,
    /// Indexed by `RegexId`. `None` for a dynamic site.
    pub regexes: Vec<Option<Regex>>,
    pub formats: Vec<Format>,
    /// By `CounterId`: the statement, block or pattern that each counts.
    pub counters: Vec<Position>,
    pub columns: ColumnUses,
    pub extensions: Vec<Extension>,
    /// One bit for each `Special` that the program mentions.
    pub specials_used: u64,
    /// The highest field that the program uses, if the compiler could tell.
    pub fields_used: usize,
    /// Strings of which a record must contain one for any rule to match it.
    pub prefilter: Option<Literals>,
    /// How to process records in parallel, or what prevents it.
    pub plan: Result<Plan, Diagnostic>,
    pub language: Language,
    /// Whether it is compiled for `-M`.
    pub is_precise: bool,
    /// Whether it has the instructions of lint checks.
    pub is_linted: bool,
    pub regex_options: regex::Options,
    /// Set if the program edits its files in place.
    pub in_place: Option<Heading>,
    /// Whether it does that by calling `inplace::begin` and `inplace::end`.
    pub edits_by_call: bool,
}

/// How a program may write a header of its own.
#[derive(Clone, Copy)]
pub enum Heading {
    None,
    /// It mentions FIELDS.
    FromNames,
    /// It prints string constants before the first row.
    FromConstants,
    /// `--keep-header` writes one.
    Always,
}

impl Program {
    pub fn phase(&self, phase: Phase) -> Option<FunctionId> {
        self.phases[phase as usize]
    }

    /// Whether the program can see the variable, by name or through SYMTAB.
    pub fn uses(&self, special: Special) -> bool {
        self.specials_used & (1 << special as u32 | 1 << Special::Symtab as u32) != 0
    }

    pub fn variable(&self, name: &str) -> Option<Slot> {
        self.variables.get(&self.interner.find(name.strip_prefix("awk::").unwrap_or(name))?).copied()
    }

    /// The name and the slot of each global variable.
    pub fn variable_names(&self) -> impl Iterator<Item = (&str, Slot)> {
        self.code.globals().iter().enumerate().filter_map(|(index, initial)| match initial {
            Initial::Variable(name) => Some((self.interner.name(*name), Slot::global(index))),
            _ => None,
        })
    }

    pub fn function(&self, name: &str) -> Option<FunctionId> {
        self.functions.get(&self.interner.find(name.strip_prefix("awk::").unwrap_or(name))?).copied()
    }

    /// The name of the variable that a slot is, at an instruction.
    pub fn name_of(&self, slot: Slot, at: Address) -> Option<&str> {
        let name = match self.code.globals().get(slot.index()) {
            _ if slot.is_local() => {
                self.code.routines()[self.code.routine_at(at).index()].parameters.get(slot.index())?
            }
            Some(Initial::Variable(name)) => name,
            _ => return None,
        };
        Some(self.interner.name(*name))
    }
}
