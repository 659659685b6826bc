//! Tells whether a program writes a header of its own, which editing in place must not double.

use super::sections::Outline;
use super::symbol_table::Names;
use crate::bytecode::{Heading, Special};
use crate::syntax::ast::{Expr, ExprKind, Pattern, Stmt, StmtKind};
use crate::syntax::{Phase, Relation};

pub fn heading(outline: &Outline, names: &Names) -> Heading {
    match prints_heading(outline, names) {
        true => Heading::FromConstants,
        false if names.uses_column_names => Heading::FromNames,
        false => Heading::None,
    }
}

/// Whether BEGINFILE, or the code for `FNR == 1` or `NR == 1`, prints nothing but string constants in some statement.
fn prints_heading(outline: &Outline, names: &Names) -> bool {
    let is_first_record = |condition: &Expr| match condition.bare().kind {
        ExprKind::Compare(Relation::Equal, counter, Expr { kind: ExprKind::Number(1.0), .. }) => {
            matches!(names.special(counter), Some(Special::Nr | Special::Fnr))
        }
        _ => false,
    };
    let mut actions = outline.actions[Phase::BeginFile as usize].clone();
    for rule in &outline.rules {
        match (rule.pattern, rule.action.kind) {
            (Pattern::When(condition), _) if is_first_record(condition) => actions.push(rule.action),
            (_, StmtKind::Block(body)) => actions.extend(body.iter().filter_map(|stmt| match stmt.kind {
                StmtKind::If { condition, then, .. } if is_first_record(condition) => Some(then),
                _ => None,
            })),
            _ => {}
        }
    }
    actions.into_iter().flat_map(Stmt::descendants).any(prints_constants)
}

fn prints_constants(stmt: &Stmt) -> bool {
    let StmtKind::Print { arguments: arguments @ [_, ..], target: None, .. } = stmt.kind else { return false };
    arguments.iter().all(|argument| matches!(argument.bare().kind, ExprKind::Text(_)))
}
