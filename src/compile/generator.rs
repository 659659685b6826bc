//! The state of the walk over the tree. `routine`, `statement`, `expression` and `call` hold its steps.

use super::assembler::{Assembler, Label};
use super::options::Options;
use super::symbol_table::Names;
use crate::bytecode::{ColumnId, ColumnUses, CounterId, Op, RegexId};
use crate::io::stack;
use crate::regex::Regex;
use crate::syntax::{Diagnostic, Extension, Interner, NameIndex, Phase, Position, Session, Sources, Symbol};
use crate::value::Format;
use foldhash::HashMap;

/// Where `break` and `continue` go.
pub enum Scope {
    Switch {
        exit: Label,
    },
    Loop {
        exit: Label,
        again: Label,
    },
    /// A `for (k in a)`, which must be ended when it is left.
    KeyLoop {
        exit: Label,
        again: Label,
    },
}

impl Scope {
    pub fn exit(&self) -> Label {
        let (Scope::Switch { exit } | Scope::Loop { exit, .. } | Scope::KeyLoop { exit, .. }) = *self;
        exit
    }

    pub fn again(&self) -> Option<Label> {
        if let Scope::Loop { again, .. } | Scope::KeyLoop { again, .. } = *self { Some(again) } else { None }
    }
}

pub struct Generator<'a, 's> {
    pub options: Options,
    pub interner: &'s mut Interner,
    pub sources: &'s Sources,
    pub warnings: &'s mut Vec<Diagnostic>,
    pub names: Names<'a>,
    pub code: Assembler,
    pub regexes: Vec<Option<Regex>>,
    pub regex_constants: HashMap<Symbol, RegexId>,
    pub formats: Vec<Format>,
    pub counters: Vec<Position>,
    /// The functions to suggest for an undefined one. Built at the first call of an undefined function.
    pub function_index: Option<NameIndex>,
    pub host_functions: &'s [String],
    pub columns: ColumnUses,
    pub column_ids: HashMap<Symbol, ColumnId>,
    pub extensions: &'s [Extension],
    /// `None` within a function.
    pub phase: Option<Phase>,
    pub scopes: Vec<Scope>,
    /// Where `next` goes in the main rules.
    pub next_record: Option<Label>,
    pub depth: usize,
}

impl<'a, 's> Generator<'a, 's> {
    pub fn new(names: Names<'a>, session: &'s mut Session, options: Options) -> Generator<'a, 's> {
        Generator {
            options,
            names,
            interner: &mut session.interner,
            sources: &session.sources,
            warnings: &mut session.warnings,
            code: Assembler::default(),
            // The first is `RegexId::SPARE`.
            regexes: vec![None],
            regex_constants: HashMap::default(),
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
            depth: 0,
        }
    }

    /// Counts the runs of what stands at a position, if the program is profiled.
    pub fn count(&mut self, at: Position) {
        if self.options.counts {
            self.code.emit(at, Op::Count(CounterId(self.counters.len() as u32)));
            self.counters.push(at);
        }
    }

    /// Runs a recursive step. Trees are as deep as a program's longest chain, so the stack grows when it must.
    pub fn recurse<T>(&mut self, step: impl FnOnce(&mut Self) -> T) -> T {
        self.depth += 1;
        // Asking how much stack is left is slow the first time, so ordinary programs never do.
        let result = if self.depth < 24 { step(self) } else { stack::with_room(|| step(self)) };
        self.depth -= 1;
        result
    }
}
