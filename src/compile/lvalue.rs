//! Generates lvalues, and the assignments and increments that change them.
//!
//! An lvalue compiles to a descriptor in the instruction, and to operands on the stack that select it at run time: none
//! for a variable, the number for a field, and the key and the array for an element.

use super::generator::Generator;
use crate::bytecode::{Access, AssignOp, AssignResult, Lvalue, Op, Special};
use crate::config::Language;
use crate::syntax::ast::{Expr, ExprKind, Exprs};
use crate::syntax::{CompileResult, Diagnostic, External};

/// What becomes of the value of an assignment.
#[derive(Clone, Copy, PartialEq)]
pub enum ResultUse {
    Discarded,
    Pushed,
}

impl<'a> Generator<'a, '_> {
    /// Evaluates an expression and leaves nothing.
    pub fn expression_statement(&mut self, expr: &'a Expr<'a>) -> CompileResult {
        if let ExprKind::Assign { .. } | ExprKind::Increment { .. } = expr.without_parens().kind {
            if self.try_append(expr)? {
                return Ok(());
            }
            return self.assignment(expr.without_parens(), ResultUse::Discarded);
        }
        // A bare `a[k]` creates the element without making it a scalar.
        self.fetch(expr, if matches!(expr.kind, ExprKind::Element { .. }) { Access::Any } else { Access::Scalar })?;
        self.code.emit(expr.at, Op::Pop);
        Ok(())
    }

    /// `-> key`. Several subscripts are joined with SUBSEP.
    pub fn key(&mut self, subscripts: Exprs<'a>) -> CompileResult {
        for (index, subscript) in subscripts.iter().enumerate() {
            if index > 0 {
                self.code.emit(subscript.at, Op::Load(Special::Subsep.slot()));
            }
            self.expression(subscript)?;
        }
        if let [first, _, ..] = subscripts {
            self.code.emit(first.at, Op::Concat(2 * subscripts.len() as u32 - 1));
        }
        Ok(())
    }

    /// `-> key array`
    pub fn key_and_array(&mut self, array: &'a Expr<'a>, subscripts: Exprs<'a>) -> CompileResult {
        if matches!(array.kind, ExprKind::Variable(_)) {
            self.key(subscripts)?;
            return self.fetch(array, Access::Array);
        }
        if self.options.language != Language::Gawk {
            let message = "arrays of arrays are a gawk extension, which --posix and --traditional turn off";
            return Err(Diagnostic { is_fatal: true, ..Diagnostic::new(array.at, message) });
        }
        self.fetch(array, Access::Array)?;
        self.key(subscripts)?;
        self.code.emit(array.at, Op::Swap);
        Ok(())
    }

    /// `-> key array`. The lvalue says whether the array may be SYMTAB, whose elements are the global variables.
    pub fn element(&mut self, array: &'a Expr<'a>, subscripts: Exprs<'a>) -> CompileResult<Lvalue> {
        if self.symbols.special(array) == Some(Special::Symtab) {
            // The element is the variable itself, so the array's copies of the variables need no refresh.
            self.lvalue(array)?;
            self.key(subscripts)?;
            self.code.emit(array.at, Op::Fetch(Special::Symtab.slot(), Access::Array));
            return Ok(Lvalue::SymtabElement);
        }
        self.key_and_array(array, subscripts)?;
        Ok(if self.may_be_given_symtab(array) { Lvalue::SymtabElement } else { Lvalue::Element })
    }

    /// Whether `array` is a parameter that some call may give SYMTAB.
    pub fn may_be_given_symtab(&self, array: &Expr) -> bool {
        let ExprKind::Variable(name) = array.without_parens().kind else { return false };
        self.symbols.passes_symtab && self.symbols.parameter(name).is_some()
    }

    /// Comes before code that removes elements of `array`, and warns if that is SYMTAB, which loses no variable.
    pub fn warn_if_symtab(&mut self, array: &'a Expr<'a>) -> CompileResult {
        if self.may_be_given_symtab(array) || self.symbols.special(array) == Some(Special::Symtab) {
            self.fetch(array, Access::Any)?;
            let warning = "this array is SYMTAB, whose variables cannot be deleted or replaced; \
                           assign each one, or work on a copy of the array";
            self.emit_type_check(array.at, External::WarnIfSymtab, warning);
            self.code.emit(array.at, Op::Pop);
        }
        Ok(())
    }

    /// `-> operands` that select an lvalue. Returns its descriptor. Any other expression becomes a temporary, as the
    /// string in `sub(/a/, "b", "text")` does.
    pub fn lvalue(&mut self, lvalue: &'a Expr<'a>) -> CompileResult<Lvalue> {
        match lvalue.kind {
            ExprKind::Variable(name) => {
                let slot = self.symbols.variable(name, lvalue.at, self.interner)?;
                Ok(Special::in_slot(slot).map_or(Lvalue::Variable(slot), Lvalue::Special))
            }
            ExprKind::Element { array, subscripts } => {
                if self.symbols.special(array) == Some(Special::Functab) {
                    self.runtime_error(lvalue.at, "cannot assign to an element of FUNCTAB");
                }
                self.element(array, subscripts)
            }
            ExprKind::Field(_) | ExprKind::Group(_) if lvalue.is_record() => {
                self.assigns_record = true;
                Ok(Lvalue::Record)
            }
            ExprKind::Field(index) => {
                self.columns.assigns_by_number = true;
                self.warn_of_named_field(index);
                self.expression(index)?;
                Ok(Lvalue::Field)
            }
            ExprKind::Column(name) => self.column_lvalue(lvalue.at, name),
            _ => {
                self.expression(lvalue)?;
                Ok(Lvalue::Temporary)
            }
        }
    }

    /// Generates an assignment, `++` or `--`. As in gawk, the value is evaluated before the lvalue's subscripts.
    pub fn assignment(&mut self, expr: &'a Expr<'a>, result_use: ResultUse) -> CompileResult {
        let (lvalue, change, result) = match expr.kind {
            ExprKind::Assign { lvalue, operator: None, value } => {
                self.mark_assigned_column(lvalue);
                self.stored_value(value)?;
                self.keep_json_type(lvalue, value)?;
                (lvalue, AssignOp::Assign, AssignResult::New)
            }
            ExprKind::Assign { lvalue, operator: Some(operator), value } => {
                self.numeric_operand(value)?;
                (lvalue, AssignOp::Update(operator), AssignResult::New)
            }
            ExprKind::Increment { lvalue, by, prefix } => {
                (lvalue, AssignOp::Step(by), if prefix { AssignResult::New } else { AssignResult::Old })
            }
            _ => return self.expression(expr),
        };
        let result = if result_use == ResultUse::Pushed { result } else { AssignResult::Nothing };
        match self.lvalue(lvalue)? {
            // A plain store and a load can each be fused with their neighbours.
            place @ Lvalue::Variable(slot) if result == AssignResult::New => {
                self.code.emit(expr.at, Op::Modify { change, result: AssignResult::Nothing, lvalue: place });
                self.code.emit(expr.at, Op::Load(slot));
            }
            place => self.code.emit(expr.at, Op::Modify { change, result, lvalue: place }),
        }
        Ok(())
    }

    /// Generates `s = s more` as an append, if it is that and `more` cannot change `s`. Returns whether it did.
    /// As in gawk, `s` is then read after `more`, with or without the optimiser.
    fn try_append(&mut self, expr: &'a Expr<'a>) -> CompileResult<bool> {
        let ExprKind::Assign { lvalue, operator: None, value } = expr.kind else { return Ok(false) };
        let parts = value.concat_parts();
        let is_append = matches!(lvalue.kind, ExprKind::Variable(_)) && parts.len() > 1 && parts[0] == lvalue;
        if !(is_append && parts[1..].iter().all(|part| part.has_no_assignment_or_call())) {
            return Ok(false);
        }
        let Lvalue::Variable(slot) = self.lvalue(lvalue)? else { return Ok(false) };
        for part in &parts[1..] {
            self.expression(part)?;
        }
        self.code.emit(expr.at, Op::Append { slot, count: parts.len() as u32 - 1 });
        Ok(true)
    }
}
