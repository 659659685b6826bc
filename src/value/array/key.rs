//! Array subscripts in canonical form.
//!
//! To awk every subscript is a string. A [`Key`] stores one that is the canonical text of an integer as that integer,
//! so that `a[1]` and `a["1"]` find the same element, and numeric subscripts need no formatting or hashing.

use crate::value::Value;
use crate::value::number::{short_integer, short_negative_integer};

/// Integer keys stay below this, so that they are exact as numbers and short as strings.
const INTEGER_LIMIT: u64 = 1_000_000_000_000_000;

/// The length of the longest inline string.
const MAX_SHORT: usize = 15;

/// A subscript in its one canonical form: `1` and `"1"` are both `Integer(1)`.
#[derive(Clone)]
pub enum Key {
    Integer(usize),
    /// A string, or a negative integer as a number.
    Other(Value),
}

impl Key {
    /// The number as an integer key, if it is a non-negative integer below 10^15.
    #[inline(always)]
    pub fn integer(number: f64) -> Option<usize> {
        // Adding 2^52 moves a small integer into the low bits, which is cheaper than a saturating cast.
        const SHIFT: f64 = (1u64 << 52) as f64;
        let shifted = number + SHIFT;
        let integer = shifted.to_bits().wrapping_sub(SHIFT.to_bits());
        (integer < INTEGER_LIMIT && shifted - SHIFT == number).then_some(integer as usize)
    }

    /// The key of a number, if that is an integer whose text is short.
    #[inline(always)]
    pub fn of_number(number: f64) -> Option<Key> {
        if let Some(integer) = Key::integer(number) {
            return Some(Key::Integer(integer));
        }
        // The minus sign takes one byte of a short string.
        let magnitude = Key::integer(-number)?;
        if (magnitude as u64) < INTEGER_LIMIT / 10 { Some(Key::Other(Value::number(number))) } else { None }
    }

    #[inline(always)]
    pub fn from_text(text: Value) -> Key {
        if !text.is_short() {
            return if text.len() > MAX_SHORT { Key::Other(text) } else { Key::from_annotated(&text) };
        }
        let first = text.short_bits() as u8;
        // In ASCII the minus sign is just below the digits, so one range test rejects most strings.
        if !(b'-'..=b'9').contains(&first) {
            return Key::Other(text);
        }
        match short_integer(&text) {
            Some(integer) if first != b'0' || text.len() == 1 => Key::Integer(integer as usize),
            None if first == b'-' => Key::Other(negative_or_text(text)),
            _ => Key::Other(text),
        }
    }

    /// A string that has a buffer only for its annotation must be hashed and compared as the inline one.
    #[cold]
    fn from_annotated(text: &Value) -> Key {
        Key::from_text(Value::text(text.bytes()))
    }

    pub fn as_index(&self) -> Option<usize> {
        if let Key::Integer(index) = *self { Some(index) } else { None }
    }

    pub fn named(name: &str) -> Key {
        Key::from_text(Value::text(name.as_bytes()))
    }

    pub fn to_text(&self) -> Value {
        match self {
            Key::Integer(integer) => Value::digits(*integer as u64),
            Key::Other(text) if text.is_text() => text.clone(),
            Key::Other(number) => Value::negative_digits(-number.raw_number() as u64),
        }
    }
}

/// The number, if `text` is a canonical negative integer, and otherwise `text`. It takes the value rather than a
/// reference, so that the caller's key can stay in registers.
#[inline(never)]
fn negative_or_text(text: Value) -> Value {
    short_negative_integer(&text).map_or(text, Value::number)
}
