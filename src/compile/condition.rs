//! Generates conditions, comparisons and regex matches.
//!
//! A condition compiles to jumps, so `!`, `&&` and `||` compute no intermediate truth values.

use super::assembler::Label;
use super::generator::Generator;
use crate::bytecode::{CompareMask, Op};
use crate::regex::SearchKind;
use crate::syntax::ast::{Expr, ExprKind};
use crate::syntax::{CompileResult, Position};

impl<'a> Generator<'a, '_> {
    /// `-> truth` of a comparison.
    pub fn compare(&mut self, at: Position, test: CompareMask, sides: [&'a Expr<'a>; 2]) -> CompileResult {
        let is_textual =
            !test.is_ordered() || sides.iter().any(|side| matches!(side.without_parens().kind, ExprKind::Text(_)));
        for (side, other) in [(sides[0], sides[1]), (sides[1], sides[0])] {
            if is_textual {
                self.expression(side)?;
                self.check_compared_member(side, other);
            } else {
                self.comparison_operand(side)?;
            }
        }
        self.code.emit(at, Op::Compare(test));
        Ok(())
    }

    /// Generates a two-way branch on `condition`. `then` and `otherwise` each generate one arm.
    pub fn if_else(
        &mut self,
        condition: &'a Expr<'a>,
        then: impl FnOnce(&mut Self) -> CompileResult,
        otherwise: impl FnOnce(&mut Self) -> CompileResult,
    ) -> CompileResult {
        let (skip, end) = (self.code.label(), self.code.label());
        self.branch(condition, false, skip)?;
        then(self)?;
        self.code.emit(condition.at, Op::Jump(end));
        self.code.bind(skip);
        otherwise(self)?;
        self.code.bind(end);
        Ok(())
    }

    /// `-> truth` of `subject ~ pattern`.
    pub fn matches(&mut self, subject: &'a Expr<'a>, pattern: &'a Expr<'a>) -> CompileResult {
        self.expression(subject)?;
        let regex = self.regex(pattern, SearchKind::Test)?.site(self, 0);
        self.code.emit(pattern.at, Op::Matches(regex));
        Ok(())
    }

    /// Jumps to `target` if the truth of `condition` equals `when`.
    pub fn branch(&mut self, condition: &'a Expr<'a>, when: bool, target: Label) -> CompileResult {
        self.with_stack_room(|generator| generator.branch_unguarded(condition.without_parens(), when, target))
    }

    /// The body of `branch`, without its guard against stack overflow.
    fn branch_unguarded(&mut self, condition: &'a Expr<'a>, mut when: bool, target: Label) -> CompileResult {
        match condition.kind {
            ExprKind::Not(operand) => return self.branch(operand, !when, target),
            ExprKind::And(left, right) | ExprKind::Or(left, right) => {
                // The value of the left side that short-circuits: true for `||`, and false for `&&`.
                let decisive = matches!(condition.kind, ExprKind::Or(..));
                let end = self.code.label();
                self.branch(left, decisive, if when == decisive { target } else { end })?;
                self.branch(right, when, target)?;
                self.code.bind(end);
                return Ok(());
            }
            ExprKind::Number(number) if self.has_constant_truth(condition.at) => {
                if (number != 0.0) == when {
                    self.code.emit(condition.at, Op::Jump(target));
                }
                return Ok(());
            }
            ExprKind::Compare(relation, left, right) => {
                self.compare(condition.at, CompareMask::new(relation, when), [left, right])?;
                when = true;
            }
            ExprKind::Match { negated, subject, pattern } => {
                self.matches(subject, pattern)?;
                when ^= negated;
            }
            _ => self.expression(condition)?,
        }
        self.code.emit(condition.at, Op::JumpIf { when, target });
        Ok(())
    }

    /// True if the number literal at `at` is zero exactly when its double is. Under `-M` that is certain only for an
    /// integer: whether `1e-400` underflows depends on PREC.
    fn has_constant_truth(&self, at: Position) -> bool {
        !self.options.is_bignum
            || self.sources.number_spelling(at, self.options.language).iter().all(u8::is_ascii_digit)
    }
}
