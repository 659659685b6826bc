//! A compiled program.

use super::{Address, Code, FunctionId, Plan, Slot, Special};
use crate::regex::{self, Literals, Regex};
use crate::syntax::ast::Phase;
use crate::syntax::{Diagnostic, Interner, Language, Position, Sources, Symbol};
use crate::value::Format;
use foldhash::HashMap;

/// What a global slot holds when a run starts.
#[derive(Clone, Copy)]
pub enum Initial {
    Variable(Symbol),
    /// A variable of the compiler's own.
    Hidden,
    Number(f64),
    Text(Symbol),
    TypedRegex(Symbol),
    Unassigned,
}

/// A stretch of code with its own frame: a function, or the rules of a phase.
#[derive(Clone, Copy)]
pub struct Routine(pub FunctionId);

#[derive(Clone)]
pub struct Function {
    pub name: String,
    pub entry: Address,
    /// Its locals.
    pub parameters: Vec<Symbol>,
    /// Whether it ends with `Return` rather than `Halt`.
    pub returns: bool,
    /// The most values in its frame, its locals and its link to the caller included. The verifier works this out.
    pub frame: usize,
}

pub struct Program {
    pub code: Code,
    /// For each instruction, the source that it came from.
    pub positions: Vec<Position>,
    pub sources: Sources,
    pub interner: Interner,
    pub warnings: Vec<Diagnostic>,
    /// Indexed by `Phase`.
    pub phases: [Option<Routine>; 5],
    pub functions: HashMap<Symbol, FunctionId>,
    pub variables: HashMap<Symbol, Slot>,
    /// Indexed by `RegexId`. `None` for a dynamic site.
    pub regexes: Vec<Option<Regex>>,
    pub formats: Vec<Format>,
    /// One bit for each `Special` that the program mentions.
    pub specials_used: u64,
    /// The highest field that the program uses, if the compiler could tell.
    pub fields_used: usize,
    /// Strings of which a record must contain one for any rule to match it.
    pub prefilter: Option<Literals>,
    /// How to process records in parallel, or what prevents it.
    pub plan: Result<Plan, Diagnostic>,
    pub language: Language,
    pub regex_options: regex::Options,
    /// Set if the program edits its files in place.
    pub in_place: Option<Heading>,
}

/// How a program may write a header of its own.
#[derive(Clone, Copy)]
pub enum Heading {
    None,
    /// It mentions FIELDS.
    FromNames,
    /// It prints string constants before the first row.
    FromConstants,
}

impl Program {
    pub fn phase(&self, phase: Phase) -> Option<Routine> {
        self.phases[phase as usize]
    }

    /// Whether the program can see the variable, by name or through SYMTAB.
    pub fn uses(&self, special: Special) -> bool {
        self.specials_used & (1 << special as u32 | 1 << Special::Symtab as u32) != 0
    }

    pub fn variable(&self, name: &str) -> Option<Slot> {
        self.variables.get(&self.interner.find(name.strip_prefix("awk::").unwrap_or(name))?).copied()
    }

    pub fn function(&self, name: &str) -> Option<FunctionId> {
        self.functions.get(&self.interner.find(name.strip_prefix("awk::").unwrap_or(name))?).copied()
    }

    /// The name of the variable that a slot is, at an instruction.
    pub fn name_of(&self, slot: Slot, at: Address) -> Option<&str> {
        let name = match self.code.globals().get(slot.index()) {
            _ if slot.is_local() => {
                self.code.functions().iter().rfind(|f| f.entry.0 <= at.0)?.parameters.get(slot.index())?
            }
            Some(Initial::Variable(name)) => name,
            _ => return None,
        };
        Some(self.interner.name(*name))
    }
}
