//! The files of the rwarray extension. docs/extensions.md describes the format, which every later version must read.
//!
//! After the magic and the version, a file is a sequence of items: a tag byte, a 32-bit length and that many bytes.
//! Both directions keep an explicit stack, because arrays can be nested to any depth.

use crate::runtime::vars::definite_array;
use crate::value::{Array, BigNumber, Converter, Key, Kind, TextOrigin, Value};
use std::io;

const MAGIC: &[u8] = b"rawk array\n";
const VERSION: u8 = 1;

/// The byte that starts each kind of value.
mod tag {
    pub const ARRAY: u8 = b'[';
    pub const END: u8 = b']';
    pub const KEY: u8 = b'k';
    pub const NUMBER: u8 = b'n';
    pub const BIG: u8 = b'm';
    pub const BOOLEAN: u8 = b'b';
    pub const STRING: u8 = b's';
    pub const INPUT: u8 = b'i';
    pub const REGEX: u8 = b'r';
    pub const UNASSIGNED: u8 = b'u';
    pub const UNTYPED: u8 = b'?';
}

fn write_item(tag: u8, bytes: &[u8], out: &mut Vec<u8>) {
    out.push(tag);
    out.extend((bytes.len() as u32).to_le_bytes());
    out.extend_from_slice(bytes);
}

fn write_scalar(value: &Value, convert: &Converter, out: &mut Vec<u8>) {
    let number = value.raw_number().to_le_bytes();
    match value.kind() {
        Kind::Number => write_item(tag::NUMBER, &number, out),
        Kind::Boolean => write_item(tag::BOOLEAN, &number, out),
        Kind::Big => write_item(tag::BIG, convert.big_number(value).to_exact_text().as_bytes(), out),
        Kind::Text(TextOrigin::Program) | Kind::Index => write_item(tag::STRING, convert.text(value).bytes(), out),
        Kind::Text(TextOrigin::Input | TextOrigin::Quoted) | Kind::Parsed => {
            write_item(tag::INPUT, convert.text(value).bytes(), out)
        }
        Kind::Text(TextOrigin::Regex) => write_item(tag::REGEX, value.bytes(), out),
        Kind::Unassigned => write_item(tag::UNASSIGNED, b"", out),
        Kind::Untyped | Kind::Array => write_item(tag::UNTYPED, b"", out),
    }
}

pub fn write(array: &Value, convert: &Converter) -> Vec<u8> {
    let elements =
        |array: &Array| array.iter().map(|(key, value)| (key, value.clone())).collect::<Vec<_>>().into_iter();
    let mut out = [MAGIC, &[VERSION]].concat();
    // The remaining elements of each array that is being written, innermost last.
    let mut open = Vec::from_iter(array.as_array().map(|array| elements(&array.borrow())));
    while let Some(innermost) = open.last_mut() {
        let Some((key, value)) = innermost.next() else {
            write_item(tag::END, b"", &mut out);
            open.pop();
            continue;
        };
        write_item(tag::KEY, key.to_text().bytes(), &mut out);
        match definite_array(&value) {
            Some(inner) => {
                write_item(tag::ARRAY, b"", &mut out);
                open.push(elements(&inner.borrow()));
            }
            None => write_scalar(&value, convert, &mut out),
        }
    }
    out
}

fn read_item<'b>(rest: &mut &'b [u8]) -> Option<(u8, &'b [u8])> {
    let tag = *rest.split_off_first()?;
    let len = u32::from_le_bytes(rest.split_off(..4)?.try_into().ok()?);
    Some((tag, rest.split_off(..len as usize)?))
}

fn read_scalar(tag: u8, bytes: &[u8], convert: &Converter) -> Option<Value> {
    let number = || bytes.try_into().ok().map(f64::from_le_bytes);
    Some(match tag {
        tag::NUMBER => Value::number(number()?),
        tag::BOOLEAN => Value::boolean(number()? != 0.0),
        tag::BIG if convert.precision().is_some() => Value::big(BigNumber::from_exact_text(bytes)?),
        tag::BIG => Value::number(BigNumber::from_exact_text(bytes)?.approximation()),
        tag::STRING => Value::text(bytes),
        tag::INPUT => Value::input(bytes),
        tag::REGEX => Value::copied(bytes, TextOrigin::Regex),
        tag::UNASSIGNED => Value::UNASSIGNED,
        tag::UNTYPED => Value::UNTYPED,
        _ => return None,
    })
}

fn read_elements(mut rest: &[u8], convert: &Converter) -> Option<Array> {
    let mut array = Array::default();
    // The enclosing arrays, innermost last, each with the key of the subarray that is being read.
    let mut outer: Vec<(Array, Key)> = Vec::new();
    loop {
        let key = match read_item(&mut rest)? {
            (tag::KEY, key) => Key::from_text(Value::text(key)),
            (tag::END, _) => {
                let Some((parent, key)) = outer.pop() else { return rest.is_empty().then_some(array) };
                let inner = std::mem::replace(&mut array, parent);
                array.set(&key, inner.into_value());
                continue;
            }
            _ => return None,
        };
        match read_item(&mut rest)? {
            (tag::ARRAY, _) => outer.push((std::mem::take(&mut array), key)),
            (tag, bytes) => array.set(&key, read_scalar(tag, bytes, convert)?),
        }
    }
}

/// Parses a file. A damaged file gives an error, never part of an array.
pub fn read(bytes: &[u8], convert: &Converter) -> io::Result<Array> {
    match bytes.strip_prefix(MAGIC) {
        Some([VERSION, rest @ ..]) => {
            read_elements(rest, convert).ok_or_else(|| io::Error::other("the file is damaged or cut short"))
        }
        Some([version, ..]) => {
            Err(io::Error::other(format!("the file is in version {version} of the format, and needs a newer rawk")))
        }
        _ => Err(io::Error::other("the file was not written by rawk's rwarray")),
    }
}
