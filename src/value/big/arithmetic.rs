//! The operators and functions of `-M`.
//!
//! Integer operands give an exact integer where there is one, and other results are rounded to a [`Precision`]. Zeros,
//! infinities and NaNs take their rules from `f64` arithmetic on the approximations. An error is a message for the
//! user.

use super::number::{BigNumber, Precision, Rounding, binary_magnitude};
use dashu_float::round::Rounded;
use dashu_float::round::mode::Zero;
use dashu_float::{Context, FBig, FpError, FpResult, Repr};
use dashu_int::ops::{BitTest, SquareRootRem, UnsignedAbs};
use dashu_int::{IBig, Sign, UBig};

/// The most bits in an integer. A runaway product fails with a message before it exhausts memory.
const MAX_INTEGER_BITS: usize = 1 << 26;
/// As in gawk, a function of an integer has at least this many bits.
const INTEGER_PRECISION: usize = 64;
/// The extra bits that `dashu` computes, so that a truncated result can be rounded correctly.
const GUARD_BITS: usize = 2;
/// A power is computed exactly if it has at most this many bits beyond the precision. A longer one must be inexact.
const EXACT_POWER_MARGIN: usize = 4096;

type BigResult = Result<BigNumber, String>;

/// A built-in function of one number.
#[derive(Clone, Copy, PartialEq)]
pub enum MathFunction {
    Sin,
    Cos,
    Exp,
    Log,
    Sqrt,
}

/// A built-in function on the bits of two integers: `and`, `or`, `xor`, `lshift` or `rshift`.
#[derive(Clone, Copy)]
pub enum BitwiseOp {
    And,
    Or,
    Xor,
    Left,
    Right,
}

fn bit_len(integer: &IBig) -> usize {
    integer.unsigned_abs().bit_len()
}

fn check_size(bits: usize) -> Result<(), String> {
    if bits > MAX_INTEGER_BITS {
        Err(format!("an integer would be over the limit of {MAX_INTEGER_BITS} bits"))
    } else {
        Ok(())
    }
}

fn divided_by_zero<T>() -> Result<T, String> {
    Err("division by zero".into())
}

/// Converts the `f64` result of an operation on a zero, an infinity or a NaN, where only classes and signs matter.
fn special_result(number: f64, precision: Precision) -> BigNumber {
    if number.is_nan() {
        BigNumber::Special(f64::NAN)
    } else if number == 0.0 || number.is_infinite() {
        BigNumber::Special(number)
    } else {
        precision.round_exact(BigNumber::of_number(number).exact())
    }
}

impl Precision {
    /// Runs a `dashu` operation with guard bits, and rounds its result to this precision.
    fn compute(self, operation: impl FnOnce(Context<Zero>) -> FpResult<FBig<Zero>>) -> BigNumber {
        match operation(Context::new(self.bits as usize + GUARD_BITS)) {
            Ok(Rounded::Exact(value)) => self.round_exact(value.into_repr()),
            Ok(Rounded::Inexact(value, _)) => self.round_truncated(value.into_repr()),
            Err(FpError::Overflow(sign)) => self.out_of_range(sign, true),
            Err(FpError::Underflow(sign)) => self.out_of_range(sign, false),
            Err(_) => BigNumber::Special(f64::NAN),
        }
    }
}

impl BigNumber {
    fn is_finite_nonzero(&self) -> bool {
        self.is_finite() && !self.is_zero()
    }

    /// Unary plus.
    pub fn rounded(&self, precision: Precision) -> BigNumber {
        if let BigNumber::Fraction { value, .. } = self { precision.round_exact(value.clone()) } else { self.clone() }
    }

    fn negated_exactly(&self) -> BigNumber {
        match self {
            BigNumber::Integer(integer) => BigNumber::Integer(-integer),
            BigNumber::Fraction { value, bits } => BigNumber::Fraction { value: -value.clone(), bits: *bits },
            BigNumber::Special(number) => BigNumber::Special(-number),
        }
    }

    pub fn negated(&self, precision: Precision) -> BigNumber {
        if self.is_zero() {
            BigNumber::Special(-self.approximation())
        } else {
            self.negated_exactly().rounded(precision)
        }
    }

    pub fn add(&self, other: &BigNumber, precision: Precision) -> BigNumber {
        let (a, b) = (self.approximation(), other.approximation());
        if let (BigNumber::Integer(a), BigNumber::Integer(b)) = (self, other) {
            return BigNumber::Integer(a + b);
        }
        if !self.is_finite() || !other.is_finite() {
            return special_result(a + b, precision);
        }
        // An integer zero has no sign, so the other zero's sign is kept.
        if let (BigNumber::Integer(_), BigNumber::Special(zero)) | (BigNumber::Special(zero), BigNumber::Integer(_)) =
            (self, other)
            && a == b
        {
            return BigNumber::Special(*zero);
        }
        if a == 0.0 && a.to_bits() == b.to_bits() {
            return BigNumber::Special(a);
        }
        let sum = precision.compute(|context| context.add(&self.exact(), &other.exact()));
        if sum.is_zero() && a == -b {
            // As in IEEE 754, exact cancellation gives minus zero only when rounding down.
            return BigNumber::Special(if precision.rounding == Rounding::Down { -0.0 } else { 0.0 });
        }
        sum
    }

    pub fn subtract(&self, other: &BigNumber, precision: Precision) -> BigNumber {
        self.add(&other.negated_exactly(), precision)
    }

    pub fn multiply(&self, other: &BigNumber, precision: Precision) -> BigResult {
        if let (BigNumber::Integer(a), BigNumber::Integer(b)) = (self, other) {
            check_size(bit_len(a) + bit_len(b))?;
            return Ok(BigNumber::Integer(a * b));
        }
        if !self.is_finite_nonzero() || !other.is_finite_nonzero() {
            return Ok(special_result(self.approximation() * other.approximation(), precision));
        }
        let (a, b) = (self.exact(), other.exact());
        Ok(precision.round(a.significand() * b.significand(), a.exponent() + b.exponent()))
    }

    pub fn divide(&self, other: &BigNumber, precision: Precision) -> BigResult {
        if other.is_zero() {
            return divided_by_zero();
        }
        if let (BigNumber::Integer(a), BigNumber::Integer(b)) = (self, other)
            && (a % b).is_zero()
        {
            return Ok(BigNumber::Integer(a / b));
        }
        if !self.is_finite_nonzero() || !other.is_finite() {
            return Ok(special_result(self.approximation() / other.approximation(), precision));
        }
        Ok(quotient(self.exact(), other.exact(), precision))
    }

    pub fn remainder(&self, other: &BigNumber, precision: Precision) -> BigResult {
        if other.is_zero() {
            return divided_by_zero();
        }
        if let (BigNumber::Integer(a), BigNumber::Integer(b)) = (self, other) {
            return Ok(BigNumber::Integer(a % b));
        }
        if !self.is_finite_nonzero() || other.approximation().is_nan() {
            return Ok(special_result(self.approximation() % other.approximation(), precision));
        }
        if !other.is_finite() {
            return Ok(precision.round_exact(self.exact()));
        }
        // Scaled to their smaller exponent, both numbers are integers.
        let (a, b) = (self.exact(), other.exact());
        let min_exponent = a.exponent().min(b.exponent());
        let [x, y] = [a, b].map(|value| value.significand() << (value.exponent() - min_exponent) as usize);
        let rest = x % y;
        if rest.is_zero() {
            // A zero remainder has the sign of the dividend.
            return Ok(BigNumber::Special(0.0 * self.approximation()));
        }
        Ok(precision.round(rest, min_exponent))
    }

    /// The quotient and the remainder of the integer parts.
    pub fn div_rem(&self, other: &BigNumber) -> Result<[BigNumber; 2], String> {
        let (a, b) = (self.integer_part(), other.integer_part());
        if b.is_zero() { divided_by_zero() } else { Ok([BigNumber::Integer(&a / &b), BigNumber::Integer(a % b)]) }
    }

    pub fn power(&self, other: &BigNumber, precision: Precision) -> BigResult {
        if let (BigNumber::Integer(base), BigNumber::Integer(exponent)) = (self, other)
            && let Ok(exponent) = usize::try_from(exponent)
        {
            check_size(bit_len(base).saturating_sub(1).saturating_mul(exponent))?;
            // For a base of 0, 1 or -1, only the parity of a positive exponent matters.
            let exponent = if bit_len(base) > 1 || exponent == 0 { exponent } else { 2 + exponent % 2 };
            return Ok(BigNumber::Integer(base.pow(exponent)));
        }
        if !self.is_finite_nonzero() || !other.is_finite_nonzero() {
            return Ok(special_result(self.approximation().powf(other.approximation()), precision));
        }
        if self.is_negative() && !other.is_whole() {
            return Ok(BigNumber::Special(f64::NAN));
        }
        let (base, exponent) = (self.exact(), other.exact());
        let order = approximate_log2(&base) * other.approximation();
        Ok(if order.abs() > 2.0 * f64::from(precision.max_exponent) + f64::from(precision.bits) {
            let is_negative = self.is_negative() && exponent.exponent() == 0;
            precision.out_of_range(if is_negative { Sign::Negative } else { Sign::Positive }, order > 0.0)
        } else {
            power_in_range(base, exponent, precision)
        })
    }

    /// Computes `function`, at no less than the precision that the argument itself has.
    pub fn apply(&self, function: MathFunction, precision: Precision) -> BigNumber {
        let approximation = self.approximation();
        let precision = precision.at_least(match self {
            BigNumber::Integer(_) => bit_len(self.exact().significand()).max(INTEGER_PRECISION),
            BigNumber::Fraction { bits, .. } => *bits,
            BigNumber::Special(_) => 0,
        });
        let x = &self.exact();
        match function {
            MathFunction::Sin if !self.is_finite_nonzero() => special_result(approximation.sin(), precision),
            MathFunction::Cos if !self.is_finite_nonzero() => special_result(approximation.cos(), precision),
            MathFunction::Exp if !self.is_finite_nonzero() => special_result(approximation.exp(), precision),
            MathFunction::Log if !self.is_finite_nonzero() || approximation < 0.0 => {
                special_result(approximation.ln(), precision)
            }
            MathFunction::Sqrt if !self.is_finite_nonzero() || approximation < 0.0 => {
                special_result(approximation.sqrt(), precision)
            }
            MathFunction::Exp
                if approximation.abs() > f64::from(precision.max_exponent) + f64::from(precision.bits) =>
            {
                precision.out_of_range(Sign::Positive, approximation > 0.0)
            }
            MathFunction::Log if x.is_one() => BigNumber::Special(0.0),
            MathFunction::Sin => precision.compute(|context| context.sin(x, None)),
            MathFunction::Cos => precision.compute(|context| context.cos(x, None)),
            MathFunction::Exp => precision.compute(|context| context.exp(x, None)),
            MathFunction::Log => precision.compute(|context| context.ln(x, None)),
            MathFunction::Sqrt => precision.compute(|context| context.sqrt(x)),
        }
    }

    pub fn atan2(&self, other: &BigNumber, precision: Precision) -> BigNumber {
        if self.is_finite_nonzero() && other.is_finite_nonzero() {
            return precision.compute(|context| context.atan2(&self.exact(), &other.exact(), None));
        }
        let angle = self.approximation().atan2(other.approximation());
        if angle == 0.0 || angle.is_nan() {
            return special_result(angle, precision);
        }
        // The angle is a multiple of 45 degrees, so it is recomputed from a point whose coordinates are 0, 1 or -1.
        let [y, x] = [angle.abs().sin(), angle.cos()].map(|length| Repr::<2>::new(IBig::from(length.round() as i8), 0));
        let context = Context::<Zero>::new(precision.bits as usize + GUARD_BITS);
        let Ok(magnitude) = context.atan2(&y, &x, None) else { return BigNumber::Special(f64::NAN) };
        let magnitude = magnitude.value().into_repr();
        precision.round_truncated(if angle < 0.0 { -magnitude } else { magnitude })
    }

    /// Neither operand may be negative. An infinity or a NaN counts as zero.
    pub fn bitwise(&self, operation: BitwiseOp, other: &BigNumber) -> BigResult {
        let (a, b) = (self.integer_part(), other.integer_part());
        let places = usize::try_from(&b).unwrap_or(usize::MAX);
        Ok(BigNumber::Integer(match operation {
            BitwiseOp::And => a & b,
            BitwiseOp::Or => a | b,
            BitwiseOp::Xor => a ^ b,
            BitwiseOp::Left => {
                check_size(bit_len(&a).saturating_add(places))?;
                a << places
            }
            BitwiseOp::Right => a >> places,
        }))
    }

    pub fn complement(&self) -> BigNumber {
        BigNumber::Integer(!self.integer_part())
    }
}

fn exact_square_root(value: &Repr<2>) -> Option<Repr<2>> {
    let (root, rest) = value.significand().unsigned_abs().sqrt_rem();
    (rest.is_zero() && value.exponent() % 2 == 0).then(|| Repr::new(root.into(), value.exponent() / 2))
}

/// A power that neither overflows nor underflows by far. Results that may be exact are computed here, because `dashu`
/// would refine them for ever to decide which way to round.
fn power_in_range(mut base: Repr<2>, mut exponent: Repr<2>, precision: Precision) -> BigNumber {
    if bit_len(base.significand()) == 1 && base.exponent() == 0 {
        return precision.round_exact(if exponent.exponent() == 0 { base } else { Repr::one() });
    }
    while exponent.exponent() < 0 {
        let Some(root) = exact_square_root(&base) else {
            return precision.compute(|context| context.powf(&base, &exponent, None));
        };
        base = root;
        exponent = Repr::new(exponent.significand().clone(), exponent.exponent() + 1);
    }
    let whole = exponent.significand() << exponent.exponent() as usize;
    let is_short = |times: &isize| {
        (bit_len(base.significand()) - 1).saturating_mul(times.unsigned_abs())
            <= precision.bits as usize + EXACT_POWER_MARGIN
    };
    let Some(times) = isize::try_from(&whole).ok().filter(is_short) else {
        return precision.compute(|context| context.powi(&base, whole));
    };
    let power = Repr::new(base.significand().pow(times.unsigned_abs()), base.exponent() * times.abs());
    if times < 0 { quotient(Repr::one(), power, precision) } else { precision.round_exact(power) }
}

/// Estimates the base-two logarithm of a number's magnitude. Near one, the estimate may be too close to zero.
fn approximate_log2(value: &Repr<2>) -> f64 {
    let order = binary_magnitude(value);
    let leading = Repr::<2>::new(value.significand().clone(), value.exponent() - order).to_f64().value();
    order as f64 + leading.abs().log2()
}

/// The correctly rounded quotient of two finite, non-zero numbers.
pub(super) fn quotient(dividend: Repr<2>, divisor: Repr<2>, precision: Precision) -> BigNumber {
    let ((a, a_exponent), (b, b_exponent)) = (dividend.into_parts(), divisor.into_parts());
    let sign = a.sign() * b.sign();
    let shift = (precision.bits as usize + 3 + bit_len(&b)).saturating_sub(bit_len(&a));
    let (a, b) = (a.unsigned_abs() << shift, b.unsigned_abs());
    // The last bit is a sticky bit for the remainder.
    let magnitude = (&a / &b) << 1 | UBig::from(!(a % b).is_zero());
    precision.round(IBig::from_parts(sign, magnitude), a_exponent - b_exponent - shift as isize - 1)
}
