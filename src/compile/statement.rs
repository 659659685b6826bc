//! Generates statements: control flow, `delete` and expression statements.
//!
//! Each statement leaves the stack as it found it. A statement that is out of place, such as `next` in BEGIN, is
//! rejected here.

use super::generator::{Generator, JumpScope};
use crate::bytecode::{Access, InitialValue, Lvalue, Op, Special};
use crate::syntax::ast::{Expr, ExprKind, Stmt, StmtKind};
use crate::syntax::{CompileResult, Diagnostic, Phase, Position};

impl<'a> Generator<'a, '_> {
    pub fn statement(&mut self, stmt: &'a Stmt<'a>) -> CompileResult {
        self.with_stack_room(|generator| generator.statement_unguarded(stmt))
    }

    /// The body of `statement`, without its guard against stack overflow.
    fn statement_unguarded(&mut self, stmt: &'a Stmt<'a>) -> CompileResult {
        let at = stmt.at;
        self.emit_counter(at);
        match stmt.kind {
            StmtKind::Expr(expr) => self.expression_statement(expr)?,
            StmtKind::Block(body) => {
                for stmt in body {
                    self.statement(stmt)?;
                }
            }
            StmtKind::Print { formatted, arguments, redirection } => {
                self.print(at, formatted, arguments, redirection)?
            }
            StmtKind::If { condition, then, otherwise } => {
                let (skip, end) = (self.code.label(), self.code.label());
                self.branch(condition, false, skip)?;
                self.statement(then)?;
                if otherwise.is_some() {
                    self.code.emit(at, Op::Jump(end));
                }
                self.code.bind(skip);
                if let Some(otherwise) = otherwise {
                    self.statement(otherwise)?;
                }
                self.code.bind(end);
            }
            StmtKind::Loop { start, condition, step, body } => {
                if let Some(start) = start {
                    self.statement(start)?;
                }
                let break_label = self.code.label();
                if let Some(condition) = condition {
                    self.warn_of_delete_under_nf(condition, body);
                    self.branch(condition, false, break_label)?;
                }
                self.bottom_tested_loop(at, condition, step, body)?;
                self.code.bind(break_label);
            }
            StmtKind::Do { body, condition } => self.bottom_tested_loop(at, Some(condition), None, body)?,
            StmtKind::ForIn { variable, array, body } => self.for_in(variable, array, body)?,
            StmtKind::Switch { subject, cases } => self.switch(subject, cases)?,
            StmtKind::Delete(deleted) => self.delete(deleted)?,
            StmtKind::Break => {
                let scope =
                    self.scopes.last().ok_or_else(|| Diagnostic::new(at, "`break` is not within a loop or switch"))?;
                self.code.emit(at, Op::Jump(scope.break_label()));
            }
            StmtKind::Continue => {
                let Some(label) = self.scopes.iter().rev().find_map(JumpScope::continue_label) else {
                    return Err(Diagnostic::new(at, "`continue` is not within a loop"));
                };
                self.code.emit(at, Op::Jump(label));
            }
            StmtKind::Next => match (self.phase, self.next_record) {
                (None, _) => self.code.emit(at, Op::Next),
                (Some(Phase::Main), Some(next)) => {
                    self.end_for_in_loops(at);
                    self.code.emit(at, Op::Jump(next));
                }
                (Some(phase), _) => {
                    return Err(Diagnostic::new(at, format!("`next` cannot be used in {}", phase.name())));
                }
            },
            StmtKind::NextFile => match self.phase {
                None | Some(Phase::Main | Phase::BeginFile) => self.code.emit(at, Op::NextFile),
                Some(phase) => {
                    return Err(Diagnostic::new(at, format!("`nextfile` cannot be used in {}", phase.name())));
                }
            },
            StmtKind::Exit(status) => {
                if let Some(status) = status {
                    self.expression(status)?;
                }
                self.code.emit(at, Op::Exit { status: status.is_some() });
            }
            StmtKind::Return(_) if self.phase.is_some() => {
                return Err(Diagnostic::new(at, "`return` is not within a function"));
            }
            StmtKind::Return(value) => self.return_value(at, value)?,
        }
        Ok(())
    }

    fn return_value(&mut self, at: Position, value: Option<&'a Expr<'a>>) -> CompileResult {
        // Bounds the recursion here, which does not grow the stack.
        const MAX_SPLIT_DEPTH: usize = 16;
        // In `return a ? b : c`, each arm returns by itself, which saves a jump.
        if let Some(value) = value
            && let ExprKind::Conditional { condition, then, otherwise } = value.without_parens().kind
            && self.depth < MAX_SPLIT_DEPTH
        {
            let skip = self.code.label();
            self.branch(condition, false, skip)?;
            self.depth += 1;
            self.return_value(at, Some(then))?;
            self.code.bind(skip);
            self.return_value(at, Some(otherwise))?;
            self.depth -= 1;
            return Ok(());
        }
        match value {
            Some(value) => self.stored_value(value)?,
            None => self.push_constant(at, InitialValue::Unassigned),
        }
        self.end_for_in_loops(at);
        self.code.emit(at, Op::Return);
        Ok(())
    }

    /// Releases the iterator of every enclosing `for (k in a)`, before a `next` or `return` leaves them.
    fn end_for_in_loops(&mut self, at: Position) {
        for _ in self.scopes.iter().filter(|scope| matches!(scope, JumpScope::ForIn { .. })) {
            self.code.emit(at, Op::EndLoop);
        }
    }

    /// Generates `body` with `scope` as the destination of `break` and `continue`.
    pub fn in_scope(&mut self, scope: JumpScope, body: impl FnOnce(&mut Self) -> CompileResult) -> CompileResult {
        self.scopes.push(scope);
        body(self)?;
        self.scopes.pop();
        Ok(())
    }

    /// Generates a loop with its test at the bottom, so that each iteration takes one jump. For `while` and `for`, the
    /// caller emits a copy of the test before it.
    fn bottom_tested_loop(
        &mut self,
        at: Position,
        condition: Option<&'a Expr<'a>>,
        step: Option<&'a Stmt<'a>>,
        body: &'a Stmt<'a>,
    ) -> CompileResult {
        let (break_label, continue_label) = (self.code.label(), self.code.label());
        let top = self.code.here();
        self.in_scope(JumpScope::Loop { break_label, continue_label }, |generator| generator.statement(body))?;
        self.code.bind(continue_label);
        if let Some(step) = step {
            self.statement(step)?;
        }
        match condition {
            Some(condition) => self.branch(condition, true, top)?,
            None => self.code.emit(at, Op::Jump(top)),
        }
        self.code.bind(break_label);
        Ok(())
    }

    fn for_in(&mut self, variable: &'a Expr<'a>, array: &'a Expr<'a>, body: &'a Stmt<'a>) -> CompileResult {
        let (at, break_label, continue_label) = (variable.at, self.code.label(), self.code.label());
        if let ExprKind::Column(_) = array.kind {
            self.member_as_array(variable, array, body)?;
        } else {
            self.fetch(array, Access::Array)?;
        }
        self.code.emit(at, Op::BeginLoop);
        self.code.emit(at, Op::Jump(continue_label));
        let top = self.code.here();
        let slot = match self.lvalue(variable)? {
            Lvalue::Variable(slot) => slot,
            // A special variable needs a real assignment, so the key goes through a hidden variable.
            special => {
                let slot = self.symbols.hidden_variable();
                self.code.emit(at, Op::Load(slot));
                self.store(at, special);
                slot
            }
        };
        self.in_scope(JumpScope::ForIn { break_label, continue_label }, |generator| generator.statement(body))?;
        self.code.bind(continue_label);
        self.code.emit(at, Op::NextKey { slot, target: top });
        self.code.bind(break_label);
        self.code.emit(at, Op::EndLoop);
        Ok(())
    }

    fn delete(&mut self, deleted: &'a Expr<'a>) -> CompileResult {
        if let ExprKind::Column(name) = deleted.kind {
            return self.delete_column(deleted.at, name);
        }
        let array = if let ExprKind::Element { array, .. } = deleted.kind { array } else { deleted };
        if let Some(special @ (Special::Symtab | Special::Functab)) = self.symbols.special(array) {
            self.runtime_error(deleted.at, &format!("cannot delete from {}", special.name()));
            return Ok(());
        }
        self.warn_if_symtab(array)?;
        if let ExprKind::Element { array, subscripts } = deleted.kind {
            self.key_and_array(array, subscripts)?;
            self.code.emit(deleted.at, Op::Delete);
        } else {
            self.fetch(deleted, Access::Array)?;
            self.code.emit(deleted.at, Op::Clear);
        }
        Ok(())
    }
}
