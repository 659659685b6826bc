//! Reads and assigns variables, elements and fields.
//!
//! A variable starts untyped, and becomes a scalar or an array by its first use. These functions enforce that, so an
//! array never reaches an instruction that expects a scalar.

use super::builtins::arithmetic;
use super::stop::{Problem, fail, too_long};
use super::{Fallible, Vm};
use crate::bytecode::{Access, Change, Place, Slot, Special, Yield};
use crate::record::MAX_FIELDS;
use crate::syntax::ast::Operator;
use crate::value::{Array, Converter, Key, MAX_STRING, Nature, Origin, Value, lossy};
use std::cell::{RefCell, RefMut};

/// The array that a value is, unless it has yet to be used as one.
pub fn definite_array(value: &Value) -> Option<&RefCell<Array>> {
    value.as_array().filter(|array| array.borrow().nature == Nature::Array)
}

/// The value of a variable or an element, which becomes what `access` wants if it is untyped.
/// `slot` only names it in an error.
pub fn fetch(value: &mut Value, access: Access, slot: Option<Slot>) -> Fallible<Value> {
    match access {
        Access::Scalar if definite_array(value).is_some() => return Err(Problem::NotScalar(slot).into()),
        Access::Scalar if value.is_array() || value.is_untyped() => {
            value.as_array().inspect(|array| array.borrow_mut().nature = Nature::Scalar);
            *value = Value::UNASSIGNED;
        }
        Access::Array => drop(array_in(value, slot)?),
        Access::Shared if value.is_untyped() => {
            let mut array = Array::default();
            array.nature = Nature::Tentative;
            *value = array.into_value();
        }
        _ => {}
    }
    Ok(value.clone())
}

/// An element as a scalar. As in gawk, merely reading an untyped one does not make it a scalar.
#[inline(always)]
pub fn element_value(element: &mut Value) -> Fallible<Value> {
    if element.is_untyped() {
        Ok(Value::UNASSIGNED)
    } else if element.is_array() {
        fetch(element, Access::Scalar, None)
    } else {
        Ok(element.clone())
    }
}

#[inline(always)]
pub fn array_in(value: &mut Value, slot: Option<Slot>) -> Fallible<RefMut<'_, Array>> {
    if !value.is_array() {
        make_array(value, slot)?;
    }
    let mut array = value.as_array().ok_or(Problem::NotArray(slot))?.borrow_mut();
    if array.nature != Nature::Array {
        std::hint::cold_path();
        if array.nature == Nature::Scalar {
            return Err(Problem::NotArray(slot).into());
        }
        array.nature = Nature::Array;
    }
    Ok(array)
}

#[cold]
#[inline(never)]
fn make_array(value: &mut Value, slot: Option<Slot>) -> Fallible {
    if !value.is_untyped() {
        return Err(Problem::NotArray(slot).into());
    }
    *value = Array::default().into_value();
    Ok(())
}

/// The array in an operand.
pub fn array_of(operand: &Value) -> Fallible<&RefCell<Array>> {
    Ok(operand.as_array().ok_or(Problem::NotArray(None))?)
}

#[inline(always)]
pub fn assign(target: &mut Value, value: Value, slot: Option<Slot>) -> Fallible {
    if target.is_counted() || value.is_counted() {
        return assign_counted(target, value, slot);
    }
    *target = value;
    Ok(())
}

#[inline(never)]
fn assign_counted(target: &mut Value, value: Value, slot: Option<Slot>) -> Fallible {
    if target.is_array() {
        fetch(target, Access::Scalar, slot)?;
    }
    target.assign(value);
    Ok(())
}

#[inline(never)]
pub fn assign_input(target: &mut Value, text: &[u8], slot: Slot) -> Fallible {
    if target.is_array() {
        fetch(target, Access::Scalar, Some(slot))?;
    }
    target.set_text(text, Origin::Input);
    Ok(())
}

/// Adds to a value, and returns the number that it was.
#[inline(always)]
pub fn step(target: &mut Value, by: f64, convert: &Converter, slot: Option<Slot>) -> Fallible<f64> {
    if !target.is_number() {
        make_number(target, convert, slot)?;
    }
    let old = target.raw_number();
    target.set_raw_number(old + by);
    Ok(old)
}

#[inline(always)]
pub fn update(
    target: &mut Value,
    operator: Operator,
    operand: f64,
    convert: &Converter,
    slot: Option<Slot>,
) -> Fallible {
    if !target.is_number() {
        make_number(target, convert, slot)?;
    }
    target.set_raw_number(arithmetic(operator, target.raw_number(), operand)?);
    Ok(())
}

#[inline(never)]
fn make_number(target: &mut Value, convert: &Converter, slot: Option<Slot>) -> Fallible {
    if target.is_array() {
        fetch(target, Access::Scalar, slot)?;
    }
    *target = Value::number(convert.number(target));
    Ok(())
}

/// A place with its operands.
#[derive(Clone, Copy)]
pub struct Target<'t> {
    pub place: Place,
    pub operands: &'t [Value],
}

fn field_index(number: f64) -> Fallible<usize> {
    if number > -1.0 { Ok(number as usize) } else { fail(format!("there is no field {number}")) }
}

fn check_field_limit(number: usize) -> Fallible<usize> {
    if number > MAX_FIELDS { fail(format!("field {number} is over the limit of {MAX_FIELDS}")) } else { Ok(number) }
}

impl Vm<'_> {
    fn variable<'v>(&'v mut self, slot: Slot, locals: &'v mut [Value]) -> &'v mut Value {
        if slot.is_local() { &mut locals[slot.index()] } else { &mut self.globals[slot.index()] }
    }

    /// The global that `SYMTAB[name]` is.
    pub(super) fn symbol(&self, name: &Value) -> Fallible<Slot> {
        let name = self.convert.text(name);
        let name = lossy(name.bytes());
        self.program
            .variable(&name)
            .map_or_else(|| fail(format!("SYMTAB has no element {name:?}: there is no such variable")), Ok)
    }

    pub(super) fn load(&mut self, Target { place, operands }: Target, locals: &mut [Value]) -> Fallible<Value> {
        match place {
            Place::Variable(slot) => fetch(self.variable(slot, locals), Access::Scalar, Some(slot)),
            Place::Special(Special::Nf) => Ok(Value::count(self.record.field_count()?)),
            Place::Special(special) => self.load(Target { place: Place::Variable(special.slot()), operands }, locals),
            Place::Element => {
                element_value(array_of(&operands[1])?.borrow_mut().element(&self.convert.key(&operands[0])))
            }
            Place::Field => self.field(self.convert.number(&operands[0])),
            Place::Record => self.whole_record(),
            Place::Symbol => self.load(Target { place: global_place(self.symbol(&operands[0])?), operands }, locals),
            Place::Temporary => Ok(operands[0].clone()),
        }
    }

    #[inline]
    pub(super) fn field_to_assign(&self, number: &Value) -> Fallible<usize> {
        check_field_limit(field_index(self.convert.number(number))?)
    }

    #[inline]
    pub(super) fn store(&mut self, Target { place, operands }: Target, value: Value, locals: &mut [Value]) -> Fallible {
        match place {
            Place::Variable(slot) => assign(self.variable(slot, locals), value, Some(slot)),
            Place::Special(special) => self.set_special(special, value),
            Place::Element => {
                assign(array_of(&operands[1])?.borrow_mut().element(&self.convert.key(&operands[0])), value, None)
            }
            Place::Field | Place::Record => {
                match if matches!(place, Place::Field) { self.field_to_assign(&operands[0])? } else { 0 } {
                    0 => self.set_record(value),
                    number => self.record.assign_field(number, value)?,
                }
                Ok(())
            }
            Place::Symbol => self.set_global(self.symbol(&operands[0])?, value),
            Place::Temporary => Ok(()),
        }
    }

    /// Assigns a global as the program would.
    pub fn set_global(&mut self, slot: Slot, value: Value) -> Fallible {
        match Special::in_slot(slot) {
            Some(special) => self.set_special(special, value),
            None => assign(&mut self.globals[slot.index()], value, Some(slot)),
        }
    }

    pub(super) fn modify(
        &mut self,
        change: Change,
        result: Yield,
        place: Place,
        operands: &mut [Value],
        locals: &mut [Value],
    ) -> Fallible<Value> {
        let (operand, operands) = operands.split_at_mut(operands.len() - place.operands());
        let target = Target { place, operands };
        let (old, new) = match change {
            Change::Assign => (0.0, std::mem::take(&mut operand[0])),
            Change::Update(_) | Change::Step(_) => {
                let old = self.load(target, locals)?;
                let old = self.convert.number(&old);
                let new = match change {
                    Change::Update(operator) => arithmetic(operator, old, self.convert.number(&operand[0]))?,
                    Change::Step(by) => old + f64::from(by),
                    Change::Assign => old,
                };
                (old, Value::number(new))
            }
        };
        let yielded = if result == Yield::New { new.clone() } else { Value::number(old) };
        self.store(target, new, locals).map(|()| yielded)
    }

    pub(super) fn set_field_count(&mut self, count: f64) -> Fallible {
        if count <= -1.0 {
            return fail(format!("NF cannot be {count}"));
        }
        Ok(self.record.set_field_count(check_field_limit(count as usize)?)?)
    }

    #[inline(always)]
    pub(super) fn field(&mut self, number: f64) -> Fallible<Value> {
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
    pub(super) fn field_number(&mut self, number: usize) -> Fallible<f64> {
        Ok(self.convert.number_inline(&self.record.field(number)?))
    }

    #[inline(always)]
    pub(super) fn whole_record(&mut self) -> Fallible<Value> {
        self.refresh_record()?;
        Ok(self.record.whole())
    }

    /// Rebuilds `$0` if a field has been assigned since it was last built.
    #[inline(always)]
    pub(super) fn refresh_record(&mut self) -> Fallible {
        if self.record.is_stale() { self.rebuild_record() } else { Ok(()) }
    }

    #[inline(never)]
    fn rebuild_record(&mut self) -> Fallible {
        let separator = self.convert.text(self.special(Special::Ofs));
        let text = &mut self.scratch.text;
        text.clear();
        self.record.join(&separator, &self.convert, self.quoter.as_ref(), text);
        if text.len() > MAX_STRING {
            return Err(too_long());
        }
        // As in gawk, a rebuilt record compares as a string even if it looks like a number.
        self.record.set_joined(Value::text(text));
        Ok(())
    }

    pub(super) fn set_record(&mut self, value: Value) {
        self.record.assign_whole(self.convert.text(&value), value);
    }
}

fn global_place(slot: Slot) -> Place {
    Special::in_slot(slot).map_or(Place::Variable(slot), Place::Special)
}
