//! Recognises the statements that only accumulate into a variable, and generates a worker's version of them.

use super::{Checked, Generator};
use crate::bytecode::{Guard, Initial, Op, ReductionKind, Special};
use crate::syntax::ast::{Expr, ExprKind, Exprs, Operator, Relation, Stmt, StmtKind};
use crate::syntax::{Interner, Position, Symbol};

use super::names::Names;

/// A statement that has the form of a reduction.
#[derive(Clone, Copy)]
pub struct Update<'a> {
    pub at: Position,
    pub name: Symbol,
    /// Empty for a scalar.
    pub subscripts: Exprs<'a>,
    pub kind: ReductionKind,
    /// The term, the candidate or the constant. `None` for a step by one, and for a bare `a[key]`.
    pub value: Option<&'a Expr<'a>>,
    pub negated: bool,
}

/// What recognising needs to know about the program.
pub struct Recognizer<'r, 'a> {
    pub names: &'r Names<'a>,
    pub interner: &'r Interner,
}

fn same(a: &Expr, b: &Expr) -> bool {
    a.is_simple() && b.is_simple() && a.bare() == b.bare()
}

fn update<'a>(
    target: &'a Expr<'a>,
    kind: ReductionKind,
    value: Option<&'a Expr<'a>>,
    negated: bool,
) -> Option<Update<'a>> {
    let (name, subscripts) = match target.kind {
        ExprKind::Variable(name) => (name, &[][..]),
        ExprKind::Element { array: &Expr { kind: ExprKind::Variable(name), .. }, subscripts } => (name, subscripts),
        _ => return None,
    };
    Some(Update { at: target.at, name, subscripts, kind, value, negated })
}

impl<'a> Recognizer<'_, 'a> {
    pub fn statement(&self, stmt: &'a Stmt<'a>) -> Option<Update<'a>> {
        let expr = match stmt.kind {
            StmtKind::If { condition, then, otherwise: None } => return self.guarded(condition, then),
            StmtKind::Expr(expr) => expr.bare(),
            _ => return None,
        };
        match expr.kind {
            ExprKind::Element { .. } => update(expr, ReductionKind::Member, None, false),
            ExprKind::Step { target, by: 1, .. } => update(target, ReductionKind::Count, None, false),
            ExprKind::Step { target, .. } => update(target, ReductionKind::Sum, None, true),
            ExprKind::Assign { target, operator: Some(operator @ (Operator::Add | Operator::Subtract)), value } => {
                update(target, ReductionKind::Sum, Some(value), operator == Operator::Subtract)
            }
            ExprKind::Assign { target, operator: None, value } => match value.bare().kind {
                ExprKind::Number(_) | ExprKind::Text(_) if !matches!(target.kind, ExprKind::Variable(_)) => {
                    update(target, ReductionKind::Mark, Some(value), false)
                }
                ExprKind::Arithmetic(operator @ (Operator::Add | Operator::Subtract), total, term)
                    if same(total, target) =>
                {
                    update(target, ReductionKind::Sum, Some(term), operator == Operator::Subtract)
                }
                ExprKind::Arithmetic(Operator::Add, term, total) if same(total, target) => {
                    update(target, ReductionKind::Sum, Some(term), false)
                }
                ExprKind::Conditional { condition, then, otherwise } if same(otherwise, target) => {
                    self.extreme(condition, target, then, true)
                }
                ExprKind::Conditional { condition, then, otherwise } if same(then, target) => {
                    self.extreme(condition, target, otherwise, false)
                }
                _ => None,
            },
            _ => None,
        }
    }

    /// `if (condition) action`, or a rule of that form.
    pub fn guarded(&self, condition: &'a Expr<'a>, mut action: &'a Stmt<'a>) -> Option<Update<'a>> {
        while let StmtKind::Block(&[only]) = action.kind {
            action = only;
        }
        match action.kind {
            StmtKind::Expr(&Expr { kind: ExprKind::Assign { target, operator: None, value }, .. }) => {
                self.extreme(condition, target, value, true)
            }
            _ => None,
        }
    }

    /// `target` takes `value` when the truth of `condition` is `when`.
    fn extreme(
        &self,
        condition: &'a Expr<'a>,
        target: &'a Expr<'a>,
        value: &'a Expr<'a>,
        when: bool,
    ) -> Option<Update<'a>> {
        let (guard, comparison) = match condition.bare().kind {
            ExprKind::Or(guard, comparison) if when => (self.guard(guard.bare(), target)?, comparison),
            _ => (Guard::None, condition),
        };
        let ExprKind::Compare(relation, left, right) = comparison.bare().kind else { return None };
        let (greater, strict) = match relation {
            Relation::Greater | Relation::GreaterOrEqual => (true, relation == Relation::Greater),
            Relation::Less | Relation::LessOrEqual => (false, relation == Relation::Less),
            Relation::Equal | Relation::NotEqual => return None,
        };
        let value_first = same(left, value) && same(right, target);
        if !(value_first || (same(left, target) && same(right, value))) {
            return None;
        }
        let relation = match ((greater == value_first) == when, strict == when) {
            (true, true) => Relation::Greater,
            (true, false) => Relation::GreaterOrEqual,
            (false, true) => Relation::Less,
            (false, false) => Relation::LessOrEqual,
        };
        update(target, ReductionKind::Extreme(relation, guard), Some(value), false)
    }

    fn guard(&self, guard: &'a Expr<'a>, target: &'a Expr<'a>) -> Option<Guard> {
        match guard.kind {
            // A worker never gets the first record of a file.
            ExprKind::Compare(Relation::Equal, counter, &Expr { kind: ExprKind::Number(1.0), .. }) => {
                matches!(self.names.special(counter), Some(Special::Nr | Special::Fnr)).then_some(Guard::None)
            }
            ExprKind::Compare(Relation::Equal, left, &Expr { kind: ExprKind::Text(text), .. }) => {
                (same(left, target) && self.interner.name(text).is_empty()).then_some(Guard::Empty)
            }
            ExprKind::Not(inner) => match inner.bare().kind {
                ExprKind::In { subscripts, array } => {
                    same(&Expr { at: guard.at, kind: ExprKind::Element { array, subscripts } }, target)
                        .then_some(Guard::Absent)
                }
                _ => None,
            },
            _ => None,
        }
    }
}

impl<'a> Generator<'a, '_> {
    /// In a worker, generates `stmt` as a reduction if it is one. Returns whether it was.
    pub fn reduce(&mut self, stmt: &'a Stmt<'a>) -> Checked<bool> {
        self.generate_update(|recognizer| recognizer.statement(stmt))
    }

    /// The same for a rule.
    pub fn reduce_guarded(&mut self, condition: &'a Expr<'a>, action: &'a Stmt<'a>) -> Checked<bool> {
        self.generate_update(|recognizer| recognizer.guarded(condition, action))
    }

    fn generate_update(&mut self, recognize: impl FnOnce(Recognizer<'_, 'a>) -> Option<Update<'a>>) -> Checked<bool> {
        let Some(worker) = &self.worker else { return Ok(false) };
        let Some(update) = recognize(Recognizer { names: &self.names, interner: self.interner }) else {
            return Ok(false);
        };
        let slot = self.names.variable(update.name, update.at, self.interner)?;
        let Some((reduction, found)) = worker.reduction(slot) else { return Ok(false) };
        match (found.kind, update.value) {
            // A worker counts in its own copy of the variable.
            (ReductionKind::Count, _) if !found.keyed => return Ok(false),
            (ReductionKind::Sum, Some(term)) => self.operand(term)?,
            (ReductionKind::Sum, None) => self.constant(update.at, Initial::Number(1.0)),
            (_, Some(value)) => self.expression(value)?,
            (_, None) => {}
        }
        if update.negated {
            self.code.emit(update.at, Op::Negate);
        }
        self.key(update.subscripts)?;
        let op = match found.kind {
            ReductionKind::Sum if !found.keyed => Op::LogTerm(reduction),
            kind => Op::Reduce {
                valued: kind == ReductionKind::Sum || update.value.is_some(),
                keyed: found.keyed,
                reduction,
            },
        };
        self.code.emit(update.at, op);
        Ok(true)
    }
}
