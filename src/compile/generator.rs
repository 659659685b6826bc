//! The code generator's state.
//!
//! A [`Generator`] walks the AST once and emits plain stack instructions into an [`Assembler`]. On the way it collects
//! the tables that the instructions index: regexes, formats, profile counters and columns. Its methods are divided by
//! construct, among `routine`, `statement`, `switch`, `print`, `output_header`, `expression`, `condition`, `lvalue`,
//! `columns`, `json`, `call`, `builtin_call` and `regexes`.

use super::assembler::{Assembler, Label};
use super::symbol_table::SymbolTable;
use crate::bytecode::{ColumnId, ColumnUses, CounterId, Op, RegexId};
use crate::config::CompileOptions;
use crate::regex::{PrebuildBudget, Regex};
use crate::syntax::{Diagnostic, Extension, Interner, NameIndex, Phase, Position, Session, SourceMap, Symbol};
use crate::sys::stack;
use crate::value::PrintfFormat;
use foldhash::HashMap;

/// An enclosing loop or switch, with the labels that `break` and `continue` jump to.
pub enum JumpScope {
    Switch {
        break_label: Label,
    },
    Loop {
        break_label: Label,
        continue_label: Label,
    },
    /// A `for (k in a)`. A jump out of it must first release its iterator with `Op::EndLoop`.
    ForIn {
        break_label: Label,
        continue_label: Label,
    },
}

impl JumpScope {
    pub fn break_label(&self) -> Label {
        let (JumpScope::Switch { break_label }
        | JumpScope::Loop { break_label, .. }
        | JumpScope::ForIn { break_label, .. }) = *self;
        break_label
    }

    pub fn continue_label(&self) -> Option<Label> {
        match *self {
            JumpScope::Loop { continue_label, .. } | JumpScope::ForIn { continue_label, .. } => Some(continue_label),
            JumpScope::Switch { .. } => None,
        }
    }
}

pub struct Generator<'a, 's> {
    pub options: CompileOptions,
    pub interner: &'s mut Interner,
    pub sources: &'s SourceMap,
    pub warnings: &'s mut Vec<Diagnostic>,
    pub symbols: SymbolTable<'a>,
    pub code: Assembler,
    /// Indexed by `RegexId`. `None` for a site whose pattern is computed at run time.
    pub regexes: Vec<Option<Regex>>,
    /// The id of each constant pattern, so that it is compiled once.
    pub regex_constants: HashMap<Symbol, RegexId>,
    pub prebuild_budget: PrebuildBudget,
    /// The constant `printf` formats, indexed by `FormatId`.
    pub formats: Vec<PrintfFormat>,
    /// The position that each profile counter counts, indexed by `CounterId`.
    pub counters: Vec<Position>,
    /// The functions to suggest for an undefined one. Built at the first call of an undefined function.
    pub function_index: Option<NameIndex>,
    /// The names of the functions that an embedding program supplies.
    pub host_functions: &'s [String],
    pub columns: ColumnUses,
    /// The id of each constant column name.
    pub column_ids: HashMap<Symbol, ColumnId>,
    pub extensions: &'s [Extension],
    /// The phase being compiled. `None` within a function.
    pub phase: Option<Phase>,
    /// The enclosing loops and switches, innermost last.
    pub scopes: Vec<JumpScope>,
    /// Where `next` goes in the main rules.
    pub next_record: Option<Label>,
    /// Whether the code so far assigns `$0`, other than by reading a record.
    pub assigns_record: bool,
    /// Whether the code is a snippet that the debugger evaluates.
    pub is_snippet: bool,
    /// How deeply the generator has recursed.
    pub depth: usize,
}

impl<'a, 's> Generator<'a, 's> {
    pub fn new(symbols: SymbolTable<'a>, session: &'s mut Session, options: CompileOptions) -> Generator<'a, 's> {
        Generator {
            options,
            symbols,
            interner: &mut session.interner,
            sources: &session.sources,
            warnings: &mut session.warnings,
            code: Assembler::default(),
            // Entry 0 is reserved for run-time patterns that have no site of their own, as in an indirect call.
            regexes: vec![None],
            regex_constants: HashMap::default(),
            prebuild_budget: PrebuildBudget::default(),
            formats: Vec::new(),
            counters: Vec::new(),
            function_index: None,
            host_functions: &session.host_functions,
            columns: ColumnUses::default(),
            column_ids: HashMap::default(),
            extensions: &session.extensions,
            phase: None,
            scopes: Vec::new(),
            next_record: None,
            assigns_record: false,
            is_snippet: false,
            depth: 0,
        }
    }

    /// Emits a counter for the statement or pattern at a position, if the program is profiled.
    pub fn emit_counter(&mut self, at: Position) {
        if self.options.emits_counters {
            self.code.emit(at, Op::IncrementCounter(CounterId(self.counters.len() as u32)));
            self.counters.push(at);
        }
    }

    /// Runs a recursive step, on a new stack if the current one is nearly full. The AST is as deep as the program's
    /// longest chain of operators or `else if`s.
    pub fn with_stack_room<T>(&mut self, step: impl FnOnce(&mut Self) -> T) -> T {
        // Asking how much stack is left is slow the first time, so programs of ordinary depth never do.
        const UNCHECKED_DEPTH: usize = 24;
        self.depth += 1;
        let result = if self.depth < UNCHECKED_DEPTH { step(self) } else { stack::ensure_headroom(|| step(self)) };
        self.depth -= 1;
        result
    }
}
