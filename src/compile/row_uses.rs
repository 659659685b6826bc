//! Finds from the AST how a program with named fields uses its rows. The result decides only which warnings are given.
//!
//! A cell is followed into a variable that is assigned from it, and no further. A use that is missed costs a warning
//! and never a result.

use super::symbol_table::SymbolTable;
use crate::bytecode::{ConstantColumn, RowUses, Special, TextCell};
use crate::syntax::ast::{Expr, ExprKind, Item, StmtKind};
use crate::syntax::{Builtin, Interner, Operator, Phase, Relation, Symbol};
use foldhash::HashMap;

pub fn find_row_uses(items: &[Item], symbols: &SymbolTable, interner: &Interner) -> RowUses {
    // A walk allocates for each node, so the AST is walked only once.
    let nodes: Vec<&Expr> = items.iter().flat_map(Item::expressions).collect();
    let expressions = || nodes.iter().copied();
    let mut finder = Finder { symbols, interner, copies: HashMap::default(), text_cells: Vec::new() };
    for expr in expressions() {
        finder.note_copy(expr);
    }
    for expr in expressions() {
        finder.note_text_uses(expr);
    }
    let mut has_switch = false;
    for stmt in items.iter().flat_map(|item| item.body().descendants()) {
        if let StmtKind::Switch { subject, .. } = stmt.kind {
            finder.note_text(subject, false);
            has_switch = true;
        }
    }
    let aggregates = items.iter().any(|item| finder.counts_rows(item)) || expressions().any(|it| finder.aggregates(it));
    let selects_rows = has_switch || expressions().any(|expr| finder.selects_rows(expr));
    RowUses {
        aggregates_every_row: aggregates && !selects_rows,
        tests_for_first_file: expressions().any(|expr| finder.compares_counters(expr)),
        text_cells: finder.text_cells,
    }
}

struct Finder<'f, 'a> {
    symbols: &'f SymbolTable<'a>,
    interner: &'f Interner,
    /// The variables that are assigned a cell, each with one such cell.
    copies: HashMap<Symbol, ConstantColumn>,
    text_cells: Vec<TextCell>,
}

impl Finder<'_, '_> {
    /// The column that an expression reads, directly or through a copy.
    fn column(&self, expr: &Expr) -> Option<ConstantColumn> {
        match expr.without_parens().kind {
            ExprKind::Column(&Expr { kind: ExprKind::Text(name), .. }) => {
                Some(ConstantColumn::Name(self.interner.bytes(name).into()))
            }
            ExprKind::Field(&Expr { kind: ExprKind::Number(number @ 1.0..), .. }) => {
                Some(ConstantColumn::Number(number as usize))
            }
            ExprKind::Variable(name) => self.copies.get(&name).cloned(),
            ExprKind::Builtin(Builtin::Tolower | Builtin::Toupper, [text]) if !is_call(text) => self.column(text),
            _ => None,
        }
    }

    /// Whether any part of an expression reads the row.
    fn reads_row<'e>(&self, expr: &'e Expr<'e>) -> bool {
        /// Bounds the cost, which would otherwise be quadratic in the depth of an expression.
        const MAX_NODES: usize = 64;
        let is_cell = |expr: &Expr| matches!(expr.kind, ExprKind::Field(_) | ExprKind::Column(_));
        expr.descendants().take(MAX_NODES).any(|expr| is_cell(expr) || self.column(expr).is_some())
    }

    fn note_copy(&mut self, expr: &Expr) {
        if let ExprKind::Assign { lvalue, operator: None, value } = expr.kind
            && let ExprKind::Variable(name) = lvalue.kind
            && let Some(column) = self.column(value)
        {
            self.copies.insert(name, column);
        }
    }

    fn note_text(&mut self, expr: &Expr, is_text_if_numeric: bool) {
        if let Some(column) = self.column(expr) {
            self.text_cells.push(TextCell { column, is_text_if_numeric });
        }
    }

    /// Notes the operands of one node for which a leading space would change its result.
    fn note_text_uses(&mut self, expr: &Expr) {
        match expr.kind {
            ExprKind::Compare(_, left, right) => {
                for (side, other) in [(left, right), (right, left)] {
                    match other.without_parens().kind {
                        ExprKind::Number(_) => {}
                        // Only a blank cell is affected by a test for the empty string, and a number is not blank.
                        ExprKind::Text(text) if self.interner.bytes(text).is_empty() => self.note_text(side, false),
                        // A program that spells out the space expects it.
                        ExprKind::Text(text) if self.interner.bytes(text).starts_with(b" ") => {}
                        ExprKind::Text(_) => self.note_text(side, true),
                        _ => self.note_text(side, false),
                    }
                }
            }
            ExprKind::Match { subject, pattern, .. } if self.is_anchored(pattern) => self.note_text(subject, true),
            ExprKind::Element { subscripts, .. } | ExprKind::In { subscripts, .. } => {
                for subscript in subscripts {
                    self.note_text(subscript, true);
                }
            }
            ExprKind::Concat(left, right) => {
                self.note_text(left, true);
                self.note_text(right, true);
            }
            ExprKind::Builtin(Builtin::Length | Builtin::Substr, [text, ..]) => self.note_text(text, true),
            _ => {}
        }
    }

    /// Whether a constant pattern needs the start of its subject, and has no space that could match there.
    fn is_anchored(&self, pattern: &Expr) -> bool {
        let (ExprKind::Regex(text) | ExprKind::Text(text)) = pattern.without_parens().kind else { return false };
        let pattern = self.interner.bytes(text);
        let Some(rest) = pattern.strip_prefix(b"^") else { return false };
        let spaces: [&[u8]; 6] = [b" ", b"[ ", b"\\s", b"[[:space:]", b"[[:blank:]", b".*"];
        !spaces.iter().any(|space| rest.starts_with(space))
    }

    /// Whether a node adds a cell to a variable, or compares a cell with an earlier one, as a maximum does.
    fn aggregates(&self, expr: &Expr) -> bool {
        let is_copy = |expr: &Expr| matches!(expr.kind, ExprKind::Variable(name) if self.copies.contains_key(&name));
        let is_cell = |expr: &Expr| !is_copy(expr) && self.column(expr).is_some();
        match expr.kind {
            ExprKind::Assign { lvalue, operator, value } if matches!(lvalue.kind, ExprKind::Variable(_)) => {
                let is_sum = match (operator, value.kind) {
                    (None, ExprKind::Arithmetic(Operator::Add, left, _)) => left == lvalue,
                    _ => matches!(operator, Some(Operator::Add | Operator::Subtract)),
                };
                is_sum && self.reads_row(value)
            }
            ExprKind::Compare(Relation::Greater | Relation::GreaterOrEqual, cell, best)
            | ExprKind::Compare(Relation::Less | Relation::LessOrEqual, best, cell) => is_cell(cell) && is_copy(best),
            _ => false,
        }
    }

    /// Whether an item counts rows: END reads NR, or a main rule has a statement like `n++`.
    fn counts_rows(&self, item: &Item) -> bool {
        match item {
            Item::Phase(Phase::End, _) => item.expressions().any(|it| self.symbols.special(it) == Some(Special::Nr)),
            Item::Rule(rule) => rule.action.descendants().any(|stmt| {
                let StmtKind::Block(body) = stmt.kind else { return false };
                body.iter().any(|stmt| matches!(stmt.kind, StmtKind::Expr(expr) if increments_variable(expr)))
            }),
            Item::Phase(..) | Item::Function(_) => false,
        }
    }

    /// Whether a node tests the text of a row, and so may tell a row of totals from the others.
    fn selects_rows(&self, expr: &Expr) -> bool {
        let is_empty = |expr: &Expr| matches!(expr.kind, ExprKind::Text(text) if self.interner.bytes(text).is_empty());
        match expr.kind {
            ExprKind::Compare(Relation::Equal | Relation::NotEqual, left, right) => {
                !is_empty(left) && !is_empty(right) && (self.reads_row(left) || self.reads_row(right))
            }
            ExprKind::In { subscripts, .. } => subscripts.iter().any(|subscript| self.reads_row(subscript)),
            ExprKind::Regex(_) | ExprKind::Match { .. } | ExprKind::Builtin(Builtin::Index | Builtin::Match, _) => true,
            _ => false,
        }
    }

    fn compares_counters(&self, expr: &Expr) -> bool {
        let ExprKind::Compare(_, left, right) = expr.kind else { return false };
        let sides = [left, right].map(|side| self.symbols.special(side.without_parens()));
        matches!(sides, [Some(Special::Nr), Some(Special::Fnr)] | [Some(Special::Fnr), Some(Special::Nr)])
    }
}

fn is_call(expr: &Expr) -> bool {
    matches!(expr.without_parens().kind, ExprKind::Builtin(..))
}

fn increments_variable(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Increment { lvalue, .. } if matches!(lvalue.kind, ExprKind::Variable(_)))
}
