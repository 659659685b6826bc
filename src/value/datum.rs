//! What passes between a run and the program that embeds it.

use super::{ArrayTypeState, Charset, Converter, Key, Kind, MAX_STRING, Value};
use crate::sys::stack;
use std::collections::BTreeMap;
use std::sync::Arc;

/// A value of an awk program, copied out of it or given to it.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Datum {
    /// Both zero and the empty string.
    #[default]
    Unset,
    /// A number.
    Number(f64),
    /// A string, or input such as a field.
    Text(Vec<u8>),
    /// An array, by its keys.
    Array(BTreeMap<Vec<u8>, Datum>),
}

pub type HostFunction = Arc<dyn Fn(&[Datum]) -> Result<Datum, String> + Send + Sync>;

/// Deeper arrays are not copied out, because dropping the copy recurses on the embedding program's stack.
const MAX_DEPTH: usize = 1000;

impl Datum {
    /// The value as awk would take it for a number.
    pub fn to_number(&self) -> f64 {
        match self {
            Datum::Number(number) => *number,
            Datum::Text(text) => Converter::new(Charset::Utf8).number(&Value::text(text)),
            _ => 0.0,
        }
    }

    pub(crate) fn of(value: &Value, convert: &Converter) -> Result<Datum, String> {
        Datum::at_depth(value, convert, 0)
    }

    fn at_depth(value: &Value, convert: &Converter, depth: usize) -> Result<Datum, String> {
        let Some(array) = value.as_array().map(|array| array.borrow()) else {
            return Ok(match value.kind() {
                Kind::Number | Kind::Big | Kind::Boolean => Datum::Number(value.raw_number()),
                Kind::Unassigned | Kind::Untyped | Kind::Array => Datum::Unset,
                Kind::Text(_) | Kind::Parsed | Kind::Index => Datum::Text(convert.text(value).bytes().into()),
            });
        };
        if array.type_state != ArrayTypeState::Array {
            return Ok(Datum::Unset);
        } else if depth == MAX_DEPTH {
            return Err(format!("an array for the host nests deeper than the limit of {MAX_DEPTH}"));
        }
        let copy = |(key, value): (Key, &Value)| {
            Ok((key.to_text().bytes().into(), Datum::at_depth(value, convert, depth + 1)?))
        };
        stack::ensure_headroom(|| array.iter().map(copy).collect::<Result<_, String>>().map(Datum::Array))
    }

    fn into_scalar(self) -> Result<Value, String> {
        match self {
            Datum::Unset => Ok(Value::UNASSIGNED),
            Datum::Number(number) => Ok(Value::number(number)),
            Datum::Text(text) if text.len() > MAX_STRING => {
                Err("a function of the host returned too long a string".into())
            }
            Datum::Text(text) => Ok(Value::text(&text)),
            Datum::Array(_) => Err("a function of the host returned an array, which awk's functions cannot".into()),
        }
    }
}

pub fn call_host(function: &HostFunction, arguments: &[Value], convert: &Converter) -> Result<Value, String> {
    let arguments: Vec<Datum> =
        arguments.iter().map(|argument| Datum::of(argument, convert)).collect::<Result<_, _>>()?;
    function(&arguments)?.into_scalar()
}
