//! Encodes cells as normalised keys: byte strings that compare, byte by byte, as their rows should be ordered.
//!
//! A cell's key is its class and then its value. No cell's key is a prefix of another's, so the keys of several cells
//! can be concatenated, and a value's bytes can be inverted to reverse its order.

use super::cell::{CellType, NumberReader};

/// The classes, which keep this order in a reversed column too.
const NUMBER: u8 = 1;
const TEXT: u8 = 2;
const EMPTY: u8 = 3;

/// From this magnitude on, different integers can have the same double.
const FIRST_INEXACT: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;

/// Returns whether the cell sorts as text.
#[inline]
pub fn push_key(kind: CellType, text: &[u8], is_descending: bool, numbers: &NumberReader, key: &mut Vec<u8>) -> bool {
    let start = key.len() + 1;
    if text.is_empty() {
        key.push(EMPTY);
    } else if let Some(number) = numbers.read(kind, text) {
        key.push(NUMBER);
        push_number_key(number, text, key);
    } else {
        key.push(TEXT);
        push_text_key(text, key);
    }
    if is_descending {
        key[start..].iter_mut().for_each(|byte| *byte = !*byte);
    }
    key[start - 1] == TEXT
}

/// An integer that orders as the number does.
#[inline]
pub fn number_rank(number: f64) -> u64 {
    // Adding zero turns -0 into 0.
    let bits = (number + 0.0).to_bits();
    if bits >> 63 == 0 { bits | 1 << 63 } else { !bits }
}

/// The rank of a key's first cell, in the key's direction, if that cell is a number.
#[inline]
pub fn first_rank(key: &[u8]) -> Option<u64> {
    let [NUMBER, rank @ ..] = key else { return None };
    Some(u64::from_be_bytes(*rank.first_chunk()?))
}

/// `number` is the double nearest to `text`. For a long integer, the rounding error follows as a tie-breaker.
#[inline]
pub fn push_number_key(number: f64, text: &[u8], key: &mut Vec<u8>) {
    key.extend_from_slice(&number_rank(number).to_be_bytes());
    if number.abs() >= FIRST_INEXACT {
        let integer = str::from_utf8(text.trim_ascii()).ok().and_then(|digits| digits.parse::<i128>().ok());
        let error = integer.map_or(0, |integer| integer - number as i128);
        key.extend_from_slice(&(error ^ i128::MIN).to_be_bytes());
    }
}

/// A zero byte ends the text, so the bytes 0 and 1 are escaped, in a way that keeps their order.
#[inline]
fn push_text_key(text: &[u8], key: &mut Vec<u8>) {
    if text.iter().all(|&byte| byte > 1) {
        key.extend_from_slice(text);
    } else {
        for &byte in text {
            if byte > 1 { key.push(byte) } else { key.extend_from_slice(&[1, byte + 1]) }
        }
    }
    key.push(0);
}
