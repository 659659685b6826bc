//! The types, and what can be told of one number without rounding.

use dashu_float::Repr;
use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_int::{IBig, Sign};
use std::cmp::Ordering;

#[derive(Clone, Debug)]
pub enum Big {
    Integer(IBig),
    /// Finite and not zero, with the precision that it was rounded to.
    Fraction {
        value: Repr<2>,
        bits: usize,
    },
    /// A zero, an infinity or a NaN that is not an integer.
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
    /// Two to this power overflows.
    pub(super) max_exponent: i32,
    pub rounding: Rounding,
}

impl Big {
    /// One of the numbers that the rest of rawk makes, like a count. If it is whole, it is an integer.
    pub fn of_number(number: f64) -> Big {
        let Some(value) = Repr::<2>::try_from(number).ok().filter(|_| number.is_normal() || number.is_subnormal())
        else {
            return if number.to_bits() == 0 { Big::Integer(IBig::ZERO) } else { Big::Special(number) };
        };
        let fraction = Big::Fraction { value, bits: f64::MANTISSA_DIGITS as usize };
        if fraction.is_whole() { fraction.truncated() } else { fraction }
    }

    /// The integer that it is, if an ordinary number holds that exactly.
    pub fn as_small(&self) -> Option<f64> {
        let Big::Integer(integer) = self else { return None };
        i64::try_from(integer).ok().filter(|small| small.unsigned_abs() <= 1 << 53).map(|small| small as f64)
    }

    /// The nearest ordinary number that is also finite and not zero, if this is.
    pub fn approximation(&self) -> f64 {
        let nearest = match self {
            Big::Special(number) => return *number,
            Big::Integer(integer) if integer.is_zero() => return 0.0,
            Big::Integer(integer) => integer.to_f64().value(),
            Big::Fraction { value, .. } => value.to_f64().value(),
        };
        nearest.abs().clamp(f64::from_bits(1), f64::MAX) * if self.is_negative() { -1.0 } else { 1.0 }
    }

    pub fn is_finite(&self) -> bool {
        !matches!(self, Big::Special(number) if !number.is_finite())
    }

    pub fn is_zero(&self) -> bool {
        matches!(self, Big::Special(0.0)) || matches!(self, Big::Integer(integer) if integer.is_zero())
    }

    pub fn is_whole(&self) -> bool {
        self.is_finite() && !matches!(self, Big::Fraction { value, .. } if value.exponent() < 0)
    }

    /// Minus zero is.
    pub fn is_negative(&self) -> bool {
        match self {
            Big::Integer(integer) => integer.sign() == Sign::Negative,
            Big::Fraction { value, .. } => value.sign() == Sign::Negative,
            Big::Special(number) => number.is_sign_negative(),
        }
    }

    /// Its exact value. An infinity or a NaN gives zero.
    pub(super) fn exact(&self) -> Repr<2> {
        match self {
            Big::Integer(integer) => Repr::new(integer.clone(), 0),
            Big::Fraction { value, .. } => value.clone(),
            Big::Special(_) => Repr::zero(),
        }
    }

    /// Its integer part. An infinity or a NaN gives zero.
    pub(super) fn whole_part(&self) -> IBig {
        let (significand, exponent) = self.exact().into_parts();
        let (sign, magnitude) = significand.into_parts();
        let shift = exponent.unsigned_abs();
        IBig::from_parts(sign, if exponent < 0 { magnitude >> shift } else { magnitude << shift })
    }

    /// `int`
    pub fn truncated(&self) -> Big {
        if self.is_finite() { Big::Integer(self.whole_part()) } else { self.clone() }
    }

    /// A negative integer part as an unsigned word of 64 bits, if it fits in one.
    pub fn wrapped_negative(&self) -> Option<Big> {
        let negative = i64::try_from(self.whole_part()).ok().filter(|&integer| integer < 0)?;
        Some(Big::Integer(IBig::from(negative as u64)))
    }

    /// `None` if either is a NaN.
    pub fn compare(&self, other: &Big) -> Option<Ordering> {
        match (self, other) {
            (Big::Integer(a), Big::Integer(b)) => Some(a.cmp(b)),
            (Big::Special(_), _) | (_, Big::Special(_)) => self.approximation().partial_cmp(&other.approximation()),
            _ => Some(self.exact().cmp(&other.exact())),
        }
    }
}

/// The power of two that the magnitude of a number is just below.
pub(super) fn order_of(value: &Repr<2>) -> isize {
    value.exponent() + value.significand().unsigned_abs().bit_len() as isize
}
