//! The grammar's actions that are too long to stand in `grammar/awk.lalrpop`.
//!
//! [`AstBuilder`] allocates nodes in the arena. It also builds the constructs that the grammar parses in a more general
//! form to stay unambiguous, `for (k in a)` and postfix `++` after `$`, and rejects the forms that awk does not have.

use super::ast::{Expr, ExprKind, Stmt, StmtKind};
use super::source::{CompileResult, Diagnostic, Position};
use bumpalo::Bump;

/// Allocates nodes in the arena, for the grammar's actions.
#[derive(Clone, Copy)]
pub struct AstBuilder<'a>(pub &'a Bump);

impl<'a> AstBuilder<'a> {
    pub fn expr(self, at: Position, kind: ExprKind<'a>) -> &'a Expr<'a> {
        self.0.alloc(Expr { at, kind })
    }

    pub fn stmt(self, at: Position, kind: StmtKind<'a>) -> &'a Stmt<'a> {
        self.0.alloc(Stmt { at, kind })
    }

    pub fn list<T: Copy>(self, items: Vec<T>) -> &'a [T] {
        self.0.alloc_slice_copy(&items)
    }

    /// The implicit `print` of a rule that has no action.
    pub fn print_record(self, at: Position) -> &'a Stmt<'a> {
        self.stmt(at, StmtKind::Print { formatted: false, arguments: &[], redirection: None })
    }

    /// Builds `for (k in a)`. The grammar parses its header as an ordinary `in` expression.
    pub fn for_in(self, header: &'a Expr<'a>, body: &'a Stmt<'a>) -> CompileResult<StmtKind<'a>> {
        match header.kind {
            ExprKind::In { subscripts: &[variable @ Expr { kind: ExprKind::Variable(_), .. }], array } => {
                Ok(StmtKind::ForIn { variable, array, body })
            }
            _ => Err(Diagnostic::new(header.at, "expected `for (name in array)` or `for (start; condition; step)`")),
        }
    }

    /// Rewrites `-i` as `-(i++)`, if `expr` is an lvalue under at least one unary sign. `signs` counts the signs passed
    /// so far.
    fn increment_under_signs(self, expr: &'a Expr<'a>, by: i8, signs: usize) -> Option<&'a Expr<'a>> {
        // Bounds the recursion.
        const MAX_SIGNS: usize = 8;
        let kind = match expr.kind {
            ExprKind::Negate(inner) if signs < MAX_SIGNS => {
                ExprKind::Negate(self.increment_under_signs(inner, by, signs + 1)?)
            }
            ExprKind::Plus(inner) if signs < MAX_SIGNS => {
                ExprKind::Plus(self.increment_under_signs(inner, by, signs + 1)?)
            }
            _ if signs > 0 && expr.is_lvalue() => ExprKind::Increment { lvalue: expr, by, prefix: false },
            _ => return None,
        };
        Some(self.expr(expr.at, kind))
    }

    /// Builds `x++` or `x--`. With two operators, as in `$$i++++`, the first belongs to the field's index.
    pub fn postfix(self, lvalue: &'a Expr<'a>, first: i8, second: Option<i8>) -> CompileResult<&'a Expr<'a>> {
        let increment =
            |lvalue: &'a Expr<'a>, by| self.expr(lvalue.at, ExprKind::Increment { lvalue, by, prefix: false });
        match (lvalue.kind, second) {
            // `$-i++` is `$(-(i++))`.
            (ExprKind::Field(index), None) if let Some(index) = self.increment_under_signs(index, first, 0) => {
                Ok(self.expr(lvalue.at, ExprKind::Field(index)))
            }
            // As in gawk, `$$i++` increments `$i`.
            (ExprKind::Field(index), None) if matches!(index.kind, ExprKind::Field(_)) => {
                Ok(self.expr(lvalue.at, ExprKind::Field(increment(index, first))))
            }
            (_, None) => Ok(increment(lvalue, first)),
            (ExprKind::Field(index), Some(second)) if index.is_lvalue() => {
                Ok(increment(self.expr(lvalue.at, ExprKind::Field(increment(index, first))), second))
            }
            _ => Err(Diagnostic::new(lvalue.at, "`++` and `--` need a variable, a field or an array element")),
        }
    }
}
