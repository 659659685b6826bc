//! The functions of the extensions that are built in.

mod json;

use super::stop::Fallible;
use super::variables::Variables;
use crate::syntax::External;
use crate::value::{Converter, Value};

pub fn call(
    function: External,
    arguments: &[Value],
    variables: &mut Variables,
    convert: &Converter,
) -> Fallible<Value> {
    let (result, on_failure) = match function {
        External::FromJson => (json::decode(&convert.text(&arguments[0]), &arguments[1])?, Value::number(0.0)),
        External::ToJson => (json::encode(arguments, convert), Value::EMPTY),
    };
    Ok(result.unwrap_or_else(|error| {
        variables.set_errno(&error);
        on_failure
    }))
}
