//! Generates reads and assignments of named columns: `@"name"` and `@(expression)`.
//!
//! Each constant name gets an id, so that the runtime looks it up once for each file instead of once for each record.

use super::generator::Generator;
use crate::bytecode::{ColumnId, ColumnName, Lvalue, Op};
use crate::syntax::ast::{Expr, ExprKind, Stmt, StmtKind};
use crate::syntax::{CompileResult, Diagnostic, External, Position, Relation, Symbol};

impl<'a> Generator<'a, '_> {
    fn column_id(&mut self, name: Symbol) -> ColumnId {
        if let Some(&id) = self.column_ids.get(&name) {
            return id;
        }
        let id = ColumnId(self.columns.names.len() as u32);
        self.columns.names.push(ColumnName { text: self.interner.bytes(name).into(), is_assigned: false });
        self.column_ids.insert(name, id);
        id
    }

    /// Checks that columns have names, and returns the id of `name` if it is a constant.
    pub fn constant_column(&mut self, at: Position, name: &Expr) -> CompileResult<Option<ColumnId>> {
        if !self.options.has_column_names {
            return Err(Diagnostic::new(at, "columns have names only with -H (--header)"));
        }
        if self.is_snippet {
            return Ok(None);
        }
        Ok(if let ExprKind::Text(name) = name.without_parens().kind { Some(self.column_id(name)) } else { None })
    }

    /// Returns the instruction that reads `@name`, after pushing the name unless it is a constant.
    pub fn column(&mut self, at: Position, name: &'a Expr<'a>) -> CompileResult<Op> {
        match self.constant_column(at, name)? {
            Some(id) => Ok(Op::ColumnAt(id)),
            None => {
                self.expression(name)?;
                Ok(Op::Column)
            }
        }
    }

    /// `-> name`, for an assignment to `@name`.
    pub fn column_lvalue(&mut self, at: Position, name: &'a Expr<'a>) -> CompileResult<Lvalue> {
        self.constant_column(at, name)?;
        self.expression(name)?;
        Ok(Lvalue::Column)
    }

    /// Generates `delete @name`.
    pub fn delete_column(&mut self, at: Position, name: &'a Expr<'a>) -> CompileResult {
        self.column_lvalue(at, name)?;
        self.columns.changes_columns = true;
        self.code.emit(at, Op::External { function: External::DeleteColumn, count: 1 });
        self.code.emit(at, Op::Pop);
        Ok(())
    }

    /// If the left side of an `=` is a constant column, marks it as assigned, so that it is added to a header that
    /// lacks it.
    pub fn mark_assigned_column(&mut self, lvalue: &Expr) {
        if let ExprKind::Column(name) = lvalue.kind
            && let ExprKind::Text(name) = name.without_parens().kind
            && !self.is_snippet
        {
            let id = self.column_id(name);
            self.columns.names[id.index()].is_assigned = true;
        }
    }

    /// Warns about `for (i = 1; i <= NF; i++) delete @(FIELDS[i])`, which ends early because each `delete` lowers NF.
    pub fn warn_of_delete_under_nf(&mut self, condition: &Expr, body: &'a Stmt<'a>) {
        let ExprKind::Compare(Relation::Less | Relation::LessOrEqual, _, bound) = condition.kind else { return };
        let is_named =
            |expr: &Expr, wanted| matches!(expr.kind, ExprKind::Variable(name) if self.interner.name(name) == wanted);
        let deletes_by_header = |statement: &Stmt<'a>| match statement.kind {
            StmtKind::Delete(&Expr { kind: ExprKind::Column(name), .. }) => {
                name.descendants().any(|part| is_named(part, "FIELDS"))
            }
            _ => false,
        };
        if self.options.has_column_names && is_named(bound, "NF") && body.descendants().any(deletes_by_header) {
            let message = "each `delete` lowers NF, so this loop misses the last columns; write `for (i in FIELDS)`";
            self.warnings.push(Diagnostic::new(bound.at, message));
        }
    }

    /// Warns about `$"name"`, which is `$0` and is likely a mistake for `@"name"`.
    pub fn warn_of_named_field(&mut self, index: &Expr) {
        let ExprKind::Text(text) = index.without_parens().kind else { return };
        let name = self.interner.name(text);
        if self.options.has_column_names && !name.starts_with(|char: char| char.is_ascii_digit()) {
            let message = format!("`${name:?}` is `$0`; for the column of that name, write `@{name:?}`");
            self.warnings.push(Diagnostic::new(index.at, message));
        }
    }
}
