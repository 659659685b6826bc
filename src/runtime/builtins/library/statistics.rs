//! `min`, `max`, `median` and `percentile`. As in SQL, they pass over missing values.
//!
//! Their values seldom come from the current record, so they give their own warnings about text that is not a number.

use super::{is_missing, quoted};
use crate::input::WarningKey;
use crate::runtime::core::Core;
use crate::runtime::error::{Fallible, fail};
use crate::runtime::vars::array_of;
use crate::value::{BigNumber, CompareResult, Precision, TextOrigin, Value, is_amount};
use std::cmp::Ordering;

/// The argument that is `wanted` (less or greater) compared with the others, as it came. On a tie it is the first.
///
/// `x = min(x, value)` is a reduction, so this must agree with `ReductionKind::MinMax` on numbers and numeric input.
pub fn extreme(arguments: &[Value], wanted: CompareResult, core: &mut Core) -> Fallible<Value> {
    let function = if wanted == CompareResult::Less { "min" } else { "max" };
    let mut best = &arguments[0];
    for candidate in arguments[1..].iter().filter(|candidate| !is_missing(candidate)) {
        if is_missing(best) || replaces(function, &as_input(candidate), &as_input(best), wanted, core)? {
            best = candidate;
        }
    }
    Ok(best.clone())
}

/// Makes any text that looks like a number compare as one, as the result of `substr` should.
fn as_input(value: &Value) -> Value {
    match value {
        _ if value.is_index() => Value::number(value.raw_number()),
        _ if value.is_text() && !value.is_input() => Value::input(value.bytes()),
        _ => value.clone(),
    }
}

/// Whether text stands in for a number that is missing, as `-` and `n/a` do.
fn is_placeholder(text: &Value) -> bool {
    !text.bytes().iter().any(u8::is_ascii_digit)
}

/// Gives a function's one warning about text where it expects numbers.
#[cold]
fn warn_about_text(function: &str, text: &Value, consequence: &str, core: &mut Core) -> Fallible {
    let warning =
        |_: &mut _| format!("warning: {} is not a plain number, so `{function}` {consequence}", quoted(text.bytes()));
    core.streams.print_once(WarningKey::Message(format!("{function} {consequence}")), warning)
}

fn replaces(function: &str, candidate: &Value, best: &Value, wanted: CompareResult, core: &mut Core) -> Fallible<bool> {
    const AS_TEXT: &str = "compares it as text; change it with gsub first, or add 0";
    match (core.convert.numeric(candidate).is_some(), core.convert.numeric(best).is_some()) {
        (true, true) => return Ok(core.convert.compare(candidate, best, true) == wanted),
        (false, false) if is_amount(candidate.bytes()) && is_amount(best.bytes()) => {
            warn_about_text(function, candidate, AS_TEXT, core)?
        }
        (false, false) => {}
        (is_candidate_numeric, _) => {
            let text = if is_candidate_numeric { best } else { candidate };
            if is_placeholder(text) {
                warn_about_text(function, text, "passes over it", core)?;
                return Ok(is_candidate_numeric);
            }
            warn_about_text(function, text, AS_TEXT, core)?;
        }
    }
    let as_text = |value: &Value| core.convert.text(value).with_origin(TextOrigin::Program);
    Ok(core.convert.compare(&as_text(candidate), &as_text(best), true) == wanted)
}

/// The number of a value that is not missing. `None` for a placeholder.
#[inline]
fn number_for_percentile(function: &str, value: &Value, core: &mut Core) -> Fallible<Option<f64>> {
    if value.is_array() {
        return fail("a median or a percentile needs numbers, and this array holds subarrays");
    }
    if let Some(number) = core.convert.numeric(value).or_else(|| core.convert.numeric(&as_input(value))) {
        return Ok(Some(number));
    }
    if is_placeholder(value) {
        warn_about_text(function, value, "passes over it", core)?;
        return Ok(None);
    }
    warn_about_text(function, value, "takes only the number that it starts with", core)?;
    Ok(Some(core.convert.number_without_warnings(value)))
}

/// Interpolates between the two values whose ranks are nearest to `percent`. The empty string if there is no value.
pub fn percentile(function: &str, array: &Value, percent: f64, core: &mut Core) -> Fallible<Value> {
    if !(0.0..=100.0).contains(&percent) {
        return fail(format!("a percentile is from 0 to 100, not {percent}"));
    }
    let array = array_of(array)?.borrow();
    let (mut numbers, mut big_numbers) = (Vec::with_capacity(array.len()), Vec::new());
    for value in array.iter().map(|(_, value)| value).filter(|value| !is_missing(value)) {
        let Some(number) = number_for_percentile(function, value, core)? else { continue };
        numbers.push(number);
        if core.convert.precision().is_some() {
            big_numbers.push(BigNumber::clone(&core.convert.big_number(value)));
        }
    }
    let Some(last) = numbers.len().checked_sub(1) else { return Ok(Value::EMPTY) };
    // The rank is `hundredths / 100`. Dividing last keeps it exact for a whole percentage.
    let hundredths = percent * last as f64;
    let rank = Rank { below: (hundredths / 100.0) as usize, excess: hundredths % 100.0 };
    Ok(match core.convert.precision() {
        None => Value::number(of_doubles(numbers, rank)),
        Some(precision) => Value::big(of_big_numbers(big_numbers, rank, precision)?),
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
