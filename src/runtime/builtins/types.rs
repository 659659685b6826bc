//! The `typeof` function, which gives gawk's name for the type of a value.

use crate::bytecode::Access;
use crate::runtime::error::Fallible;
use crate::runtime::vars::{array_of, element_of};
use crate::value::{ArrayTypeState, Converter, Kind, TextOrigin, Value};

pub fn type_name(value: &Value, convert: &Converter) -> &'static str {
    if let Some(array) = value.as_array() {
        return match array.borrow().type_state {
            ArrayTypeState::Array => "array",
            ArrayTypeState::Scalar => "unassigned",
            ArrayTypeState::Untyped => "untyped",
        };
    }
    if value.is_missing_field() {
        return "unassigned";
    }
    match value.kind() {
        Kind::Unassigned => "unassigned",
        Kind::Array | Kind::Untyped => "untyped",
        Kind::Number | Kind::Big => "number",
        Kind::Parsed => "strnum",
        Kind::Boolean => "number|bool",
        Kind::Text(TextOrigin::Regex) => "regexp",
        Kind::Text(TextOrigin::Input | TextOrigin::Quoted) if convert.numeric(value).is_some() => "strnum",
        Kind::Text(_) | Kind::Index => "string",
    }
}

/// An element as `typeof` sees it. One that an earlier read created is unassigned, and a missing one is created
/// untyped.
pub fn inspect_element(key: &Value, array: &Value, convert: &Converter) -> Fallible<Value> {
    let was_read = array_of(array)?.borrow().get(&convert.key(key)).is_some_and(Value::is_untyped);
    if was_read { Ok(Value::UNASSIGNED) } else { element_of(key, array, Access::Argument, convert) }
}
