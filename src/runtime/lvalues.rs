//! Reads and assigns any lvalue. The VM has faster instructions for variables and elements, and comes here for the
//! rest.

use super::builtins::bignum;
use super::error::Fallible;
use super::records::fields::assignable_field;
use super::state::Runtime;
use super::vars::{arithmetic, array_of, assign, element_value, fetch};
use crate::bytecode::{Access, AssignOp, AssignResult, Lvalue, Slot, Special};
use crate::syntax::Operator;
use crate::value::{BigNumber, Converter, Precision, Value};

/// An lvalue with the stack operands that select it.
#[derive(Clone, Copy)]
pub struct LvalueRef<'t> {
    pub lvalue: Lvalue,
    pub operands: &'t [Value],
}

impl Runtime<'_> {
    fn variable<'v>(&'v mut self, slot: Slot, locals: &'v mut [Value]) -> &'v mut Value {
        if slot.is_local() { &mut locals[slot.index()] } else { self.core.variables.get_mut(slot) }
    }

    pub(super) fn load(&mut self, target: LvalueRef, locals: &mut [Value]) -> Fallible<Value> {
        let LvalueRef { lvalue, operands } = target;
        let core = &mut self.core;
        match lvalue {
            Lvalue::Variable(slot) => fetch(self.variable(slot, locals), Access::Scalar, Some(slot)),
            Lvalue::Special(Special::Nf) => Ok(Value::count(self.records.current().field_count()?)),
            Lvalue::Special(special) => {
                fetch(core.variables.get_mut(special.slot()), Access::Scalar, Some(special.slot()))
            }
            Lvalue::SymtabElement if core.variables.is_symtab(&operands[1]) => {
                let slot = core.variables.symbol(&operands[0], &core.convert)?;
                let lvalue = Special::in_slot(slot).map_or(Lvalue::Variable(slot), Lvalue::Special);
                self.load(LvalueRef { lvalue, operands }, locals)
            }
            Lvalue::Element | Lvalue::SymtabElement => {
                element_value(array_of(&operands[1])?.borrow_mut().element(&core.convert.key(&operands[0])))
            }
            Lvalue::Field => self.records.field(core.convert.number(&operands[0]), core),
            Lvalue::Column => self.records.column(&operands[0], core),
            Lvalue::Record => self.records.whole(core),
            Lvalue::Temporary => Ok(operands[0].clone()),
        }
    }

    #[inline]
    pub(super) fn store(&mut self, target: LvalueRef, value: Value, locals: &mut [Value]) -> Fallible {
        let LvalueRef { lvalue, operands } = target;
        let core = &mut self.core;
        match lvalue {
            Lvalue::Variable(slot) => assign(self.variable(slot, locals), value, Some(slot)),
            Lvalue::Special(special) => self.assign_special(special, value),
            Lvalue::Element => assign_element(operands, value, &core.convert),
            Lvalue::SymtabElement if core.variables.is_symtab(&operands[1]) => {
                let slot = core.variables.symbol(&operands[0], &core.convert)?;
                self.assign_global(slot, value)
            }
            Lvalue::SymtabElement => assign_element(operands, value, &core.convert),
            Lvalue::Field => self.records.assign_field(assignable_field(&operands[0], &core.convert)?, value, core),
            Lvalue::Record => self.records.assign_whole(value, core),
            Lvalue::Column => self.records.assign_column(&operands[0], value, core),
            Lvalue::Temporary => Ok(()),
        }
    }

    /// Runs `Op::Modify`. The operands are the right side, if there is one, and then those of the lvalue.
    pub(super) fn modify(
        &mut self,
        change: AssignOp,
        result: AssignResult,
        lvalue: Lvalue,
        operands: &mut [Value],
        locals: &mut [Value],
    ) -> Fallible<Value> {
        let (right, operands) = operands.split_at_mut(operands.len() - lvalue.operand_count());
        let target = LvalueRef { lvalue, operands };
        let (operator, right) = match change {
            AssignOp::Assign => {
                let value = std::mem::take(&mut right[0]);
                let yielded = if result == AssignResult::New { value.clone() } else { Value::UNASSIGNED };
                self.store(target, value, locals)?;
                return Ok(yielded);
            }
            AssignOp::Update(operator) => (operator, &right[0]),
            AssignOp::Step(by) => (Operator::Add, &Value::number(by.into())),
        };
        let old = self.load(target, locals)?;
        let convert = &self.core.convert;
        let (old, new) = match convert.precision() {
            Some(precision) => update_bignum(operator, &old, right, precision, convert)?,
            None => {
                let old = convert.number(&old);
                (Value::number(old), Value::number(arithmetic(operator, old, convert.number(right))?))
            }
        };
        let yielded = if result == AssignResult::New { new.clone() } else { old };
        self.store(target, new, locals)?;
        Ok(yielded)
    }
}

#[inline(always)]
fn assign_element(operands: &[Value], value: Value, convert: &Converter) -> Fallible {
    assign(array_of(&operands[1])?.borrow_mut().element(&convert.key(&operands[0])), value, None)
}

/// The old value as a number, and the new value, under `-M`.
#[inline(never)]
fn update_bignum(
    operator: Operator,
    old: &Value,
    right: &Value,
    precision: Precision,
    convert: &Converter,
) -> Fallible<(Value, Value)> {
    let old = convert.big_number(old);
    let new = bignum::operate(operator, &old, &convert.big_number(right), precision)?;
    Ok((Value::big(BigNumber::clone(&old)), new))
}
