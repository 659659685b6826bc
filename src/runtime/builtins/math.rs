//! The numeric functions, the bit functions and random numbers.

use crate::runtime::diagnostics::Warnings;
use crate::runtime::error::{Fallible, fail};
use crate::syntax::Builtin;
use crate::value::{Converter, Value, parse_non_decimal};

/// Every number at least this large is an integer.
const MIN_WITHOUT_FRACTION: f64 = (1u64 << 52) as f64;

/// `int`. This avoids `f64::trunc`, which is a library call on baseline x86-64.
#[inline(always)]
pub fn truncate(number: f64) -> f64 {
    if number.abs() < MIN_WITHOUT_FRACTION { (number as i64 as f64).copysign(number) } else { number }
}

/// The result of a bit function. As in gawk, high bits that a number cannot hold exactly are dropped.
fn from_bits(bits: u64) -> f64 {
    (bits & ((1u64 << 53) - 1).unbounded_shl(bits.trailing_zeros())) as f64
}

/// The state of `rand` and `srand`.
pub struct Random {
    seed: f64,
    generator: fastrand::Rng,
}

impl Random {
    fn new(seed: f64) -> Random {
        Random { seed, generator: fastrand::Rng::with_seed(seed as i64 as u64) }
    }

    pub fn next(&mut self) -> f64 {
        (self.generator.u64(..) >> 11) as f64 / (1u64 << 53) as f64
    }

    /// `srand`: reseeds the generator, and returns the previous seed.
    pub fn seed(&mut self, seed: f64) -> f64 {
        std::mem::replace(self, Random::new(truncate(seed))).seed
    }
}

impl Default for Random {
    fn default() -> Random {
        Random::new(1.0)
    }
}

/// `log` or `sqrt`, which warn about a negative argument.
pub fn of_non_negative(builtin: Builtin, function: fn(f64) -> f64, x: f64, warnings: &mut Warnings) -> f64 {
    if x < 0.0 {
        warnings.add(format!("`{}` of the negative number {x} is not a number", builtin.name()));
        return f64::NAN.copysign(-1.0);
    }
    function(x)
}

/// An argument of a bit function.
#[inline]
fn to_bits(builtin: Builtin, argument: &Value, convert: &Converter) -> Fallible<u64> {
    match convert.number(argument) {
        negative @ ..0.0 => fail(format!("`{}` cannot take the negative number {negative}", builtin.name())),
        number => Ok(number as u64),
    }
}

/// `and`, `or`, `xor`, `lshift` or `rshift`: folds `operator` over the arguments.
#[inline]
pub fn fold_bits(
    builtin: Builtin,
    operator: impl Fn(u64, u64) -> u64,
    arguments: &[Value],
    convert: &Converter,
) -> Fallible<f64> {
    let mut bits = to_bits(builtin, &arguments[0], convert)?;
    for argument in &arguments[1..] {
        bits = operator(bits, to_bits(builtin, argument, convert)?);
    }
    Ok(from_bits(bits))
}

pub fn complement(argument: &Value, convert: &Converter) -> Fallible<f64> {
    Ok(from_bits(!to_bits(Builtin::Compl, argument, convert)?))
}

pub fn strtonum(argument: &Value, convert: &Converter) -> f64 {
    let parse = || parse_non_decimal(argument.bytes()).map_or(0.0, |(number, _)| number);
    convert.numeric(argument).unwrap_or_else(parse)
}
