//! `abs`, `floor`, `ceil` and `round`, for doubles and under `-M`.

use crate::runtime::error::{Fallible, fail};
use crate::value::{BigNumber, Converter, Precision, Value};

/// The most decimal places that `round` accepts, on either side of the point. A double has no digit beyond them.
const MAX_PLACES: f64 = 1100.0;

/// The largest power of ten that a double holds exactly.
const MAX_EXACT_POWER: i32 = 22;

pub fn abs(value: &Value, convert: &Converter) -> Value {
    let Some(precision) = convert.precision() else { return Value::number(convert.number(value).abs()) };
    Value::big(magnitude(&convert.big_number(value), precision))
}

fn magnitude(number: &BigNumber, precision: Precision) -> BigNumber {
    if number.is_negative() { number.negated(precision) } else { number.clone() }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    Down,
    Up,
}

/// `floor` and `ceil`.
pub fn to_integer(value: &Value, direction: Direction, convert: &Converter) -> Value {
    let Some(precision) = convert.precision() else {
        let number = convert.number(value);
        // Adding zero turns -0 into 0.
        return Value::number(if direction == Direction::Down { number.floor() } else { number.ceil() } + 0.0);
    };
    let number = convert.big_number(value);
    let is_truncation_right =
        !number.is_finite() || number.is_whole() || number.is_negative() == (direction == Direction::Up);
    let step = match direction {
        _ if is_truncation_right => 0.0,
        Direction::Down => -1.0,
        Direction::Up => 1.0,
    };
    Value::big(number.truncated().add(&BigNumber::of_number(step), precision))
}

/// `round(x [, places])`. A half goes away from zero.
pub fn round(arguments: &[Value], convert: &Converter) -> Fallible<Value> {
    let places = arguments.get(1).map_or(0.0, |places| convert.number(places).trunc());
    if !(-MAX_PLACES..=MAX_PLACES).contains(&places) {
        return fail(format!("`round` takes -{MAX_PLACES} to {MAX_PLACES} places, not {places}"));
    }
    Ok(match convert.precision() {
        None => Value::number(round_double(convert.number(&arguments[0]), places as i32) + 0.0),
        Some(precision) => Value::big(round_big(&convert.big_number(&arguments[0]), places as i32, precision)?),
    })
}

/// Rounds the shortest decimal that names `number`, so that 1.005 becomes 1.01 although the double is a little less.
fn round_double(number: f64, places: i32) -> f64 {
    if places == 0 || !number.is_finite() {
        return number.round();
    }
    if (1..=MAX_EXACT_POWER).contains(&places) {
        // Far from a half, the error of scaling cannot change the result.
        let unit = 10f64.powi(places);
        let scaled = number * unit;
        if scaled.abs() < 1e12 && (scaled.fract().abs() - 0.5).abs() > 0.01 {
            return scaled.round() / unit;
        }
    }
    round_digits(number, places)
}

fn round_digits(number: f64, places: i32) -> f64 {
    let text = format!("{:e}", number.abs());
    let (mantissa, exponent) = text.split_once('e').expect("the format has an exponent");
    let exponent: i32 = exponent.parse().expect("the exponent is an integer");
    let digits: Vec<u64> = mantissa.bytes().filter(u8::is_ascii_digit).map(|digit| (digit - b'0').into()).collect();
    let Ok(kept_count) = usize::try_from(exponent + 1 + places) else { return 0.0 };
    let Some(&first_dropped) = digits.get(kept_count) else { return number };
    let kept = digits[..kept_count].iter().fold(0, |sum, digit| 10 * sum + digit) + u64::from(first_dropped >= 5);
    let rounded: f64 = format!("{kept}e{}", -places).parse().expect("the text is a number");
    rounded.copysign(number)
}

fn round_big(number: &BigNumber, places: i32, precision: Precision) -> Result<BigNumber, String> {
    if !number.is_finite() || (number.is_whole() && places >= 0) {
        return Ok(number.clone());
    }
    let [one, two, ten] = [1.0, 2.0, 10.0].map(BigNumber::of_number);
    let unit = ten.power(&BigNumber::of_number(places.abs().into()), precision)?;
    let magnitude = magnitude(number, precision);
    // Twice the scaled value, as an integer, keeps the one bit that decides the rounding.
    let doubled = magnitude.multiply(&two, precision)?;
    let halves = match places {
        ..0 => doubled.truncated().div_rem(&unit)?[0].clone(),
        _ => doubled.multiply(&unit, precision)?.truncated(),
    };
    let [units, _] = halves.add(&one, precision).div_rem(&two)?;
    let rounded = if places <= 0 { units.multiply(&unit, precision)? } else { units.divide(&unit, precision)? };
    Ok(if number.is_negative() && !rounded.is_zero() { rounded.negated(precision) } else { rounded })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scaling_agrees_with_rounding_the_digits() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let number = random.i64(-9_999_999_999..9_999_999_999) as f64 / 10f64.powi(random.i32(0..9));
            let places = random.i32(1..8);
            assert_eq!(round_double(number, places), round_digits(number, places), "round({number}, {places})");
        }
    }
}
