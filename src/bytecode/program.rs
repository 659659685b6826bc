//! A compiled program: its verified [`Code`], the tables that instructions index, and the results of the analyses.
//!
//! A [`Program`] holds no state of a run, so any number of runs and threads can share one.

use super::columns::ColumnUses;
use super::operand::{Address, RoutineId};
use super::plan::ParallelPlan;
use super::routine::InitialValue;
use super::row_uses::RowUses;
use super::slot::Slot;
use super::special::Special;
use super::unlinked::UnlinkedRoutine;
use super::verify::Code;
use crate::config::{Language, NativeUse, Settings};
use crate::regex::{self, Literals, Regex};
use crate::syntax::{Diagnostic, Extension, Interner, Phase, Position, SourceMap, Symbol};
use crate::value::PrintfFormat;
use foldhash::HashMap;

/// The output of the compiler. Its fields are public because it is plain data that nothing changes afterwards.
#[derive(Clone)]
pub struct Program {
    pub code: Code,
    /// The source text, for the lines that messages quote.
    pub sources: SourceMap,
    pub interner: Interner,
    /// The warnings of the parser and the compiler, which have not been printed yet.
    pub warnings: Vec<Diagnostic>,
    /// The routine with the rules of each phase, indexed by `Phase`.
    pub phases: [Option<RoutineId>; 5],
    /// The user-defined functions, by name.
    pub functions: HashMap<Symbol, RoutineId>,
    /// The global variables, by name.
    pub variables: HashMap<Symbol, Slot>,
    /// The regex constants, indexed by `RegexId`. `None` marks the site of a dynamic regex.
    pub regexes: Vec<Option<Regex>>,
    /// The constant `printf` formats, indexed by `FormatId`.
    pub formats: Vec<PrintfFormat>,
    /// The position of the statement, block or pattern that each counter counts, indexed by `CounterId`.
    pub counters: Vec<Position>,
    pub columns: ColumnUses,
    pub row_uses: RowUses,
    /// The extensions that the program has loaded.
    pub extensions: Vec<Extension>,
    /// One bit for each `Special` that the program mentions.
    pub specials_used: u64,
    /// The highest field that the program uses, or `usize::MAX` if that is unknown.
    pub fields_used: usize,
    /// Strings of which a record must contain one for any rule to match it.
    pub prefilter: Option<Literals>,
    /// The routines as they were before fusing, from which worker routines are derived once a run is long enough. An
    /// error says why the program must run on one thread, whatever its rules do.
    pub plain_routines: Result<Vec<UnlinkedRoutine>, &'static str>,
    /// Whether the code has superinstructions.
    pub is_fused: bool,
    pub language: Language,
    /// Whether the program is compiled for arbitrary precision (`-M`).
    pub is_bignum: bool,
    /// Whether the code is instrumented with lint checks.
    pub is_linted: bool,
    /// Whether a trap precedes each instruction, for the debugger or the tracer.
    pub has_traps: bool,
    /// The dialect and the character set of the regex constants, which the runtime uses for dynamic regexes too.
    pub regex_options: regex::Options,
    /// `Some` if the program edits its files in place, with the evidence on whether it prints their headers itself.
    pub in_place: Option<HeaderEvidence>,
    /// Whether the program starts and ends its edits by calling `inplace::begin` and `inplace::end`.
    pub edits_by_call: bool,
}

/// What parallel workers run: a copy of a program, with the worker routines of one plan after its own.
pub struct WorkerProgram {
    pub program: Program,
    pub plan: ParallelPlan,
}

/// The evidence that a program prints a header itself. Editing in place must then not write the old header as well.
#[derive(Clone, Copy)]
pub enum HeaderEvidence {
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
    /// When the JIT may run. It knows only `f64` numbers, and neither lint checks nor traps.
    pub fn native_use(&self, settings: &Settings) -> NativeUse {
        if self.is_bignum || self.is_linted || self.has_traps { NativeUse::Never } else { settings.native }
    }

    /// The routine with the rules of a phase. `None` if the phase has nothing to run.
    pub fn phase(&self, phase: Phase) -> Option<RoutineId> {
        self.phases[phase as usize]
    }

    /// Whether the program can see the variable, by name or through SYMTAB.
    pub fn uses(&self, special: Special) -> bool {
        self.specials_used & (1 << special as u32 | 1 << Special::Symtab as u32) != 0
    }

    /// The slot of the global variable with this name.
    pub fn variable(&self, name: &str) -> Option<Slot> {
        self.variables.get(&self.symbol(name)?).copied()
    }

    /// The user-defined function with this name.
    pub fn function(&self, name: &str) -> Option<RoutineId> {
        self.functions.get(&self.symbol(name)?).copied()
    }

    /// The symbol for a name. Names in the default namespace are interned without their `awk::` prefix.
    #[inline]
    fn symbol(&self, name: &str) -> Option<Symbol> {
        self.interner.find(name.strip_prefix("awk::").unwrap_or(name))
    }

    /// The name and the slot of each global variable.
    pub fn variable_names(&self) -> impl Iterator<Item = (&str, Slot)> {
        self.code.globals().iter().enumerate().filter_map(|(index, initial)| {
            let InitialValue::Variable(name) = *initial else { return None };
            Some((self.interner.name(name), Slot::global(index)))
        })
    }

    /// The name of the variable in `slot`. The instruction at `at` determines whose parameter a local slot is.
    pub fn name_of(&self, slot: Slot, at: Address) -> Option<&str> {
        if slot.is_local() {
            let routine = &self.code.routines()[self.code.routine_at(at).index()];
            return Some(self.interner.name(*routine.parameters.get(slot.index())?));
        }
        let InitialValue::Variable(name) = self.code.globals().get(slot.index())? else { return None };
        Some(self.interner.name(*name))
    }
}
