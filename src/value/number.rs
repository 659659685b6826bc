//! Parses numbers from text.
//!
//! [`parse_prefix`] handles every [`NumberSyntax`]. Most numbers in input are short decimals, which [`short_decimal`]
//! parses from the two words of an inline string, eight digits at a time within a register (SWAR).

use super::float_format::pack_digits;
use super::repr::PREFIX_MASKS;
use super::{TextOrigin, Value};
use crate::simd::equal_bytes;
use std::hint::select_unpredictable;

/// Which forms of a number input may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NumberSyntax {
    /// Decimal, and exactly `+inf`, `-inf`, `+nan` and `-nan`.
    Decimal,
    /// Also hexadecimal and octal integers (`--non-decimal-data`).
    NonDecimal,
    /// Whatever C's `strtod` accepts (`--posix`).
    Strtod,
}

const ZEROS: u64 = u64::from_ne_bytes([b'0'; 8]);
const SCALES: [f64; 16] = [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];
const POWERS: [u64; 9] = [1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];

/// The value of the first `len` bytes of `word`, 1 to 8 of them, if they are all digits.
#[inline(always)]
fn eight_digits(word: u64, len: usize) -> Option<u64> {
    let digits = (word ^ ZEROS) << (64 - 8 * len);
    // Adding 0x76 sets the top bit of each byte that is above 9.
    if (digits | digits.wrapping_add(u64::from_ne_bytes([0x76; 8]))) & u64::from_ne_bytes([0x80; 8]) != 0 {
        return None;
    }
    // Each multiplication combines neighbours: digits into pairs, pairs into fours, and fours into the result.
    let pairs = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    Some(fours.wrapping_mul(10_000 << 32 | 1) >> 32)
}

/// The value of the first `len` bytes of `bits`, if there are 1 to 15 and they are all digits.
#[inline(always)]
fn digits(bits: u128, len: usize) -> Option<u64> {
    match len {
        1..=8 => eight_digits(bits as u64, len),
        9..=15 => Some(eight_digits(bits as u64, 8)? * POWERS[len - 8] + eight_digits((bits >> 64) as u64, len - 8)?),
        _ => None,
    }
}

/// The value of a short string that is only digits.
#[inline(always)]
pub fn short_integer(text: &Value) -> Option<u64> {
    if text.is_short() { digits(text.short_bits(), text.len()) } else { None }
}

/// The value of a short string that is a negative integer, written as awk would write it.
pub fn short_negative_integer(text: &Value) -> Option<f64> {
    let [b'-', b'1'..=b'9', ..] = text.bytes() else { return None };
    if !text.is_short() {
        return None;
    }
    let magnitude = digits(text.short_bits() >> 8, text.len() - 1)?;
    Some(-(magnitude as f64))
}

/// How many decimals `text` has, given that `short_decimal` parsed it as `number`. `None` if [`decimal_text`] would not
/// rebuild the same text, as for `.5`, `5.`, `05` and `-0`.
#[inline]
pub fn canonical_decimals(text: &Value, number: f64) -> Option<usize> {
    let unsigned = text.bytes().strip_prefix(b"-").unwrap_or(text.bytes());
    let point = equal_bytes(text.short_bits(), text.len(), b'.');
    let is_irregular =
        matches!(unsigned, [b'.', ..] | [.., b'.'] | [b'0', b'0'..=b'9', ..]) || number.to_bits() == (-0f64).to_bits();
    if is_irregular {
        return None;
    }
    Some(if point == 0 { 0 } else { text.len() - 1 - point.trailing_zeros() as usize })
}

/// Rebuilds the text of input from its number and its [`canonical_decimals`].
pub fn decimal_text(number: f64, decimals: usize) -> Value {
    let scaled = (number.abs() * SCALES[decimals & 15] + 0.5) as i64 as u64;
    let (mut bits, mut len) = pack_digits(scaled, decimals + 1);
    if decimals > 0 {
        let whole = 8 * (len - decimals);
        bits = bits & ((1 << whole) - 1) | (bits >> whole << 8 | u128::from(b'.')) << whole;
        len += 1;
    }
    if number < 0.0 {
        bits = bits << 8 | u128::from(b'-');
        len += 1;
    }
    Value::short(bits, len, TextOrigin::Input)
}

/// The value of a string of one to eight digits, which is what most numbers in input are.
#[inline(always)]
pub fn word_integer(text: &Value) -> Option<f64> {
    let len = text.short_len()?;
    if !(1..=8).contains(&len) {
        return None;
    }
    Some(eight_digits(text.short_bits() as u64, len)? as i64 as f64)
}

/// The value of a short string of the form `-12.50`, with or without the sign and the point.
#[inline(always)]
pub fn short_decimal(text: &Value) -> Option<f64> {
    let (bits, len) = (text.short_bits(), text.short_len()?);
    let is_negative = bits as u8 == b'-';
    let (bits, len) = (select_unpredictable(is_negative, bits >> 8, bits), len - usize::from(is_negative));
    // Of the bytes that such a number can hold, only the point and the padding have this bit clear.
    let point = (!bits & u128::from_ne_bytes([0x10; 16])).trailing_zeros() as usize / 8;
    let magnitude = if point >= len {
        digits(bits, len)? as i64 as f64
    } else if equal_bytes(bits, len, b'.') >> point & 1 != 0 {
        let before = PREFIX_MASKS[point & 15];
        // Both operands are exact, so the quotient is correctly rounded.
        digits(bits & before | bits >> 8 & !before, len - 1)? as i64 as f64 / SCALES[(len - 1 - point) & 15]
    } else {
        return None;
    };
    Some(f64::from_bits(magnitude.to_bits() | u64::from(is_negative) << 63))
}

/// Whether C's `isspace` accepts the byte in the C locale.
pub fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

/// The number at the start of `text`, and the rest of the text. `None` if there is no number.
pub fn parse_prefix(text: &[u8], syntax: NumberSyntax) -> Option<(f64, &[u8])> {
    let text = &text[text.iter().take_while(|&&byte| is_space(byte)).count()..];
    let signed = matches!(text.first()?, b'+' | b'-');
    let unsigned = &text[usize::from(signed)..];
    let sign = if text[0] == b'-' { -1f64 } else { 1.0 };
    match unsigned {
        [b'0', b'x' | b'X', rest @ ..] if syntax == NumberSyntax::Strtod => {
            Some(parse_hexadecimal(rest).map_or((0.0, &unsigned[1..]), |(number, rest)| (number * sign, rest)))
        }
        [b'0', ..] if syntax == NumberSyntax::NonDecimal && !signed => parse_non_decimal(text),
        [b'0'..=b'9' | b'.', ..] => parse_decimal(text),
        // `strtod` also takes `inf`, `infinity` and `nan`, with or without a sign.
        _ if syntax == NumberSyntax::Strtod => parse_decimal(text).map(|(number, rest)| (number.copysign(sign), rest)),
        // An infinity or a NaN, which needs a sign and must stand alone.
        [a, b, c, rest @ ..] if signed && rest.iter().all(|&byte| is_space(byte)) => {
            let (number, _) = parse_decimal(&[*a, *b, *c])?;
            if number.is_finite() { None } else { Some((number.copysign(sign), rest)) }
        }
        _ => None,
    }
}

fn parse_decimal(text: &[u8]) -> Option<(f64, &[u8])> {
    fast_float2::parse_partial::<f64, _>(text).ok().map(|(number, len)| (number, &text[len..]))
}

/// Appends the leading digits of `text`, in `radix`, to the number `start`. Returns the result and the digit count.
fn accumulate(start: f64, text: &[u8], radix: u32) -> (f64, usize) {
    let digits = text.iter().map_while(|&byte| char::from(byte).to_digit(radix));
    digits.fold((start, 0), |(value, len), digit| (value * f64::from(radix) + f64::from(digit), len + 1))
}

/// Like a constant in a program: hexadecimal after `0x`, octal after `0`, otherwise decimal.
pub fn parse_non_decimal(text: &[u8]) -> Option<(f64, &[u8])> {
    match text {
        [b'0', b'x' | b'X', rest @ ..] if rest.first().is_some_and(u8::is_ascii_hexdigit) => parse_hexadecimal(rest),
        [b'0', ..] => match accumulate(0.0, text, 8) {
            (_, len) if matches!(text.get(len), Some(b'8' | b'9' | b'.' | b'e' | b'E')) => parse_decimal(text),
            (value, len) => Some((value, &text[len..])),
        },
        _ => parse_prefix(text, NumberSyntax::Decimal),
    }
}

/// A hexadecimal floating-point number, after its `0x`.
fn parse_hexadecimal(text: &[u8]) -> Option<(f64, &[u8])> {
    let (mut value, whole) = accumulate(0.0, text, 16);
    let (mut rest, mut fraction) = (&text[whole..], 0);
    if let [b'.', after @ ..] = rest {
        (value, fraction) = accumulate(value, after, 16);
        rest = &after[fraction..];
    }
    let mut exponent = -4.0 * fraction as f64;
    if let [b'p' | b'P', after @ ..] = rest {
        let signed = usize::from(matches!(after.first(), Some(b'+' | b'-')));
        if let (power, len @ 1..) = accumulate(0.0, &after[signed..], 10) {
            exponent += if after[0] == b'-' { -power } else { power };
            rest = &after[signed + len..];
        }
    }
    if whole + fraction == 0 {
        return None;
    }
    // Zero times an infinite power would be NaN.
    let number = if value == 0.0 { 0.0 } else { value * 2f64.powi(exponent as i32) };
    Some((number, rest))
}
