//! Groups a program's items by when they run. All BEGIN blocks compile to one routine, wherever they stand in the
//! source, and so do the blocks of each other phase.

use crate::syntax::ast::{Function, Item, Rule, Stmt};
use crate::syntax::{Interner, Phase};

#[derive(Default)]
pub struct Sections<'a> {
    /// The BEGIN, BEGINFILE, ENDFILE and END blocks in source order, indexed by `Phase`.
    pub actions: [Vec<&'a Stmt<'a>>; Phase::ALL.len()],
    /// The main rules, in source order.
    pub rules: Vec<Rule<'a>>,
    /// Sorted by name, so that the bytecode does not depend on the order of the definitions.
    pub functions: Vec<Function<'a>>,
}

impl<'a> Sections<'a> {
    pub fn of(items: &[Item<'a>], interner: &Interner) -> Sections<'a> {
        let mut sections = Sections::default();
        for item in items {
            match *item {
                Item::Phase(phase, action) => sections.actions[phase as usize].push(action),
                Item::Rule(rule) => sections.rules.push(rule),
                Item::Function(function) => sections.functions.push(function),
            }
        }
        sections.functions.sort_by_key(|function| interner.name(function.name));
        sections
    }
}
