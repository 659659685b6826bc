//! Parses and formats the numbers of `-M`.
//!
//! Both directions scale by powers of ten in exact integer arithmetic, and round once.

use super::arithmetic::quotient;
use super::number::{BigNumber, Precision, Rounding, binary_magnitude};
use crate::value::number::{NumberSyntax, parse_prefix};
use dashu_float::Repr;
use dashu_int::ops::{DivRem, UnsignedAbs};
use dashu_int::{IBig, Sign, UBig};

fn power_of_ten(exponent: usize) -> UBig {
    UBig::from(10u8).pow(exponent)
}

/// The text of an unsigned number in any radix, split into its parts.
struct NumberParts<'t> {
    radix: u32,
    digits: String,
    /// How many of the digits follow the point. `None` without a point.
    places: Option<usize>,
    exponent: Option<&'t str>,
}

impl<'t> NumberParts<'t> {
    fn split(text: &'t str, syntax: NumberSyntax) -> NumberParts<'t> {
        let hexadecimal = text.strip_prefix("0x").or_else(|| text.strip_prefix("0X"));
        let is_octal =
            syntax == NumberSyntax::NonDecimal && text.starts_with('0') && text.chars().all(|c| c.is_digit(8));
        let radix = if hexadecimal.is_some() {
            16
        } else if is_octal {
            8
        } else {
            10
        };
        let mut parts = hexadecimal.unwrap_or(text).split(if radix == 16 { ['p', 'P'] } else { ['e', 'E'] });
        let mantissa = parts.next().unwrap_or_default();
        let places = mantissa.split_once('.').map(|(_, fraction)| fraction.len());
        NumberParts { radix, digits: mantissa.replace('.', ""), places, exponent: parts.next() }
    }
}

impl BigNumber {
    /// The number that a text starts with, or zero. Digits alone are an integer.
    pub fn parse(text: &[u8], syntax: NumberSyntax, precision: Precision) -> BigNumber {
        let (approximation, rest) = parse_prefix(text, syntax).unwrap_or((0.0, text));
        let text = String::from_utf8_lossy(&text[..text.len() - rest.len()]);
        let sign = if approximation.is_sign_negative() { Sign::Negative } else { Sign::Positive };
        let number = NumberParts::split(text.trim_start_matches(|c: char| !c.is_ascii_digit() && c != '.'), syntax);
        let Ok(magnitude) = UBig::from_str_radix(&number.digits, number.radix) else {
            return BigNumber::of_number(approximation);
        };
        let integer = IBig::from_parts(sign, magnitude);
        if number.places.is_none() && number.exponent.is_none() {
            return BigNumber::Integer(integer);
        } else if integer.is_zero() {
            return BigNumber::Special(approximation);
        }
        // The clamp is far outside every exponent range, and keeps the sums below from overflowing.
        let exponent =
            number.exponent.map_or(0.0, |exponent| exponent.parse().unwrap_or(0f64)).clamp(-1e15, 1e15) as isize;
        let places = number.places.unwrap_or(0) as isize;
        if number.radix == 16 {
            return precision.round(integer, exponent - 4 * places);
        }
        let order = number.digits.trim_start_matches('0').len() as isize + exponent - places;
        // A decimal digit is worth over three bits, so such a number is out of range without computing it.
        if order.unsigned_abs() > (precision.max_exponent as usize + precision.bits as usize) / 3 + 2 {
            return precision.out_of_range(sign, order > 0);
        }
        let scale = IBig::from(power_of_ten((exponent - places).unsigned_abs()));
        if exponent < places {
            quotient(Repr::new(integer, 0), Repr::new(scale, 0), precision)
        } else {
            precision.round(integer * scale, 0)
        }
    }

    /// A lossless encoding for `from_exact_text`: an integer, or a significand, a binary exponent and a precision.
    pub fn to_exact_text(&self) -> String {
        match self {
            BigNumber::Integer(integer) => integer.to_string(),
            BigNumber::Fraction { value, bits } => format!("{} {} {bits}", value.significand(), value.exponent()),
            BigNumber::Special(number) => format!("{}{:?}", if self.is_negative() { '-' } else { '+' }, number.abs()),
        }
    }

    pub fn from_exact_text(text: &[u8]) -> Option<BigNumber> {
        match str::from_utf8(text).ok()?.split(' ').collect::<Vec<&str>>()[..] {
            [only] => match only.parse() {
                Ok(integer) => Some(BigNumber::Integer(integer)),
                Err(_) => only.parse().ok().filter(|number: &f64| !number.is_normal()).map(BigNumber::Special),
            },
            [significand, exponent, bits] => {
                let precision = Precision { bits: 1, ..Precision::default() }.at_least(bits.parse().ok()?);
                Some(precision.round(significand.parse().ok()?, exponent.parse::<i32>().ok()? as isize))
            }
            _ => None,
        }
    }

    /// The fewest decimal digits that parse back to this number at its precision. `None` unless it has a fractional
    /// part.
    pub fn shortest_fraction(&self) -> Option<String> {
        let BigNumber::Fraction { bits, .. } = *self else { return None };
        if self.is_whole() {
            return None;
        }
        let precision = Precision { bits: 1, ..Precision::default() }.at_least(bits);
        let with_digits = |count: usize| {
            let mut text = Vec::from(if self.is_negative() { "-" } else { "" });
            self.write_magnitude(b'g', count, false, Rounding::NearestEven, &mut text);
            text
        };
        let reads_back = |text: &Vec<u8>| {
            BigNumber::parse(text, NumberSyntax::Decimal, precision)
                .compare(self)
                .is_some_and(std::cmp::Ordering::is_eq)
        };
        // Any number with fewer digits than `safe` survives the trip, and `%g` drops the zeros that pad it. Three more
        // digits identify every binary number.
        let safe = ((bits.saturating_sub(1)) as f64 * std::f64::consts::LOG10_2) as usize;
        let text = (safe..safe + 3).map(with_digits).find(reads_back).unwrap_or_else(|| with_digits(safe + 3));
        String::from_utf8(text).ok()
    }

    /// Writes the integer part, without its sign.
    pub fn write_digits(&self, radix: u8, out: &mut Vec<u8>) {
        out.extend(self.integer_part().unsigned_abs().in_radix(radix).to_string().bytes());
    }

    /// Writes the integer part in decimal, with its sign.
    pub fn write_integer(&self, out: &mut Vec<u8>) {
        if self.is_negative() && !self.is_zero() {
            out.push(b'-');
        }
        self.write_digits(10, out);
    }

    /// The digits of the magnitude times ten to a power, rounded to an integer.
    fn scaled(&self, power: isize, rounding: Rounding) -> String {
        let (significand, exponent) = self.exact().into_parts();
        let (sign, magnitude) = significand.into_parts();
        let factor = |twos: isize, tens: isize| power_of_ten(tens.max(0) as usize) << twos.max(0) as usize;
        let divisor = factor(-exponent, -power);
        let (whole, rest) = (magnitude * factor(exponent, power)).div_rem(&divisor);
        let rounds_up = !rest.is_zero() && rounding.rounds_up(sign, &whole, (rest << 1usize).cmp(&divisor));
        (whole + u8::from(rounds_up)).to_string()
    }

    /// The first `count` significant digits, and the decimal exponent of the first.
    fn leading_digits(&self, count: usize, rounding: Rounding) -> (String, isize) {
        if self.is_zero() {
            return ("0".repeat(count), 0);
        }
        let mut exponent =
            ((binary_magnitude(&self.exact()) - 1) as f64 * std::f64::consts::LOG10_2 - 1e-6).floor() as isize;
        loop {
            let digits = self.scaled(count as isize - 1 - exponent, rounding);
            if digits.len() <= count {
                return (digits, exponent);
            }
            exponent += 1;
        }
    }

    /// Writes a finite number without its sign, as the conversion `e`, `f` or `g` does.
    pub fn write_magnitude(&self, letter: u8, places: usize, keeps_point: bool, rounding: Rounding, out: &mut Vec<u8>) {
        let count = if letter == b'g' { places.max(1) } else { places + 1 };
        let (digits, places, exponent) = match letter {
            b'f' => (self.scaled(places as isize, rounding), places, None),
            _ => match self.leading_digits(count, rounding) {
                (digits, exponent) if letter == b'g' && (-4..count as isize).contains(&exponent) => {
                    (digits, (count as isize - 1 - exponent) as usize, None)
                }
                (digits, exponent) => (digits, count - 1, Some(exponent)),
            },
        };
        let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
        let (whole, fraction) = digits.split_at(digits.len() - places);
        let fraction = if letter == b'g' && !keeps_point { fraction.trim_end_matches('0') } else { fraction };
        let point = if keeps_point || !fraction.is_empty() { "." } else { "" };
        let exponent = exponent.map(|exponent| format!("e{exponent:+03}")).unwrap_or_default();
        out.extend([whole, point, fraction, &exponent].into_iter().flat_map(str::bytes));
    }
}
