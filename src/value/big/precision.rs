//! Parses PREC and ROUNDMODE, and rounds to them.
//!
//! [`Precision::round`] takes an exact significand and exponent. It handles overflow and subnormal numbers as IEEE 754
//! does, so that the named formats give the hardware's results.

use super::number::{BigNumber, Precision, Rounding};
use dashu_float::Repr;
use dashu_int::ops::BitTest;
use dashu_int::{IBig, Sign, UBig};
use std::cmp::Ordering;

/// The most bits that PREC can ask for.
const MAX_BITS: u32 = 1 << 22;
/// The exponent range, unless PREC names a format. It keeps every number short enough to print in full.
const MAX_EXPONENT: i32 = 1 << 24;

/// The IEEE 754 formats that PREC can name, each with its significand bits and its `max_exponent`.
const FORMATS: [(&str, u32, i32); 5] =
    [("half", 11, 16), ("single", 24, 128), ("double", 53, 1024), ("quad", 113, 16_384), ("oct", 237, 262_144)];

impl Default for Precision {
    fn default() -> Precision {
        Precision { bits: 53, max_exponent: MAX_EXPONENT, rounding: Rounding::default() }
    }
}

impl Rounding {
    pub fn named(name: &[u8]) -> Option<Rounding> {
        Some(match name.to_ascii_uppercase()[..] {
            [b'N'] => Rounding::NearestEven,
            [b'U'] => Rounding::Up,
            [b'D'] => Rounding::Down,
            [b'Z'] => Rounding::TowardsZero,
            [b'A'] => Rounding::AwayFromZero,
            _ => return None,
        })
    }

    /// Whether an inexact magnitude is rounded away from zero. `lost` compares the discarded part with half a unit in
    /// the last place of `kept`.
    pub(super) fn rounds_up(self, sign: Sign, kept: &UBig, lost: Ordering) -> bool {
        match self {
            Rounding::NearestEven => lost.is_gt() || (lost.is_eq() && kept.bit(0)),
            Rounding::Up => sign == Sign::Positive,
            Rounding::Down => sign == Sign::Negative,
            Rounding::TowardsZero => false,
            Rounding::AwayFromZero => true,
        }
    }
}

fn signed(sign: Sign, magnitude: f64) -> BigNumber {
    BigNumber::Special(if sign == Sign::Negative { -magnitude } else { magnitude })
}

impl Precision {
    /// The precision after an assignment to PREC: the format called `name`, or else `bits` bits. `None` if `bits` is
    /// below one.
    pub fn with_prec(self, name: &[u8], bits: f64) -> Result<Option<Precision>, String> {
        if let Some(&(_, bits, max_exponent)) =
            FORMATS.iter().find(|format| name.eq_ignore_ascii_case(format.0.as_bytes()))
        {
            return Ok(Some(Precision { bits, max_exponent, ..self }));
        }
        if bits > f64::from(MAX_BITS) {
            return Err(format!("PREC is over the limit of {MAX_BITS} bits"));
        }
        Ok((bits >= 1.0).then_some(Precision { bits: bits as u32, max_exponent: MAX_EXPONENT, ..self }))
    }

    pub fn with_rounding(self, rounding: Rounding) -> Precision {
        Precision { rounding, ..self }
    }

    /// Whether a number in the normal range of an `f64` is rounded at least as finely as an `f64` rounds it.
    pub fn refines_f64(self) -> bool {
        self.bits >= f64::MANTISSA_DIGITS && self.rounding == Rounding::NearestEven
    }

    /// This precision, raised to at least `bits` bits.
    pub(super) fn at_least(self, bits: usize) -> Precision {
        Precision { bits: self.bits.max(bits.min(MAX_BITS as usize) as u32), ..self }
    }

    /// The exponent of the last place of subnormal numbers.
    fn min_exponent(self) -> isize {
        3 - self.max_exponent as isize - self.bits as isize
    }

    pub(super) fn round_exact(self, value: Repr<2>) -> BigNumber {
        let (significand, exponent) = value.into_parts();
        self.round(significand, exponent)
    }

    /// Rounds an inexact value that was truncated with two guard bits. A sticky bit stands for the discarded part.
    pub(super) fn round_truncated(self, value: Repr<2>) -> BigNumber {
        let (significand, exponent) = value.into_parts();
        let (sign, magnitude) = significand.into_parts();
        let shift = (self.bits as usize + 3).saturating_sub(magnitude.bit_len()).max(1);
        self.round(IBig::from_parts(sign, magnitude << shift | UBig::ONE), exponent - shift as isize)
    }

    /// The rounded result of an overflow if `is_large`, and otherwise of an underflow.
    pub(super) fn out_of_range(self, sign: Sign, is_large: bool) -> BigNumber {
        let exponent = if is_large { self.max_exponent as isize } else { self.min_exponent() - 2 };
        self.round(IBig::from_parts(sign, UBig::ONE), exponent)
    }

    /// Rounds `significand` times two to the `exponent`.
    pub(super) fn round(self, significand: IBig, exponent: isize) -> BigNumber {
        let (sign, magnitude) = significand.into_parts();
        let ulp_exponent = (exponent + magnitude.bit_len() as isize - self.bits as isize).max(self.min_exponent());
        let zeros = magnitude.trailing_zeros().unwrap_or(usize::MAX);
        let excess = usize::try_from(ulp_exponent - exponent).unwrap_or(0);
        let mut kept = &magnitude >> excess;
        if zeros < excess {
            // Some discarded bit is set. The highest is worth half a unit in the last place.
            let lost = if !magnitude.bit(excess - 1) {
                Ordering::Less
            } else if zeros < excess - 1 {
                Ordering::Greater
            } else {
                Ordering::Equal
            };
            kept += u8::from(self.rounding.rounds_up(sign, &kept, lost));
        }
        let exponent = exponent + excess as isize;
        if kept.is_zero() {
            signed(sign, 0.0)
        } else if exponent + kept.bit_len() as isize > self.max_exponent as isize {
            self.overflow(sign)
        } else {
            BigNumber::Fraction { value: Repr::new(IBig::from_parts(sign, kept), exponent), bits: self.bits as usize }
        }
    }

    /// Infinity, or the largest number if the mode rounds towards zero.
    fn overflow(self, sign: Sign) -> BigNumber {
        if self.rounding.rounds_up(sign, &UBig::ONE, Ordering::Greater) {
            return signed(sign, f64::INFINITY);
        }
        let all_ones = (UBig::ONE << self.bits as usize) - 1u8;
        self.round(IBig::from_parts(sign, all_ones), self.max_exponent as isize - self.bits as isize)
    }
}
