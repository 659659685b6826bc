//! Operators and functions. Integers stay exact for as long as they can. An error is a message.

use super::number::{Big, Precision, Rounding, order_of};
use dashu_float::round::Rounded;
use dashu_float::round::mode::Zero;
use dashu_float::{Context, FBig, FpError, FpResult, Repr};
use dashu_int::ops::{BitTest, SquareRootRem, UnsignedAbs};
use dashu_int::{IBig, Sign, UBig};

/// The most bits in an integer.
const MAX_INTEGER_BITS: usize = 1 << 26;
/// As in gawk, a function of an integer has at least this many bits.
const INTEGER_PRECISION: usize = 64;

type Outcome = Result<Big, String>;

#[derive(Clone, Copy, PartialEq)]
pub enum Function {
    Sin,
    Cos,
    Exp,
    Log,
    Sqrt,
}

#[derive(Clone, Copy)]
pub enum Bitwise {
    And,
    Or,
    Xor,
    Left,
    Right,
}

fn bits_of(integer: &IBig) -> usize {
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

/// The result where an operand is a zero, an infinity or a NaN, and so only its kind and its sign matter.
fn special(number: f64, precision: Precision) -> Big {
    match Big::of_number(number) {
        _ if number.is_nan() => Big::Special(f64::NAN),
        _ if number == 0.0 || number.is_infinite() => Big::Special(number),
        other => precision.round_exact(other.exact()),
    }
}

impl Precision {
    fn compute(self, operation: impl FnOnce(Context<Zero>) -> FpResult<FBig<Zero>>) -> Big {
        match operation(Context::new(self.bits as usize + 2)) {
            Ok(Rounded::Exact(value)) => self.round_exact(value.into_repr()),
            Ok(Rounded::Inexact(value, _)) => self.round_cut(value.into_repr()),
            Err(FpError::Overflow(sign)) => self.out_of_range(sign, true),
            Err(FpError::Underflow(sign)) => self.out_of_range(sign, false),
            Err(_) => Big::Special(f64::NAN),
        }
    }
}

impl Big {
    fn is_ordinary(&self) -> bool {
        self.is_finite() && !self.is_zero()
    }

    /// Unary plus.
    pub fn rounded(&self, precision: Precision) -> Big {
        if let Big::Fraction { value, .. } = self { precision.round_exact(value.clone()) } else { self.clone() }
    }

    fn opposite(&self) -> Big {
        match self {
            Big::Integer(integer) => Big::Integer(-integer),
            Big::Fraction { value, bits } => Big::Fraction { value: -value.clone(), bits: *bits },
            Big::Special(number) => Big::Special(-number),
        }
    }

    pub fn negated(&self, precision: Precision) -> Big {
        if self.is_zero() { Big::Special(-self.approximation()) } else { self.opposite().rounded(precision) }
    }

    pub fn add(&self, other: &Big, precision: Precision) -> Big {
        let (a, b) = (self.approximation(), other.approximation());
        match (self, other) {
            (Big::Integer(a), Big::Integer(b)) => Big::Integer(a + b),
            _ if !self.is_finite() || !other.is_finite() => special(a + b, precision),
            // An integer zero has no sign.
            (Big::Integer(_), Big::Special(zero)) | (Big::Special(zero), Big::Integer(_)) if a == b => {
                Big::Special(*zero)
            }
            _ if a == 0.0 && a.to_bits() == b.to_bits() => Big::Special(a),
            _ => match precision.compute(|context| context.add(&self.exact(), &other.exact())) {
                sum if sum.is_zero() && a == -b => {
                    Big::Special(if precision.rounding == Rounding::Down { -0.0 } else { 0.0 })
                }
                sum => sum,
            },
        }
    }

    pub fn subtract(&self, other: &Big, precision: Precision) -> Big {
        self.add(&other.opposite(), precision)
    }

    pub fn multiply(&self, other: &Big, precision: Precision) -> Outcome {
        Ok(match (self, other) {
            (Big::Integer(a), Big::Integer(b)) => check_size(bits_of(a) + bits_of(b)).map(|()| Big::Integer(a * b))?,
            _ if !self.is_ordinary() || !other.is_ordinary() => {
                special(self.approximation() * other.approximation(), precision)
            }
            _ => {
                let (a, b) = (self.exact(), other.exact());
                precision.round(a.significand() * b.significand(), a.exponent() + b.exponent())
            }
        })
    }

    pub fn divide(&self, other: &Big, precision: Precision) -> Outcome {
        Ok(match (self, other) {
            _ if other.is_zero() => return divided_by_zero(),
            (Big::Integer(a), Big::Integer(b)) if (a % b).is_zero() => Big::Integer(a / b),
            _ if !self.is_ordinary() || !other.is_finite() => {
                special(self.approximation() / other.approximation(), precision)
            }
            _ => quotient(self.exact(), other.exact(), precision),
        })
    }

    pub fn remainder(&self, other: &Big, precision: Precision) -> Outcome {
        Ok(match (self, other) {
            _ if other.is_zero() => return divided_by_zero(),
            (Big::Integer(a), Big::Integer(b)) => Big::Integer(a % b),
            _ if !self.is_ordinary() || other.approximation().is_nan() => {
                special(self.approximation() % other.approximation(), precision)
            }
            _ if !other.is_finite() => precision.round_exact(self.exact()),
            _ => {
                let (a, b) = (self.exact(), other.exact());
                let least = a.exponent().min(b.exponent());
                let [x, y] = [a, b].map(|value| value.significand() << (value.exponent() - least) as usize);
                let rest = x % y;
                if rest.is_zero() { Big::Special(0.0 * self.approximation()) } else { precision.round(rest, least) }
            }
        })
    }

    /// The quotient and the remainder of the integer parts.
    pub fn divide_whole(&self, other: &Big) -> Result<[Big; 2], String> {
        let (a, b) = (self.whole_part(), other.whole_part());
        if b.is_zero() { divided_by_zero() } else { Ok([Big::Integer(&a / &b), Big::Integer(a % b)]) }
    }

    pub fn power(&self, other: &Big, precision: Precision) -> Outcome {
        if let (Big::Integer(base), Big::Integer(exponent)) = (self, other)
            && let Ok(exponent) = usize::try_from(exponent)
        {
            check_size(bits_of(base).saturating_sub(1).saturating_mul(exponent))?;
            return Ok(Big::Integer(base.pow(if bits_of(base) > 1 || exponent == 0 {
                exponent
            } else {
                2 + exponent % 2
            })));
        }
        if !self.is_ordinary() || !other.is_ordinary() {
            return Ok(special(self.approximation().powf(other.approximation()), precision));
        }
        if self.is_negative() && !other.is_whole() {
            return Ok(Big::Special(f64::NAN));
        }
        let (base, exponent) = (self.exact(), other.exact());
        let order = logarithm(&base) * other.approximation();
        Ok(if order.abs() > 2.0 * f64::from(precision.max_exponent) + f64::from(precision.bits) {
            let is_negative = self.is_negative() && exponent.exponent() == 0;
            precision.out_of_range(if is_negative { Sign::Negative } else { Sign::Positive }, order > 0.0)
        } else {
            power_in_range(base, exponent, precision)
        })
    }

    pub fn apply(&self, function: Function, precision: Precision) -> Big {
        let near = self.approximation();
        let precision = precision.at_least(match self {
            Big::Integer(_) => bits_of(self.exact().significand()).max(INTEGER_PRECISION),
            Big::Fraction { bits, .. } => *bits,
            Big::Special(_) => 0,
        });
        let x = &self.exact();
        match function {
            Function::Sin if !self.is_ordinary() => special(near.sin(), precision),
            Function::Cos if !self.is_ordinary() => special(near.cos(), precision),
            Function::Exp if !self.is_ordinary() => special(near.exp(), precision),
            Function::Log if !self.is_ordinary() || near < 0.0 => special(near.ln(), precision),
            Function::Sqrt if !self.is_ordinary() || near < 0.0 => special(near.sqrt(), precision),
            Function::Exp if near.abs() > f64::from(precision.max_exponent) + f64::from(precision.bits) => {
                precision.out_of_range(Sign::Positive, near > 0.0)
            }
            Function::Log if x.is_one() => Big::Special(0.0),
            Function::Sin => precision.compute(|context| context.sin(x, None)),
            Function::Cos => precision.compute(|context| context.cos(x, None)),
            Function::Exp => precision.compute(|context| context.exp(x, None)),
            Function::Log => precision.compute(|context| context.ln(x, None)),
            Function::Sqrt => precision.compute(|context| context.sqrt(x)),
        }
    }

    pub fn atan2(&self, other: &Big, precision: Precision) -> Big {
        if self.is_ordinary() && other.is_ordinary() {
            return precision.compute(|context| context.atan2(&self.exact(), &other.exact(), None));
        }
        let angle = self.approximation().atan2(other.approximation());
        if angle == 0.0 || angle.is_nan() {
            return special(angle, precision);
        }
        // The angle is a multiple of an eighth of a turn, which a point of the unit square has too.
        let [y, x] = [angle.abs().sin(), angle.cos()].map(|length| Repr::<2>::new(IBig::from(length.round() as i8), 0));
        let context = Context::<Zero>::new(precision.bits as usize + 2);
        let Ok(magnitude) = context.atan2(&y, &x, None) else { return Big::Special(f64::NAN) };
        let magnitude = magnitude.value().into_repr();
        precision.round_cut(if angle < 0.0 { -magnitude } else { magnitude })
    }

    /// Neither may be negative. An infinity or a NaN counts as zero.
    pub fn bitwise(&self, operation: Bitwise, other: &Big) -> Outcome {
        let (a, b) = (self.whole_part(), other.whole_part());
        let places = usize::try_from(&b).unwrap_or(usize::MAX);
        Ok(Big::Integer(match operation {
            Bitwise::And => a & b,
            Bitwise::Or => a | b,
            Bitwise::Xor => a ^ b,
            Bitwise::Left => check_size(bits_of(&a).saturating_add(places)).map(|()| a << places)?,
            Bitwise::Right => a >> places,
        }))
    }

    pub fn complement(&self) -> Big {
        Big::Integer(!self.whole_part())
    }
}

fn exact_square_root(value: &Repr<2>) -> Option<Repr<2>> {
    let (root, rest) = value.significand().unsigned_abs().sqrt_rem();
    (rest.is_zero() && value.exponent() % 2 == 0).then(|| Repr::new(root.into(), value.exponent() / 2))
}

/// Powers that may be exact are worked out here. `dashu` would refine one for ever, to learn which way to round it.
fn power_in_range(mut base: Repr<2>, mut exponent: Repr<2>, precision: Precision) -> Big {
    if bits_of(base.significand()) == 1 && base.exponent() == 0 {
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
        (bits_of(base.significand()) - 1).saturating_mul(times.unsigned_abs()) <= precision.bits as usize + 4096
    };
    let Some(times) = isize::try_from(&whole).ok().filter(is_short) else {
        return precision.compute(|context| context.powi(&base, whole));
    };
    let power = Repr::new(base.significand().pow(times.unsigned_abs()), base.exponent() * times.abs());
    if times < 0 { quotient(Repr::one(), power, precision) } else { precision.round_exact(power) }
}

/// About the logarithm to base two of a number's magnitude. Near one, it may be too close to zero.
fn logarithm(value: &Repr<2>) -> f64 {
    let order = order_of(value);
    let leading = Repr::<2>::new(value.significand().clone(), value.exponent() - order).to_f64().value();
    order as f64 + leading.abs().log2()
}

pub(super) fn quotient(dividend: Repr<2>, divisor: Repr<2>, precision: Precision) -> Big {
    let ((a, a_exponent), (b, b_exponent)) = (dividend.into_parts(), divisor.into_parts());
    let sign = a.sign() * b.sign();
    let shift = (precision.bits as usize + 3 + bits_of(&b)).saturating_sub(bits_of(&a));
    let (a, b) = (a.unsigned_abs() << shift, b.unsigned_abs());
    // A last bit stands for whatever is left over.
    let magnitude = (&a / &b) << 1 | UBig::from(!(a % b).is_zero());
    precision.round(IBig::from_parts(sign, magnitude), a_exponent - b_exponent - shift as isize - 1)
}
