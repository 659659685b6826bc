//! Sorts an array whose values are all plain numbers, without copying its elements.
//!
//! Each number becomes a *rank*: a 64-bit integer that orders as the number does, and from which it can be rebuilt.

use super::compare::{BuiltinOrder, Criterion};
use crate::value::{Array, Value, parallel_sort};
use std::num::NonZero;

/// The rank of a gap in a list. No number but NaN has it.
const GAP: u64 = u64::MAX;
/// How many ranks are sampled to estimate where the first keys of a loop end.
const SAMPLES: usize = 4096;

/// The mask that turns an ascending rank into one of this order. `None` unless it compares numbers as numbers.
fn direction(order: BuiltinOrder) -> Option<u64> {
    let is_by_number = matches!(order.by, Criterion::ValueNumber | Criterion::ValueType);
    is_by_number.then_some(if order.descending { u64::MAX } else { 0 })
}

/// `None` unless the value is a number that ties with no other. NaN and -0 do.
#[inline(always)]
fn rank(value: &Value) -> Option<u64> {
    let bits = value.raw_number().to_bits();
    let is_plain = value.is_number() && !value.raw_number().is_nan() && bits != 1 << 63;
    is_plain.then_some(bits ^ ((bits.cast_signed() >> 63).cast_unsigned() | 1 << 63))
}

#[inline(always)]
fn number(rank: u64) -> Value {
    Value::number(f64::from_bits(rank ^ ((!rank.cast_signed() >> 63).cast_unsigned() | 1 << 63)))
}

/// The values in order, for `asort`. `None` unless they are all plain numbers.
pub fn sorted_numbers(
    array: &Array,
    order: BuiltinOrder,
    jobs: Option<NonZero<usize>>,
) -> Option<impl ExactSizeIterator<Item = Value> + use<>> {
    let (mask, mut ranks) = (direction(order)?, Vec::with_capacity(array.len()));
    for value in array.values() {
        ranks.push(rank(value)? ^ mask);
    }
    parallel_sort(&mut ranks, jobs);
    Some(ranks.into_iter().map(move |rank| number(rank ^ mask)))
}

/// The keys of a list of numbers, by value, for a sorted loop.
pub struct ListSort {
    /// Indexed by key.
    ranks: Vec<u64>,
    jobs: Option<NonZero<usize>>,
}

impl ListSort {
    /// `None` unless the keys are small integers, which `for (k in a)` gives as such, and the values are plain numbers.
    pub fn new(array: &Array, order: BuiltinOrder, jobs: Option<NonZero<usize>>) -> Option<ListSort> {
        let (mask, list) = (direction(order)?, array.as_list()?);
        let mut ranks = Vec::with_capacity(list.len());
        for value in list {
            ranks.push(if value.is_absent() { GAP } else { rank(value)? ^ mask });
        }
        Some(ListSort { ranks, jobs })
    }

    /// A rank that about one in `divisor` of the ranks is below.
    pub fn quantile(&self, divisor: usize) -> u64 {
        let sampled = self.ranks.iter().step_by(1 + self.ranks.len() / SAMPLES);
        let mut samples: Vec<u64> = sampled.copied().filter(|&rank| rank != GAP).collect();
        samples.sort_unstable();
        samples.get(samples.len() / divisor).map_or(GAP, |rank| rank + 1)
    }

    /// The keys whose ranks are from `start` up to `end`, in order. Those of equal values ascend, whatever the
    /// direction.
    pub fn keys(&self, start: u64, end: Option<u64>) -> impl Iterator<Item = Value> + use<> {
        let wanted = start..end.unwrap_or(GAP);
        let ranks = self.ranks.iter().zip(0..).filter(|(rank, _)| wanted.contains(rank));
        let mut entries: Vec<u128> = ranks.map(|(&rank, key)| u128::from(rank) << 64 | key).collect();
        parallel_sort(&mut entries, self.jobs);
        entries.into_iter().map(|entry| Value::index(entry as i64))
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Element, FlatSort, Ties};
    use super::*;
    use crate::value::{Charset, Converter, Key};

    #[test]
    fn numbers_sort_as_any_values_do() {
        let convert = Converter::new(Charset::Bytes);
        for seed in 0..200 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let mut list = Array::default();
            for key in 0..rng.usize(..200) {
                let numbers = [0.0, f64::INFINITY, f64::NEG_INFINITY, 1e300, rng.i8(..).into(), rng.f64() - 0.5];
                if rng.u8(..5) > 0 {
                    list.set(&Key::Integer(key), Value::number(numbers[rng.usize(..numbers.len())]));
                }
            }
            let by = if rng.bool() { Criterion::ValueNumber } else { Criterion::ValueType };
            let order = BuiltinOrder { by, descending: rng.bool() };
            let values: Vec<_> = sorted_numbers(&list, order, None).unwrap().map(|it| it.identity()).collect();
            let sort = ListSort::new(&list, order, None).unwrap();
            let split = sort.quantile(rng.usize(1..9));
            let keys: Vec<_> =
                sort.keys(0, Some(split)).chain(sort.keys(split, None)).map(|it| it.identity()).collect();

            let elements = Element::all_of(&list.into_value()).ok().unwrap();
            let mut general = FlatSort::new(elements, order, Ties::ByKey, None, &convert);
            let expected =
                general.take(usize::MAX, &convert).map(|it| (it.key.identity(), it.value.identity())).unzip();
            assert_eq!((keys, values), expected, "seed {seed}");
        }
    }

    #[test]
    fn values_that_tie_with_others_have_no_rank() {
        let values = [Value::number(-0.0), Value::number(f64::NAN), Value::input(b"1"), Value::UNASSIGNED];
        assert!(values.iter().all(|value| rank(value).is_none()));
    }
}
