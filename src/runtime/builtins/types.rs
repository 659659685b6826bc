//! `typeof`.

use crate::value::{Converter, Kind, Nature, Origin, Value};

pub fn type_name(value: &Value, convert: &Converter) -> &'static str {
    match (value.kind(), value.as_array().map(|array| array.borrow().nature)) {
        (_, Some(Nature::Array)) => "array",
        (_, Some(Nature::Scalar)) | (Kind::Unassigned, _) => "unassigned",
        _ if value.is_missing_field() => "unassigned",
        (Kind::Array | Kind::Untyped, _) => "untyped",
        (Kind::Number | Kind::Big, _) => "number",
        (Kind::Parsed, _) => "strnum",
        (Kind::Boolean, _) => "number|bool",
        (Kind::Text(Origin::Regex), _) => "regexp",
        (Kind::Text(Origin::Input | Origin::Quoted), _) if convert.numeric(value).is_some() => "strnum",
        (Kind::Text(_) | Kind::Index, _) => "string",
    }
}
