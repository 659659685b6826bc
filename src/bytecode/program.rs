//! A compiled program: its verified [`Code`], the tables that instructions index, and the results of the analyses.
//!
//! A [`Program`] holds no state of a run, so any number of runs and threads can share one.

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
    /// The routine with the rules of each phase, indexed by `Phase`.
    pub phases: [Option<FunctionId>; 5],
    pub functions: HashMap<Symbol, FunctionId>,
    pub variables: HashMap<Symbol, Slot>,
    /// The regex constants, indexed by `RegexId`. `None` marks the site of a dynamic regex.
    pub regexes: Vec<Option<Regex>>,
    /// The constant `printf` formats, indexed by `FormatId`.
    pub formats: Vec<Format>,
    /// The position of the statement, block or pattern that each counter counts, indexed by `CounterId`.
    pub counters: Vec<Position>,
    pub columns: ColumnUses,
    pub extensions: Vec<Extension>,
    /// One bit for each `Special` that the program mentions.
    pub specials_used: u64,
    /// The highest field that the program uses, or `usize::MAX` if that is unknown.
    pub fields_used: usize,
    /// Strings of which a record must contain one for any rule to match it.
    pub prefilter: Option<Literals>,
    /// How to process records in parallel, or what prevents it.
    pub plan: Result<Plan, Diagnostic>,
    pub language: Language,
    /// Whether the program is compiled for arbitrary precision (`-M`).
    pub is_precise: bool,
    /// Whether the code is instrumented with lint checks.
    pub is_linted: bool,
    pub regex_options: regex::Options,
    /// `Some` if the program edits its files in place, with the evidence on whether it prints their headers itself.
    pub in_place: Option<Heading>,
    /// Whether the program starts and ends its edits by calling `inplace::begin` and `inplace::end`.
    pub edits_by_call: bool,
}

/// The evidence that a program prints a header itself. Editing in place must then not write the old header as well.
#[derive(Clone, Copy)]
pub enum Heading {
    /// There is no evidence.
    None,
    /// The program mentions FIELDS.
    FromNames,
    /// The program prints string constants before the first row.
    FromConstants,
    /// `--keep-header` writes the header.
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

    /// The name of the variable in `slot`. The instruction at `at` determines whose parameter a local slot is.
    pub fn name_of(&self, slot: Slot, at: Address) -> Option<&str> {
        if slot.is_local() {
            let routine = &self.code.routines()[self.code.routine_at(at).index()];
            return Some(self.interner.name(*routine.parameters.get(slot.index())?));
        }
        let Initial::Variable(name) = self.code.globals().get(slot.index())? else { return None };
        Some(self.interner.name(*name))
    }
}
