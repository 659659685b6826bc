//! Reads and assigns whatever can stand on the left of `=`.

use super::builtins::{arithmetic, substr, substr_counts};
use super::cells::{array_of, assign, element_value, fetch};
use super::precise::operate;
use super::state::Runtime;
use super::stop::{Fallible, fail};
use crate::bytecode::{Access, AssignOp, AssignResult, Lvalue, Slot, Special};
use crate::record::MAX_FIELDS;
use crate::syntax::Operator;
use crate::value::{BigNumber, Converter, Key, Value};

/// A place with its operands.
#[derive(Clone, Copy)]
pub struct LvalueRef<'t> {
    pub lvalue: Lvalue,
    pub operands: &'t [Value],
}

fn field_index(number: f64) -> Fallible<usize> {
    if number > -1.0 { Ok(number as usize) } else { fail(format!("there is no field {number}")) }
}

fn check_field_limit(number: usize) -> Fallible<usize> {
    if number > MAX_FIELDS { fail(format!("field {number} is over the limit of {MAX_FIELDS}")) } else { Ok(number) }
}

impl Runtime<'_> {
    fn variable<'v>(&'v mut self, slot: Slot, locals: &'v mut [Value]) -> &'v mut Value {
        if slot.is_local() { &mut locals[slot.index()] } else { self.variables.get_mut(slot) }
    }

    pub(super) fn load(
        &mut self,
        LvalueRef { lvalue: place, operands }: LvalueRef,
        locals: &mut [Value],
    ) -> Fallible<Value> {
        match place {
            Lvalue::Variable(slot) => fetch(self.variable(slot, locals), Access::Scalar, Some(slot)),
            Lvalue::Special(Special::Nf) => Ok(Value::count(self.record.field_count()?)),
            Lvalue::Special(special) => {
                self.load(LvalueRef { lvalue: Lvalue::Variable(special.slot()), operands }, locals)
            }
            Lvalue::Element => {
                element_value(array_of(&operands[1])?.borrow_mut().element(&self.convert.key(&operands[0])))
            }
            Lvalue::Field => self.field(self.convert.number(&operands[0])),
            Lvalue::Column => self.column(&operands[0]),
            Lvalue::Record => self.whole_record(),
            Lvalue::SymtabElement if !self.variables.is_symtab(&operands[1]) => {
                self.load(LvalueRef { lvalue: Lvalue::Element, operands }, locals)
            }
            Lvalue::SymtabElement => self.load(
                LvalueRef { lvalue: global_place(self.variables.symbol(&operands[0], &self.convert)?), operands },
                locals,
            ),
            Lvalue::Temporary => Ok(operands[0].clone()),
        }
    }

    #[inline]
    pub(super) fn field_to_assign(&self, number: &Value) -> Fallible<usize> {
        check_field_limit(field_index(self.convert.number(number))?)
    }

    #[inline]
    pub(super) fn store(
        &mut self,
        LvalueRef { lvalue: place, operands }: LvalueRef,
        value: Value,
        locals: &mut [Value],
    ) -> Fallible {
        match place {
            Lvalue::Variable(slot) => assign(self.variable(slot, locals), value, Some(slot)),
            Lvalue::Special(special) => self.set_special(special, value),
            Lvalue::Element => assign_element(operands, value, &self.convert),
            Lvalue::Field => match self.field_to_assign(&operands[0])? {
                0 => self.set_record(value),
                number if self.settings.input.format.record_kind() == crate::config::RecordKind::Json => {
                    self.assign_numbered_member(number, &value)
                }
                number => Ok(self.record.assign_field(number, value)?),
            },
            Lvalue::Record => self.set_record(value),
            Lvalue::Column => self.assign_column(&operands[0], value),
            Lvalue::SymtabElement if !self.variables.is_symtab(&operands[1]) => {
                assign_element(operands, value, &self.convert)
            }
            Lvalue::SymtabElement => self.set_global(self.variables.symbol(&operands[0], &self.convert)?, value),
            Lvalue::Temporary => Ok(()),
        }
    }

    pub(super) fn modify(
        &mut self,
        change: AssignOp,
        result: AssignResult,
        place: Lvalue,
        operands: &mut [Value],
        locals: &mut [Value],
    ) -> Fallible<Value> {
        let (operand, operands) = operands.split_at_mut(operands.len() - place.operand_count());
        let target = LvalueRef { lvalue: place, operands };
        if change != AssignOp::Assign && self.convert.precision().is_some() {
            return self.update_precisely(change, result, operand.first(), target, locals);
        }
        let (old, new) = match change {
            AssignOp::Assign => (0.0, std::mem::take(&mut operand[0])),
            AssignOp::Update(_) | AssignOp::Step(_) => {
                let old = self.load(target, locals)?;
                let old = self.convert.number(&old);
                let new = match change {
                    AssignOp::Update(operator) => arithmetic(operator, old, self.convert.number(&operand[0]))?,
                    AssignOp::Step(by) => old + f64::from(by),
                    AssignOp::Assign => old,
                };
                (old, Value::number(new))
            }
        };
        let yielded = if result == AssignResult::New { new.clone() } else { Value::number(old) };
        self.store(target, new, locals).map(|()| yielded)
    }

    #[inline(never)]
    fn update_precisely(
        &mut self,
        change: AssignOp,
        result: AssignResult,
        operand: Option<&Value>,
        target: LvalueRef,
        locals: &mut [Value],
    ) -> Fallible<Value> {
        let old = self.load(target, locals)?;
        let old = self.convert.big_number(&old);
        let (operator, operand) = match (change, operand) {
            (AssignOp::Update(operator), Some(operand)) => (operator, operand.clone()),
            (AssignOp::Step(by), _) => (Operator::Add, Value::number(by.into())),
            _ => unreachable!("an update has an operand"),
        };
        let new =
            operate(operator, &old, &self.convert.big_number(&operand), self.convert.precision().unwrap_or_default())?;
        let yielded = if result == AssignResult::New { new.clone() } else { Value::big(BigNumber::clone(&old)) };
        self.store(target, new, locals).map(|()| yielded)
    }

    pub(super) fn set_field_count(&mut self, count: f64) -> Fallible {
        if self.settings.input.format.record_kind() == crate::config::RecordKind::Json {
            return fail("NF cannot be assigned with --jsonl; assign a member by name, or `$0`");
        }
        if count <= -1.0 {
            return fail(format!("NF cannot be {count}"));
        }
        Ok(self.record.set_field_count(check_field_limit(count as usize)?)?)
    }

    #[inline(always)]
    pub fn field(&mut self, number: f64) -> Fallible<Value> {
        match Key::integer(number) {
            Some(number @ 1..) => Ok(self.record.field(number)?),
            _ => self.odd_field(number),
        }
    }

    #[inline(never)]
    fn odd_field(&mut self, number: f64) -> Fallible<Value> {
        match field_index(number)? {
            0 => self.whole_record(),
            number => Ok(self.record.field(number)?),
        }
    }

    #[inline(never)]
    pub fn field_number(&mut self, number: usize) -> Fallible<f64> {
        Ok(self.convert.number_inline(&self.record.field(number)?))
    }

    #[inline(always)]
    pub fn whole_record(&mut self) -> Fallible<Value> {
        self.refresh_record()?;
        Ok(self.record.whole())
    }

    /// Rebuilds `$0` if a field has been assigned since it was last built.
    #[inline(always)]
    pub(super) fn refresh_record(&mut self) -> Fallible {
        if self.record.is_stale() {
            self.printer.rebuild(&mut self.record, &self.variables, &self.convert)
        } else {
            Ok(())
        }
    }

    #[inline(always)]
    pub fn record_length(&mut self) -> Fallible<usize> {
        self.refresh_record()?;
        let counts_bytes = self.convert.charset.is_bytes() || self.record.is_known_ascii();
        Ok(if counts_bytes { self.record.len() } else { self.record.char_count() })
    }

    #[inline(always)]
    pub fn substr_of_record(&mut self, start: f64, len: f64) -> Fallible<Value> {
        self.refresh_record()?;
        if self.record.is_plain(self.convert.charset) {
            let (skip, take) = substr_counts(start, len);
            return Ok(self.record.part(skip, take));
        }
        Ok(substr(self.record.text(), start, len, &self.convert))
    }

    /// What was taken for a number is reported first, while the record still shows its column.
    pub(super) fn set_record(&mut self, value: Value) -> Fallible {
        self.report_misuses()?;
        self.record.assign_whole(self.convert.text(&value), value);
        if self.settings.input.format.record_kind() == crate::config::RecordKind::Json
            && self.program.columns.uses_fields_array
        {
            self.list_names()
        } else {
            Ok(())
        }
    }
}

#[inline(always)]
fn assign_element(operands: &[Value], value: Value, convert: &Converter) -> Fallible {
    assign(array_of(&operands[1])?.borrow_mut().element(&convert.key(&operands[0])), value, None)
}

fn global_place(slot: Slot) -> Lvalue {
    Special::in_slot(slot).map_or(Lvalue::Variable(slot), Lvalue::Special)
}
