//! The types of `-M`, and the operations on a [`BigNumber`] that need no rounding.
//!
//! As in gawk, integers are exact and only other numbers have a [`Precision`].

use dashu_float::Repr;
use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_int::{IBig, Sign};
use std::cmp::Ordering;

/// A number of `-M`.
#[derive(Clone, Debug)]
pub enum BigNumber {
    Integer(IBig),
    /// A finite, non-zero floating-point number, with the precision that it was rounded to.
    Fraction {
        value: Repr<2>,
        bits: usize,
    },
    /// A floating-point zero, which has a sign, or an infinity or a NaN.
    Special(f64),
}

/// ROUNDMODE.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Rounding {
    #[default]
    NearestEven,
    Up,
    Down,
    TowardsZero,
    AwayFromZero,
}

/// PREC and ROUNDMODE.
#[derive(Clone, Copy)]
pub struct Precision {
    pub(super) bits: u32,
    /// A magnitude of two to this power overflows.
    pub(super) max_exponent: i32,
    pub rounding: Rounding,
}

impl BigNumber {
    /// Converts an `f64` from elsewhere in rawk, such as a count. A whole number becomes an integer.
    pub fn of_number(number: f64) -> BigNumber {
        if number.to_bits() == 0 {
            return BigNumber::Integer(IBig::ZERO);
        }
        if number == 0.0 || !number.is_finite() {
            return BigNumber::Special(number);
        }
        let Ok(value) = Repr::<2>::try_from(number) else { return BigNumber::Special(number) };
        let fraction = BigNumber::Fraction { value, bits: f64::MANTISSA_DIGITS as usize };
        if fraction.is_whole() { fraction.truncated() } else { fraction }
    }

    /// The number as an `f64`, if it is an integer of at most 53 bits.
    pub fn as_small_integer(&self) -> Option<f64> {
        let BigNumber::Integer(integer) = self else { return None };
        i64::try_from(integer).ok().filter(|small| small.unsigned_abs() <= 1 << 53).map(|small| small as f64)
    }

    /// The nearest `f64`, clamped so that a finite number stays finite and a non-zero one stays non-zero.
    pub fn approximation(&self) -> f64 {
        let nearest = match self {
            BigNumber::Special(number) => return *number,
            BigNumber::Integer(integer) if integer.is_zero() => return 0.0,
            BigNumber::Integer(integer) => integer.to_f64().value(),
            BigNumber::Fraction { value, .. } => value.to_f64().value(),
        };
        nearest.abs().clamp(f64::from_bits(1), f64::MAX) * if self.is_negative() { -1.0 } else { 1.0 }
    }

    pub fn is_finite(&self) -> bool {
        !matches!(self, BigNumber::Special(number) if !number.is_finite())
    }

    pub fn is_zero(&self) -> bool {
        matches!(self, BigNumber::Special(0.0)) || matches!(self, BigNumber::Integer(integer) if integer.is_zero())
    }

    pub fn is_whole(&self) -> bool {
        self.is_finite() && !matches!(self, BigNumber::Fraction { value, .. } if value.exponent() < 0)
    }

    /// Whether the sign is negative, as it is for minus zero.
    pub fn is_negative(&self) -> bool {
        match self {
            BigNumber::Integer(integer) => integer.sign() == Sign::Negative,
            BigNumber::Fraction { value, .. } => value.sign() == Sign::Negative,
            BigNumber::Special(number) => number.is_sign_negative(),
        }
    }

    /// The exact value. An infinity or a NaN gives zero.
    pub(super) fn exact(&self) -> Repr<2> {
        match self {
            BigNumber::Integer(integer) => Repr::new(integer.clone(), 0),
            BigNumber::Fraction { value, .. } => value.clone(),
            BigNumber::Special(_) => Repr::zero(),
        }
    }

    /// The integer part. An infinity or a NaN gives zero.
    pub(super) fn integer_part(&self) -> IBig {
        let (significand, exponent) = self.exact().into_parts();
        let (sign, magnitude) = significand.into_parts();
        let shift = exponent.unsigned_abs();
        IBig::from_parts(sign, if exponent < 0 { magnitude >> shift } else { magnitude << shift })
    }

    /// awk's `int`.
    pub fn truncated(&self) -> BigNumber {
        if self.is_finite() { BigNumber::Integer(self.integer_part()) } else { self.clone() }
    }

    /// A negative integer part in 64-bit two's complement, for `%u` and `%x`. `None` if it is not negative or does not
    /// fit.
    pub fn as_wrapped_u64(&self) -> Option<BigNumber> {
        let negative = i64::try_from(self.integer_part()).ok().filter(|&integer| integer < 0)?;
        Some(BigNumber::Integer(IBig::from(negative as u64)))
    }

    /// `None` if either is a NaN.
    pub fn compare(&self, other: &BigNumber) -> Option<Ordering> {
        match (self, other) {
            (BigNumber::Integer(a), BigNumber::Integer(b)) => Some(a.cmp(b)),
            (BigNumber::Special(_), _) | (_, BigNumber::Special(_)) => {
                self.approximation().partial_cmp(&other.approximation())
            }
            _ => Some(self.exact().cmp(&other.exact())),
        }
    }
}

/// The smallest `n` for which the magnitude is below 2^n.
pub(super) fn binary_magnitude(value: &Repr<2>) -> isize {
    value.exponent() + value.significand().unsigned_abs().bit_len() as isize
}
