//! Reads and assigns one variable or element.
//!
//! A variable starts untyped, and becomes a scalar or an array by its first use. These functions enforce that, so an
//! array never reaches an instruction that expects a scalar.

use super::arithmetic::{arithmetic, sum};
use crate::bytecode::{Access, Slot};
use crate::regex::Span;
use crate::runtime::error::{Fallible, Problem};
use crate::syntax::Operator;
use crate::value::{Array, ArrayTypeState, Converter, Value, may_cache_number};
use std::cell::{RefCell, RefMut};
use std::rc::Rc;

/// The array in a value, if it has been used as an array. An untyped variable that was passed to a function holds a
/// placeholder array, which the callee may still make a scalar; that gives `None`.
pub fn definite_array(value: &Value) -> Option<&RefCell<Array>> {
    value.as_array().filter(|array| array.borrow().type_state == ArrayTypeState::Array)
}

/// Reads a variable or an element. An untyped one takes the type that `access` asks for.
/// `slot` is only used to name the variable in an error.
pub fn fetch(value: &mut Value, access: Access, slot: Option<Slot>) -> Fallible<Value> {
    match access {
        Access::Scalar | Access::Number if definite_array(value).is_some() => {
            return Err(Problem::NotScalar(slot).into());
        }
        Access::Scalar | Access::Number if value.is_array() || value.is_untyped() => {
            // Other variables may share the placeholder array, and must become scalars too.
            if let Some(placeholder) = value.as_array() {
                placeholder.borrow_mut().type_state = ArrayTypeState::Scalar;
            }
            *value = Value::UNASSIGNED;
        }
        Access::Array => drop(array_in(value, slot)?),
        Access::Argument if value.is_untyped() => {
            let mut array = Array::default();
            array.type_state = ArrayTypeState::Untyped;
            *value = array.into_value();
        }
        Access::Scalar | Access::Number | Access::Argument | Access::Any => {}
    }
    Ok(value.clone())
}

/// An element as a scalar. Merely reading an untyped one does not keep it from becoming an array.
#[inline(always)]
pub fn element_value(element: &mut Value) -> Fallible<Value> {
    if element.is_untyped() {
        Ok(Value::UNASSIGNED)
    } else if element.is_array() {
        placeholder_value(element)
    } else {
        Ok(element.clone())
    }
}

/// Reads an element that holds an array, which is an error unless that is a placeholder.
#[cold]
fn placeholder_value(element: &mut Value) -> Fallible<Value> {
    // One reference is the element's and one is this clone's, so no parameter shares the placeholder.
    let is_unshared = |array: Rc<RefCell<Array>>| {
        Rc::strong_count(&array) == 2 && array.borrow().type_state == ArrayTypeState::Untyped
    };
    if element.clone().into_array().is_some_and(is_unshared) {
        *element = Value::UNTYPED;
        return Ok(Value::UNASSIGNED);
    }
    fetch(element, Access::Scalar, None)
}

/// Reads an element as the type that `access` asks for.
#[inline(always)]
pub fn element_as(element: &mut Value, access: Access, convert: &Converter) -> Fallible<Value> {
    if element.holds_number() {
        return Ok(element.clone());
    }
    match access {
        Access::Number if element.is_input() => {
            if may_cache_number(element) {
                convert.cache_number(element);
            }
            Ok(element.clone())
        }
        Access::Scalar | Access::Number => element_value(element),
        Access::Any => Ok(element.clone()),
        Access::Array | Access::Argument => fetch(element, access, None),
    }
}

/// Borrows the array in a variable or an element. An untyped one becomes an array, and a scalar is an error.
#[inline(always)]
pub fn array_in(value: &mut Value, slot: Option<Slot>) -> Fallible<RefMut<'_, Array>> {
    if !value.is_array() {
        make_array(value, slot)?;
    }
    let mut array = value.as_array().ok_or(Problem::NotArray(slot))?.borrow_mut();
    if array.type_state != ArrayTypeState::Array {
        std::hint::cold_path();
        if array.type_state == ArrayTypeState::Scalar {
            return Err(Problem::NotArray(slot).into());
        }
        array.type_state = ArrayTypeState::Array;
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

/// The number of elements in an array, or zero for any other value.
pub fn array_len(value: &Value) -> usize {
    value.as_array().map_or(0, |array| array.borrow().len())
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
pub fn assign_input(target: &mut Value, block: &Value, line: Span, slot: Slot) -> Fallible {
    if target.is_array() {
        fetch(target, Access::Scalar, Some(slot))?;
    }
    target.set_input(block, line);
    Ok(())
}

/// Adds `by` to a variable or an element, and returns its previous numeric value.
#[inline(always)]
pub fn step(target: &mut Value, by: f64, convert: &Converter, slot: Option<Slot>) -> Fallible<f64> {
    if !target.is_number() {
        make_number(target, convert, slot)?;
    }
    let old = target.raw_number();
    target.set_raw_number(sum(old, by));
    Ok(old)
}

/// A compound assignment, such as `target *= operand`.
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
pub fn make_number(target: &mut Value, convert: &Converter, slot: Option<Slot>) -> Fallible {
    if target.is_array() {
        fetch(target, Access::Scalar, slot)?;
    }
    *target = Value::number(convert.number(target));
    Ok(())
}

/// Whether `inner` is the array `outer`, or one of its subarrays at any depth.
pub fn contains(outer: &Value, inner: &Value) -> bool {
    let Some(inner) = inner.clone().into_array() else { return false };
    let mut pending = Vec::from_iter(outer.clone().into_array());
    while let Some(array) = pending.pop() {
        if Rc::ptr_eq(&array, &inner) {
            return true;
        }
        pending.extend(array.borrow().iter().filter_map(|(_, value)| value.clone().into_array()));
    }
    false
}
