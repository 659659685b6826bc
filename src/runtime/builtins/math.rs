//! Arithmetic, the numeric functions, bits and random numbers.

use crate::runtime::messages::Warnings;
use crate::runtime::stop::{Fallible, fail};
use crate::syntax::{Builtin, Operator};
use crate::value::{Converter, Value, parse_non_decimal};

/// Every number at least this large is an integer.
const ALL_INTEGERS: f64 = (1u64 << 52) as f64;

/// Defines an operation whose result for two NaNs is the first, in both tiers. The compiler would feel free to swap them.
macro_rules! in_order {
    ($name:ident, $instruction:literal, $operator:tt) => {
        #[inline(always)]
        pub fn $name(a: f64, b: f64) -> f64 {
            #[cfg(target_arch = "x86_64")]
            // SAFETY: the instruction touches only these two registers.
            unsafe {
                let result;
                std::arch::asm!(
                    concat!($instruction, " {0}, {1}"),
                    inout(xmm_reg) a => result,
                    in(xmm_reg) b,
                    options(pure, nomem, nostack, preserves_flags)
                );
                result
            }
            #[cfg(not(target_arch = "x86_64"))]
            (a $operator b)
        }
    };
}

in_order!(sum, "addsd", +);
in_order!(product, "mulsd", *);

#[inline(always)]
pub fn arithmetic(operator: Operator, a: f64, b: f64) -> Fallible<f64> {
    Ok(match operator {
        Operator::Divide | Operator::Remainder if b == 0.0 => return fail("division by zero"),
        Operator::Divide => a / b,
        Operator::Remainder => remainder(a, b),
        Operator::Add => sum(a, b),
        Operator::Subtract => a - b,
        Operator::Multiply => product(a, b),
        Operator::Power => power(a, b),
    })
}

#[inline]
fn remainder(a: f64, b: f64) -> f64 {
    // Integer division is many times faster than `fmod`.
    match (crate::value::Key::integer(a), crate::value::Key::integer(b)) {
        (Some(x @ 1..), Some(y @ 1..)) => (x % y) as i64 as f64,
        _ => a % b,
    }
}

/// An integer power is worked out by squaring, which rounds as gawk does.
#[inline(never)]
fn power(mut base: f64, exponent: f64) -> f64 {
    let mut remaining = (exponent as i64).unsigned_abs();
    if exponent as i64 as f64 != exponent || remaining == 0 {
        return base.powf(exponent);
    }
    let mut product = 1.0;
    while remaining > 1 {
        product *= if remaining % 2 == 1 { base } else { 1.0 };
        (base, remaining) = (base * base, remaining / 2);
    }
    if exponent > 0.0 { product * base } else { 1.0 / (product * base) }
}

/// `int`, without the library call that baseline x86-64 needs.
#[inline(always)]
pub fn truncate(number: f64) -> f64 {
    if number.abs() < ALL_INTEGERS { (number as i64 as f64).copysign(number) } else { number }
}

/// The result of a bit function. As in gawk, high bits that a number cannot hold exactly are dropped.
fn from_bits(bits: u64) -> f64 {
    (bits & ((1u64 << 53) - 1).unbounded_shl(bits.trailing_zeros())) as f64
}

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

    /// Returns the previous seed.
    pub fn seed(&mut self, seed: f64) -> f64 {
        std::mem::replace(self, Random::new(truncate(seed))).seed
    }
}

impl Default for Random {
    fn default() -> Random {
        Random::new(1.0)
    }
}

/// The numeric functions that depend on their arguments alone.
pub fn math(builtin: Builtin, arguments: &[Value], convert: &Converter, warnings: &mut Warnings) -> Fallible<f64> {
    let number = |index: usize| arguments.get(index).map_or(0.0, |argument| convert.number(argument));
    let bits = |index: usize| match number(index) {
        negative @ ..0.0 => fail(format!("`{}` cannot take the negative number {negative}", builtin.name())),
        number => Ok(number as u64),
    };
    let combine = |operator: fn(u64, u64) -> u64| {
        (1..arguments.len()).try_fold(bits(0)?, |all, index| bits(index).map(|next| operator(all, next)))
    };
    let shift = |operator: fn(u64, u32) -> u64| Fallible::Ok(operator(bits(0)?, bits(1)?.min(64) as u32));
    let x = number(0);
    Ok(match builtin {
        Builtin::Sin => x.sin(),
        Builtin::Cos => x.cos(),
        Builtin::Atan2 => x.atan2(number(1)),
        Builtin::Exp => x.exp(),
        Builtin::Log | Builtin::Sqrt if x < 0.0 => {
            warnings.add(format!("`{}` of the negative number {x} is not a number", builtin.name()));
            f64::NAN.copysign(-1.0)
        }
        Builtin::Log => x.ln(),
        Builtin::Sqrt => x.sqrt(),
        Builtin::And => from_bits(combine(|a, b| a & b)?),
        Builtin::Or => from_bits(combine(|a, b| a | b)?),
        Builtin::Xor => from_bits(combine(|a, b| a ^ b)?),
        Builtin::Compl => from_bits(!bits(0)?),
        Builtin::Lshift => from_bits(shift(u64::unbounded_shl)?),
        Builtin::Rshift => from_bits(shift(u64::unbounded_shr)?),
        Builtin::Strtonum => {
            let text = || parse_non_decimal(arguments[0].bytes()).map_or(0.0, |(number, _)| number);
            convert.numeric(&arguments[0]).unwrap_or_else(text)
        }
        _ => unreachable!("`{}` has an instruction of its own", builtin.name()),
    })
}
