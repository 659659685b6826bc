//! Works out what the record reader and the field splitter may leave undone.
//!
//! `fields_used` is only a hint: a field beyond it is still found, at the cost of a second pass. The prefilter must be
//! exact, so it exists only when each rule's very first test needs a literal, before anything has had an effect.

use super::names::Names;
use super::{Checked, Generator, Outline};
use crate::bytecode::Special;
use crate::regex::{Literals, Use};
use crate::syntax::Builtin;
use crate::syntax::ast::{Expr, ExprKind, Pattern, Relation, Rule};

/// The highest field that the program names: 0 if it names none, and `usize::MAX` if it may want any.
pub fn fields_used(outline: &Outline, names: &Names) -> usize {
    let patterns = outline.rules.iter().flat_map(|rule| match rule.pattern {
        Pattern::Always => vec![],
        Pattern::When(condition) => vec![condition],
        Pattern::Range(first, last) => vec![first, last],
    });
    let actions = outline.actions.iter().flatten().copied().chain(outline.rules.iter().map(|rule| rule.action));
    let bodies = actions.chain(names.functions.iter().map(|function| function.body));
    let mut highest = 0;
    for expr in patterns.flat_map(Expr::descendants).chain(bodies.flat_map(|body| body.expressions())) {
        highest = highest.max(match expr.kind {
            ExprKind::Field(&Expr { kind: ExprKind::Number(number), .. }) => number as usize,
            ExprKind::Field(_) => usize::MAX,
            ExprKind::Assign { target, .. } if matches!(target.kind, ExprKind::Field(_)) && !target.is_record() => {
                usize::MAX
            }
            _ => 0,
        });
    }
    if highest > 0 && names.specials_used & 1 << Special::Nf as u32 != 0 { usize::MAX } else { highest }
}

/// Whether this is a field with a constant number, whose text is part of the record's.
fn is_part_of_record(expr: &Expr) -> bool {
    matches!(expr.bare().kind, ExprKind::Field(&Expr { kind: ExprKind::Number(_), .. }))
}

impl<'a> Generator<'a, '_> {
    /// Strings of which a record must contain one for any rule to do anything.
    pub fn prefilter(&mut self, rules: &[Rule<'a>]) -> Checked<Option<Literals>> {
        let mut sets = Vec::new();
        for rule in rules {
            match rule.pattern {
                // A failed `match` sets RSTART and RLENGTH. With one rule, the next record that is not skipped sets
                // them again before anything can look.
                Pattern::When(&Expr { kind: ExprKind::Builtin(Builtin::Match, &[subject, pattern]), .. })
                    if rules.len() == 1
                        && is_part_of_record(subject)
                        && self.add_regex_literals(pattern, &mut sets)? => {}
                Pattern::When(condition) if self.add_required(condition, &mut sets, 0)? => {}
                _ => return Ok(None),
            }
        }
        Ok(Literals::union(&sets).filter(|_| self.options.optimize))
    }

    /// Adds strings without which `condition` is false and has no effect. Returns whether there are such strings.
    fn add_required(&mut self, condition: &'a Expr<'a>, sets: &mut Vec<Literals>, depth: usize) -> Checked<bool> {
        let literal = match condition.bare().kind {
            _ if depth > 16 => return Ok(false),
            ExprKind::And(first, _) => return self.add_required(first, sets, depth + 1),
            ExprKind::Or(a, b) => {
                return Ok(self.add_required(a, sets, depth + 1)? && self.add_required(b, sets, depth + 1)?);
            }
            ExprKind::Compare(Relation::Equal, subject, &Expr { kind: ExprKind::Text(text), .. })
            | ExprKind::Builtin(Builtin::Index, &[subject, &Expr { kind: ExprKind::Text(text), .. }])
                if is_part_of_record(subject) =>
            {
                return Ok(Literals::new(vec![self.interner.bytes(text).into()]).map(|set| sets.push(set)).is_some());
            }
            ExprKind::Match { negated: false, subject, pattern } if is_part_of_record(subject) => pattern.bare(),
            _ => condition.bare(),
        };
        self.add_regex_literals(literal, sets)
    }

    fn add_regex_literals(&mut self, literal: &Expr, sets: &mut Vec<Literals>) -> Checked<bool> {
        let ExprKind::Regex(pattern) = literal.kind else { return Ok(false) };
        let regex = self.regex_constant(literal, pattern, Use::Test)?;
        let required = self.regexes[regex.index()].as_ref().and_then(|regex| regex.required());
        Ok(required.map(|set| sets.push(set.clone())).is_some())
    }
}
