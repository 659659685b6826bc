//! A program's items, sorted by when they run.

use crate::syntax::Interner;
use crate::syntax::ast::{Function, Item, Rule, Stmt};

#[derive(Default)]
pub struct Outline<'a> {
    /// By `Phase`.
    pub actions: [Vec<&'a Stmt<'a>>; 5],
    pub rules: Vec<Rule<'a>>,
    /// By name, so that the bytecode does not depend on where each stands.
    pub functions: Vec<Function<'a>>,
}

impl<'a> Outline<'a> {
    pub fn of(items: &[Item<'a>], interner: &Interner) -> Outline<'a> {
        let mut outline = Outline::default();
        for item in items {
            match *item {
                Item::Phase(phase, action) => outline.actions[phase as usize].push(action),
                Item::Rule(rule) => outline.rules.push(rule),
                Item::Function(function) => outline.functions.push(function),
            }
        }
        outline.functions.sort_by_key(|function| interner.name(function.name));
        outline
    }
}
