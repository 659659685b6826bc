//! Writes the digits of a number for printf. Every routine rounds the exact binary value, half to even, as C does.
//!
//! The numbers passed in are finite and not negative: signs and padding belong to `printf`.

use super::bytes::push_range;
use std::io::Write;

const POWERS: [u64; 20] = {
    let (mut powers, mut i) = ([1; 20], 1);
    while i < 20 {
        powers[i] = powers[i - 1] * 10;
        i += 1;
    }
    powers
};

/// From this magnitude on, just below 2^63, a number may not fit an `i64`. Every such `f64` is an integer.
pub const LARGE_INTEGER: f64 = 9e18;

/// The stored bits of an `f64`'s significand.
const FRACTION_MASK: u64 = (1 << 52) - 1;

/// No `f64` has a non-zero digit further than this from its point, or from its first digit.
const EXACT_DIGITS: usize = 1100;

/// The eight decimal digits of a number below 10^8, as values from 0 to 9, the first in the lowest byte.
#[inline(always)]
fn eight_digits(number: u64) -> u64 {
    // Each step splits every lane in two. Multiplying and shifting divides the lanes by 100, and then by 10.
    let fours = (number / 10_000) | ((number % 10_000) << 32);
    let hundreds = ((fours * 10_486) >> 20) & 0x7f_0000_007f;
    let pairs = hundreds | (fours - hundreds * 100) << 16;
    let tens = ((pairs * 103) >> 10) & 0x000f_000f_000f_000f;
    tens | (pairs - tens * 10) << 8
}

/// The ASCII digits of a number below 10^16, the first in the lowest byte, and their count, which leading zeros bring
/// to `min_digits`. They stay in registers, from which a short string is built too.
#[inline(always)]
pub fn pack_digits(number: u64, min_digits: usize) -> (u128, usize) {
    let digits = match number {
        0..100_000_000 => u128::from(eight_digits(number)) << 64,
        _ => u128::from(eight_digits(number % 100_000_000)) << 64 | u128::from(eight_digits(number / 100_000_000)),
    };
    let len = (16 - digits.trailing_zeros() as usize / 8).max(min_digits).clamp(1, 16);
    ((digits | u128::from_ne_bytes([b'0'; 16])) >> (8 * (16 - len)), len)
}

/// Writes an integer with at least `min_digits` digits.
#[inline]
pub fn integer(number: u64, min_digits: usize, out: &mut Vec<u8>) {
    if number < POWERS[16] && min_digits <= 16 {
        let (digits, len) = pack_digits(number, min_digits);
        let end = out.len() + len;
        out.extend_from_slice(&digits.to_le_bytes());
        out.truncate(end);
    } else {
        let mut buffer = itoa::Buffer::new();
        let digits = buffer.format(number).as_bytes();
        out.resize(out.len() + min_digits.saturating_sub(digits.len()), b'0');
        push_range(out, digits, 0..digits.len());
    }
}

/// `number` times ten to the `places`, rounded, if integer arithmetic can compute that exactly.
#[inline]
fn scaled(number: f64, places: usize) -> Option<u64> {
    let bits = number.to_bits();
    // The number is its 53-bit significand divided by two to this power.
    let shift = 1075 - (bits >> 52) as i32;
    let power = *POWERS.get(places)?;
    match shift {
        1..=127 => {
            let product = u128::from(bits & FRACTION_MASK | 1 << 52) * u128::from(power);
            let odd = product >> shift & 1;
            u64::try_from((product + (1 << (shift - 1)) - 1 + odd) >> shift).ok()
        }
        128.. => Some(0),
        _ => None,
    }
}

/// Writes `scaled` with a point before its last `places` digits.
#[inline]
fn write_scaled(scaled: u64, places: usize, out: &mut Vec<u8>) {
    integer(scaled / POWERS[places], 1, out);
    if places > 0 {
        out.push(b'.');
        integer(scaled % POWERS[places], places, out);
    }
}

/// `%f`
#[inline]
pub fn fixed(number: f64, places: usize, keep_point: bool, out: &mut Vec<u8>) {
    match scaled(number, places) {
        Some(scaled) => write_scaled(scaled, places, out),
        None => {
            let exact = places.min(EXACT_DIGITS);
            _ = write!(out, "{number:.exact$}");
            out.resize(out.len() + places - exact, b'0');
        }
    }
    if places == 0 && keep_point {
        out.push(b'.');
    }
}

/// Writes `d.ddd` and returns the exponent that goes with it.
fn mantissa(number: f64, places: usize, keep_point: bool, out: &mut Vec<u8>) -> i32 {
    let exact = places.min(EXACT_DIGITS);
    _ = write!(out, "{number:.exact$e}");
    let marker = out.iter().rposition(|&byte| byte == b'e').unwrap_or(0);
    let exponent = str::from_utf8(&out[marker + 1..]).ok().and_then(|text| text.parse().ok()).unwrap_or(0);
    out.truncate(marker);
    out.resize(marker + places - exact, b'0');
    if places == 0 && keep_point {
        out.push(b'.');
    }
    exponent
}

fn write_exponent(marker: u8, exponent: i32, min_digits: usize, out: &mut Vec<u8>) {
    out.extend_from_slice(&[marker, if exponent < 0 { b'-' } else { b'+' }]);
    integer(u64::from(exponent.unsigned_abs()), min_digits, out);
}

/// `%e`
pub fn scientific(number: f64, places: usize, keep_point: bool, out: &mut Vec<u8>) {
    let exponent = mantissa(number, places, keep_point, out);
    write_exponent(b'e', exponent, 2, out);
}

/// Removes a fraction's trailing zeros, and its point if no digit is left.
pub fn trim_zeros(out: &mut Vec<u8>) {
    while out.pop_if(|byte| *byte == b'0').is_some() {}
    out.pop_if(|byte| *byte == b'.');
}

/// `%g`
pub fn general(number: f64, digits: usize, keep_zeros: bool, out: &mut Vec<u8>) {
    let digits = digits.max(1);
    if !keep_zeros && digits <= 15 && (1e-4..1e15).contains(&number) {
        // Each of these bounds is the first `f64` at or above its power of ten.
        let whole = match number as u64 {
            0 => -([0.1, 0.01, 0.001].iter().filter(|&&bound| number < bound).count() as isize),
            integer => integer.ilog10() as isize + 1,
        };
        if let Some(places) = digits.checked_add_signed(-whole)
            && let Some(scaled) = scaled(number, places).filter(|&scaled| scaled < POWERS[digits])
        {
            write_scaled(scaled, places, out);
            if places > 0 {
                trim_zeros(out);
            }
            return;
        }
    }
    let start = out.len();
    let exponent = mantissa(number, digits - 1, keep_zeros, out);
    let is_fixed = exponent >= -4 && i64::from(exponent) < digits as i64;
    if is_fixed {
        out.truncate(start);
        fixed(number, (digits as i64 - 1 - i64::from(exponent)) as usize, keep_zeros, out);
    }
    if !keep_zeros && out[start..].contains(&b'.') {
        trim_zeros(out);
    }
    if !is_fixed {
        write_exponent(b'e', exponent, 2, out);
    }
}

/// `%a`, after the `0x`.
pub fn hexadecimal(number: f64, places: Option<usize>, keep_point: bool, out: &mut Vec<u8>) {
    let biased = (number.to_bits() >> 52) as i32;
    let mut bits = number.to_bits() & FRACTION_MASK | u64::from(biased != 0) << 52;
    if let Some(places @ 0..13) = places {
        let dropped = 52 - 4 * places;
        bits = (bits + (1 << (dropped - 1)) - 1 + (bits >> dropped & 1)) >> dropped << dropped;
    }
    _ = write!(out, "{:x}.", bits >> 52);
    let fraction = out.len();
    _ = write!(out, "{:013x}", bits & FRACTION_MASK);
    match places {
        Some(places) => out.resize(fraction + places, b'0'),
        None => while out.pop_if(|byte| *byte == b'0').is_some() {},
    }
    out.pop_if(|byte| *byte == b'.' && !keep_point);
    write_exponent(b'p', if number == 0.0 { 0 } else { biased.max(1) - 1023 }, 1, out);
}
