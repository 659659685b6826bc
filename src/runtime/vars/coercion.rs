//! Coerces an instruction's operand to a number, an array key or one side of a comparison.
//!
//! An operand may be a variable, which is read in place rather than copied. The functions for variables therefore also
//! check that it is a scalar, and cache the number that an input string parses to.

use super::access::{array_of, element_as, fetch};
use crate::bytecode::{Access, CompareMask, Slot};
use crate::runtime::error::Fallible;
use crate::value::{CompareResult, Converter, Key, Value};

/// Fails for an array, and makes an untyped variable a scalar.
#[inline(always)]
pub fn make_scalar(variable: &mut Value, slot: Option<Slot>) -> Fallible {
    if variable.is_array() || variable.is_untyped() {
        fetch(variable, Access::Scalar, slot)?;
    }
    Ok(())
}

#[inline(never)]
pub fn variable_number(variable: &mut Value, slot: Option<Slot>, convert: &Converter) -> Fallible<f64> {
    make_scalar(variable, slot)?;
    convert.cache_number(variable);
    Ok(convert.number(variable))
}

/// Consumes a temporary and returns it as a number. The value left in its slot needs no dropping.
#[inline(never)]
pub fn take_number(value: &mut Value, convert: &Converter) -> f64 {
    convert.number(&std::mem::take(value))
}

#[inline(never)]
pub fn variable_key(variable: &mut Value, slot: Option<Slot>, convert: &Converter) -> Fallible<Key> {
    make_scalar(variable, slot)?;
    Ok(convert.key(variable))
}

/// Prepares a variable to be compared in place: checks that it is a scalar, and caches its number for an ordered test.
#[inline(never)]
pub fn prepare_comparand(variable: &mut Value, slot: Option<Slot>, test: CompareMask, convert: &Converter) -> Fallible {
    make_scalar(variable, slot)?;
    if variable.is_input() && test.is_ordered() {
        convert.cache_number(variable);
    }
    Ok(())
}

#[inline(always)]
pub fn compare(a: &Value, b: &Value, test: CompareMask, convert: &Converter) -> CompareResult {
    // Two short strings that are not both input are compared as text, and are equal if their bits are.
    if a.is_short() && b.is_short() && !(a.is_input() && b.is_input()) && !test.is_ordered() && !convert.ignore_case {
        return if a.identity() == b.identity() { CompareResult::Equal } else { CompareResult::Unordered };
    }
    convert.compare(a, b, test.is_ordered())
}

#[inline(never)]
pub fn element_of(key: &Value, array: &Value, access: Access, convert: &Converter) -> Fallible<Value> {
    element_as(array_of(array)?.borrow_mut().element(&convert.key(key)), access, convert)
}

#[inline(never)]
pub fn has_element(key: &Value, array: &Value, convert: &Converter) -> Fallible<bool> {
    Ok(array_of(array)?.borrow().get(&convert.key(key)).is_some())
}
