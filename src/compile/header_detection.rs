//! Guesses from the AST whether a program prints a table header of its own.
//!
//! When a table is edited in place, rawk writes the file's header back. It uses this guess to avoid writing a second
//! header above one that the program prints.

use super::sections::Sections;
use super::symbol_table::SymbolTable;
use crate::bytecode::{HeaderEvidence, Special};
use crate::syntax::ast::{Expr, ExprKind, Pattern, Stmt, StmtKind};
use crate::syntax::{Phase, Relation};

pub fn detect_own_header(sections: &Sections, symbols: &SymbolTable) -> HeaderEvidence {
    if prints_constant_header(sections, symbols) {
        HeaderEvidence::FromConstants
    } else if symbols.mentions_fields_array {
        HeaderEvidence::FromNames
    } else {
        HeaderEvidence::None
    }
}

/// Whether BEGINFILE, or the code for `FNR == 1` or `NR == 1`, prints nothing but string constants in some statement.
fn prints_constant_header(sections: &Sections, symbols: &SymbolTable) -> bool {
    let is_first_record = |condition: &Expr| match condition.without_parens().kind {
        ExprKind::Compare(Relation::Equal, counter, Expr { kind: ExprKind::Number(1.0), .. }) => {
            matches!(symbols.special(counter), Some(Special::Nr | Special::Fnr))
        }
        _ => false,
    };
    let mut actions = sections.actions[Phase::BeginFile as usize].clone();
    for rule in &sections.rules {
        if matches!(rule.pattern, Pattern::When(condition) if is_first_record(condition)) {
            actions.push(rule.action);
        } else if let StmtKind::Block(body) = rule.action.kind {
            for stmt in body {
                if let StmtKind::If { condition, then, .. } = stmt.kind
                    && is_first_record(condition)
                {
                    actions.push(then);
                }
            }
        }
    }
    actions.into_iter().flat_map(Stmt::descendants).any(prints_constants)
}

/// True for a `print` or `printf` to standard output whose arguments are all string constants.
fn prints_constants(stmt: &Stmt) -> bool {
    let StmtKind::Print { arguments: arguments @ [_, ..], redirection: None, .. } = stmt.kind else { return false };
    arguments.iter().all(|argument| matches!(argument.without_parens().kind, ExprKind::Text(_)))
}
