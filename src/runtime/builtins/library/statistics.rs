//! `min`, `max`, `median` and `percentile`. As in SQL, they pass over missing values.

use super::is_missing;
use crate::runtime::error::{Fallible, fail};
use crate::runtime::vars::array_of;
use crate::value::{BigNumber, CompareResult, Converter, Precision, Value};
use std::cmp::Ordering;

/// The argument that is `wanted` (less or greater) compared with the others, as it came. On a tie it is the first.
///
/// `x = min(x, value)` is a reduction, so this must agree with `ReductionKind::MinMax` on numbers and numeric input.
pub fn extreme(arguments: &[Value], wanted: CompareResult, convert: &Converter) -> Value {
    let mut best = &arguments[0];
    for candidate in arguments[1..].iter().filter(|candidate| !is_missing(candidate)) {
        if is_missing(best) || compare(candidate, best, convert) == wanted {
            best = candidate;
        }
    }
    best.clone()
}

/// awk's comparison, except that any text which looks like a number is one, as the result of `substr` may be.
fn compare(a: &Value, b: &Value, convert: &Converter) -> CompareResult {
    let as_input = |value: &Value| match value {
        _ if value.is_index() => Value::number(value.raw_number()),
        _ if value.is_text() && !value.is_input() => Value::input(value.bytes()),
        _ => value.clone(),
    };
    convert.compare(&as_input(a), &as_input(b), true)
}

/// Interpolates between the two values whose ranks are nearest to `percent`. The empty string if there is no value.
pub fn percentile(array: &Value, percent: f64, convert: &Converter) -> Fallible<Value> {
    if !(0.0..=100.0).contains(&percent) {
        return fail(format!("a percentile is from 0 to 100, not {percent}"));
    }
    let array = array_of(array)?.borrow();
    let values: Vec<&Value> = array.values().filter(|value| !is_missing(value)).collect();
    if values.iter().any(|value| value.is_array()) {
        return fail("a median or a percentile needs numbers, and this array holds subarrays");
    }
    let Some(last) = values.len().checked_sub(1) else { return Ok(Value::EMPTY) };
    // The rank is `hundredths / 100`. Dividing last keeps it exact for a whole percentage.
    let hundredths = percent * last as f64;
    let rank = Rank { below: (hundredths / 100.0) as usize, excess: hundredths % 100.0 };
    Ok(match convert.precision() {
        None => Value::number(of_doubles(values.iter().map(|value| convert.number(value)).collect(), rank)),
        Some(precision) => {
            let numbers = values.iter().map(|value| BigNumber::clone(&convert.big_number(value))).collect();
            Value::big(of_big_numbers(numbers, rank, precision)?)
        }
    })
}

#[derive(Clone, Copy)]
struct Rank {
    /// The index, in sorted order, of the value at or below the percentile.
    below: usize,
    /// How far the percentile lies towards the next value, in percent.
    excess: f64,
}

fn of_doubles(mut numbers: Vec<f64>, rank: Rank) -> f64 {
    if numbers.iter().any(|number| number.is_nan()) {
        return f64::NAN;
    }
    let (_, &mut low, above) = numbers.select_nth_unstable_by(rank.below, f64::total_cmp);
    match above.iter().copied().min_by(f64::total_cmp) {
        Some(high) if rank.excess > 0.0 && high != low => low + (high - low) * rank.excess / 100.0,
        _ => low,
    }
}

fn of_big_numbers(mut numbers: Vec<BigNumber>, rank: Rank, precision: Precision) -> Result<BigNumber, String> {
    if let Some(nan) = numbers.iter().find(|number| number.compare(number).is_none()) {
        return Ok(nan.clone());
    }
    numbers.sort_unstable_by(|a, b| a.compare(b).unwrap_or(Ordering::Equal));
    let low = &numbers[rank.below];
    let Some(high) = numbers.get(rank.below + 1).filter(|_| rank.excess > 0.0) else { return Ok(low.clone()) };
    let step = high.subtract(low, precision).multiply(&BigNumber::of_number(rank.excess), precision)?;
    Ok(low.add(&step.divide(&BigNumber::of_number(100.0), precision)?, precision))
}
