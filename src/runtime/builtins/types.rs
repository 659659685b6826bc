//! `typeof`.

use crate::value::{ArrayTypeState, Converter, Kind, TextOrigin, Value};

pub fn type_name(value: &Value, convert: &Converter) -> &'static str {
    match (value.kind(), value.as_array().map(|array| array.borrow().type_state)) {
        (_, Some(ArrayTypeState::Array)) => "array",
        (_, Some(ArrayTypeState::Scalar)) | (Kind::Unassigned, _) => "unassigned",
        _ if value.is_missing_field() => "unassigned",
        (Kind::Array | Kind::Untyped, _) => "untyped",
        (Kind::Number | Kind::Big, _) => "number",
        (Kind::Parsed, _) => "strnum",
        (Kind::Boolean, _) => "number|bool",
        (Kind::Text(TextOrigin::Regex), _) => "regexp",
        (Kind::Text(TextOrigin::Input | TextOrigin::Quoted), _) if convert.numeric(value).is_some() => "strnum",
        (Kind::Text(_) | Kind::Index, _) => "string",
    }
}
