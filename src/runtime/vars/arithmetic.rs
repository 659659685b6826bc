//! The arithmetic operators on `f64`, with the results that gawk gives.

#![allow(unsafe_code)]

use crate::runtime::error::{Fallible, fail};
use crate::syntax::Operator;

/// Defines a commutative operation with a fixed operand order. Given two NaNs, x86-64 and ARM return the first, and its
/// sign is visible in output. LLVM may swap the operands of `+` and `*`, so the interpreter and the JIT could differ.
macro_rules! ordered_operation {
    ($name:ident, $x86:literal, $arm:literal, $operator:tt) => {
        #[inline(always)]
        pub fn $name(a: f64, b: f64) -> f64 {
            #[cfg(target_arch = "x86_64")]
            // SAFETY: the instruction touches only these two registers.
            unsafe {
                let result;
                std::arch::asm!(
                    concat!($x86, " {0}, {1}"),
                    inout(xmm_reg) a => result,
                    in(xmm_reg) b,
                    options(pure, nomem, nostack, preserves_flags)
                );
                result
            }
            #[cfg(target_arch = "aarch64")]
            // SAFETY: the instruction touches only these three registers, and the flags of floating-point exceptions.
            unsafe {
                let result;
                std::arch::asm!(
                    concat!($arm, " {0:d}, {1:d}, {2:d}"),
                    lateout(vreg) result,
                    in(vreg) a,
                    in(vreg) b,
                    options(pure, nomem, nostack)
                );
                result
            }
            #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
            (a $operator b)
        }
    };
}

ordered_operation!(sum, "addsd", "fadd", +);
ordered_operation!(product, "mulsd", "fmul", *);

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
    let (x, y) = (a as i64, b as i64);
    // The casts saturate, so `i64::MAX` stands for 2^63.
    let is_exact = |integer: i64, number: f64| (1..i64::MAX).contains(&integer) && integer as f64 == number;
    if is_exact(x, a) && is_exact(y, b) { (x % y) as f64 } else { a % b }
}

/// The `^` operator. An integer exponent uses exponentiation by squaring, which rounds as gawk does.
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
