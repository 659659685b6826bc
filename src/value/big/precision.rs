//! Reads PREC and ROUNDMODE, and rounds by them.

use super::number::{Big, Precision, Rounding};
use dashu_float::Repr;
use dashu_int::ops::BitTest;
use dashu_int::{IBig, Sign, UBig};
use std::cmp::Ordering;

/// The most bits that PREC can ask for.
const MAX_BITS: u32 = 1 << 22;
/// The exponent range, unless PREC names a format. It keeps every number short enough to print in full.
const MAX_EXPONENT: i32 = 1 << 24;

/// The formats of IEEE 754, with their bits and their highest exponents.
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

    /// Whether a magnitude that has lost something goes up. `lost` compares that with half of its last place.
    pub(super) fn goes_up(self, sign: Sign, kept: &UBig, lost: Ordering) -> bool {
        match self {
            Rounding::NearestEven => lost.is_gt() || (lost.is_eq() && kept.bit(0)),
            Rounding::Up => sign == Sign::Positive,
            Rounding::Down => sign == Sign::Negative,
            Rounding::TowardsZero => false,
            Rounding::AwayFromZero => true,
        }
    }
}

fn signed(sign: Sign, magnitude: f64) -> Big {
    Big::Special(if sign == Sign::Negative { -magnitude } else { magnitude })
}

impl Precision {
    /// What assigning PREC gives: the format that `name` is, or else `bits` bits. `None` if that is too few.
    pub fn changed(self, name: &[u8], bits: f64) -> Result<Option<Precision>, String> {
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

    /// The same, with at least this many bits.
    pub(super) fn at_least(self, bits: usize) -> Precision {
        Precision { bits: self.bits.max(bits.min(MAX_BITS as usize) as u32), ..self }
    }

    /// The exponent of the last place of the smallest numbers, which have fewer bits than the others.
    fn least_exponent(self) -> isize {
        3 - self.max_exponent as isize - self.bits as isize
    }

    pub(super) fn round_exact(self, value: Repr<2>) -> Big {
        let (significand, exponent) = value.into_parts();
        self.round(significand, exponent)
    }

    /// Rounds a value that has been cut to two bits more than the precision, and has lost something by that.
    pub(super) fn round_cut(self, value: Repr<2>) -> Big {
        let (significand, exponent) = value.into_parts();
        let (sign, magnitude) = significand.into_parts();
        let shift = (self.bits as usize + 3).saturating_sub(magnitude.bit_len()).max(1);
        self.round(IBig::from_parts(sign, magnitude << shift | UBig::ONE), exponent - shift as isize)
    }

    /// What a result that is out of range becomes: one far too large, or else far too small.
    pub(super) fn out_of_range(self, sign: Sign, is_large: bool) -> Big {
        let exponent = if is_large { self.max_exponent as isize } else { self.least_exponent() - 2 };
        self.round(IBig::from_parts(sign, UBig::ONE), exponent)
    }

    pub(super) fn round(self, significand: IBig, exponent: isize) -> Big {
        let (sign, magnitude) = significand.into_parts();
        let last_place = (exponent + magnitude.bit_len() as isize - self.bits as isize).max(self.least_exponent());
        let zeros = magnitude.trailing_zeros().unwrap_or(usize::MAX);
        let excess = usize::try_from(last_place - exponent).unwrap_or(0);
        let mut kept = &magnitude >> excess;
        if zeros < excess {
            let is_half = |has_more: bool| if has_more { Ordering::Greater } else { Ordering::Equal };
            let lost = if magnitude.bit(excess - 1) { is_half(zeros < excess - 1) } else { Ordering::Less };
            kept += u8::from(self.rounding.goes_up(sign, &kept, lost));
        }
        let exponent = exponent + excess as isize;
        if kept.is_zero() {
            signed(sign, 0.0)
        } else if exponent + kept.bit_len() as isize > self.max_exponent as isize {
            self.overflow(sign)
        } else {
            Big::Fraction { value: Repr::new(IBig::from_parts(sign, kept), exponent), bits: self.bits as usize }
        }
    }

    /// Infinity, or the largest number if the mode rounds towards zero.
    fn overflow(self, sign: Sign) -> Big {
        if self.rounding.goes_up(sign, &UBig::ONE, Ordering::Greater) {
            return signed(sign, f64::INFINITY);
        }
        let all_ones = (UBig::ONE << self.bits as usize) - 1u8;
        self.round(IBig::from_parts(sign, all_ones), self.max_exponent as isize - self.bits as isize)
    }
}
