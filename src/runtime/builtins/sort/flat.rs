//! Sorts elements in a built-in order, by fixed-width keys.
//!
//! Each element gets an [`Entry`]: an integer whose high bits, its *digit*, never order two elements against the
//! order's comparison, and whose low bits are the element's index. Entries are sorted on all cores. Elements whose
//! digits tie are sorted again by another digit where there is one, such as the next bytes of a string, and otherwise
//! by the comparison.

use super::compare::{BuiltinOrder, Criterion, SortKey};
use super::element::Element;
use crate::runtime::vars::definite_array;
use crate::value::{Converter, Value, parallel_sort};
use std::num::NonZero;

const INDEX_BITS: u32 = 38;
/// A digit is a class of two bits, and then this many bytes of text or a number.
const TEXT_BYTES: usize = 11;
const DIGIT_MASK: u128 = u128::MAX >> INDEX_BITS;
/// Up to this many tied elements are compared, which is cheaper than looking for another digit.
const MAX_COMPARED: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Entry(u128);

impl Entry {
    #[inline(always)]
    fn new(digit: u128, index: usize) -> Entry {
        Entry(digit << INDEX_BITS | index as u128)
    }

    #[inline(always)]
    fn digit(self) -> u128 {
        self.0 >> INDEX_BITS
    }

    #[inline(always)]
    fn index(self) -> usize {
        (self.0 & ((1 << INDEX_BITS) - 1)) as usize
    }
}

/// The classes of values, in ascending order.
const NUMBERS: u128 = 0;
const STRINGS: u128 = 1 << (8 * TEXT_BYTES);
const SUBARRAYS: u128 = 2 << (8 * TEXT_BYTES);

/// The two zeros are equal, and NaN comes last.
#[inline(always)]
fn number_digit(number: f64) -> u128 {
    let bits = (number + 0.0).to_bits();
    let ordered = if bits >> 63 == 0 { bits | 1 << 63 } else { !bits };
    NUMBERS | u128::from(if number.is_nan() { u64::MAX } else { ordered })
}

/// The bytes from `offset` on, padded with zeros.
#[inline(always)]
fn text_digit(text: &Value, offset: usize) -> u128 {
    let rest = text.bytes().get(offset..).unwrap_or_default();
    let (mut bytes, len) = ([0; 16], rest.len().min(TEXT_BYTES));
    bytes[16 - TEXT_BYTES..][..len].copy_from_slice(&rest[..len]);
    STRINGS | u128::from_be_bytes(bytes)
}

/// What the digits of some entries were made from.
#[derive(Clone, Copy)]
enum Level {
    /// What the order compares first. For a string, that is its bytes from this offset on.
    Main(usize),
    /// The keys of elements whose values are the same, from this offset on.
    Key(usize),
}

/// Whether elements with the same value need an order among themselves. The result of `asort` has no keys.
#[derive(Clone, Copy, PartialEq)]
pub enum Ties {
    ByKey,
    Invisible,
}

pub struct FlatSort {
    order: BuiltinOrder,
    ties: Ties,
    jobs: Option<NonZero<usize>>,
    elements: Vec<Element>,
    entries: Vec<Entry>,
    /// How many of the entries have been returned.
    taken: usize,
}

impl FlatSort {
    pub fn new(
        elements: Vec<Element>,
        order: BuiltinOrder,
        ties: Ties,
        jobs: Option<NonZero<usize>>,
        convert: &Converter,
    ) -> FlatSort {
        let mut sort = FlatSort { order, ties, jobs, elements, entries: Vec::new(), taken: 0 };
        let entry = |(index, element)| Entry::new(sort.digit(element, Level::Main(0), convert), index);
        sort.entries = sort.elements.iter().enumerate().map(entry).collect();
        sort
    }

    pub fn remaining(&self) -> usize {
        self.entries.len() - self.taken
    }

    /// Returns at least the next `count` elements in order, or all that remain. The others are only partitioned.
    pub fn take(&mut self, count: usize, convert: &Converter) -> impl ExactSizeIterator<Item = Element> {
        let mut entries = std::mem::take(&mut self.entries);
        let start = self.taken;
        self.taken += select_first(&mut entries[start..], count);
        self.sort(&mut entries[start..self.taken], convert);
        self.entries = entries;
        self.entries[start..self.taken].iter().map(|entry| std::mem::take(&mut self.elements[entry.index()]))
    }

    #[inline(always)]
    fn directed(&self, digit: u128) -> u128 {
        if self.order.descending { digit ^ DIGIT_MASK } else { digit }
    }

    #[inline(always)]
    fn digit(&self, Element { key, value }: &Element, level: Level, convert: &Converter) -> u128 {
        let offset = match level {
            Level::Main(offset) => offset,
            // Integer keys ascend in either direction, but their class follows it.
            Level::Key(_) if key.is_index() => {
                return self.directed(NUMBERS) & !(STRINGS - 1) | number_digit(key.raw_number());
            }
            Level::Key(offset) => return self.directed(text_digit(key, offset)),
        };
        // Under IGNORECASE, bytes say nothing about the order.
        let of_text =
            |value: &Value| if convert.ignore_case { STRINGS } else { text_digit(&convert.text(value), offset) };
        self.directed(match self.order.by {
            Criterion::IndexText => of_text(key),
            Criterion::IndexNumber => number_digit(convert.number(key)),
            _ if value.is_array() && definite_array(value).is_some() => SUBARRAYS,
            Criterion::ValueText if value.is_array() => of_text(&Value::EMPTY),
            _ if value.is_array() => number_digit(0.0),
            Criterion::ValueText => of_text(value),
            Criterion::ValueNumber => number_digit(convert.number(value)),
            Criterion::ValueType => convert.numeric(value).map_or_else(|| of_text(value), number_digit),
        })
    }

    /// Sorts entries whose digits are those of `Level::Main(0)`.
    fn sort(&self, entries: &mut [Entry], convert: &Converter) {
        let mut pending = vec![(0..entries.len(), Level::Main(0))];
        while let Some((range, level)) = pending.pop() {
            let mut start = range.start;
            let entries = &mut entries[range];
            parallel_sort(entries, self.jobs);
            for run in entries.chunk_by_mut(|a, b| a.digit() == b.digit()) {
                if run.len() > 1
                    && let Some(next) = self.refine(run, level, convert)
                {
                    pending.push((start..start + run.len(), next));
                }
                start += run.len();
            }
        }
    }

    /// Orders entries that tie at `level`, or else gives them the digits of another level, and returns that.
    #[inline(never)]
    fn refine(&self, run: &mut [Entry], level: Level, convert: &Converter) -> Option<Level> {
        let elements = || run.iter().map(|entry| &self.elements[entry.index()]);
        let is_by_value = !matches!(self.order.by, Criterion::IndexText | Criterion::IndexNumber);
        let first = &self.elements[run[0].index()].value;
        let is_like_first = |Element { value, .. }: &Element| {
            value.kind() == first.kind() && value.same_key(first) && value.annotation().is_none()
        };
        let are_strings = self.directed(run[0].digit()) & !(STRINGS - 1) == STRINGS;
        let has_more = |text: &Value, offset: usize| text.len() > offset + TEXT_BYTES;

        let next = match level {
            Level::Main(_) if is_by_value && elements().all(is_like_first) => match self.ties {
                Ties::Invisible => return None,
                Ties::ByKey => Some(Level::Key(0)),
            },
            Level::Main(offset) if are_strings && !convert.ignore_case => {
                let is_longer = |it: &Element| has_more(if is_by_value { &it.value } else { &it.key }, offset);
                elements().any(is_longer).then_some(Level::Main(offset + TEXT_BYTES))
            }
            Level::Main(_) => None,
            Level::Key(offset) => {
                elements().any(|it| has_more(&it.key, offset)).then_some(Level::Key(offset + TEXT_BYTES))
            }
        };
        let (Some(next), true) = (next, run.len() > MAX_COMPARED) else {
            self.sort_by_comparison(run, convert);
            return None;
        };
        for entry in run {
            *entry = Entry::new(self.digit(&self.elements[entry.index()], next, convert), entry.index());
        }
        Some(next)
    }

    fn sort_by_comparison(&self, run: &mut [Entry], convert: &Converter) {
        let element = |entry: Entry| &self.elements[entry.index()];
        let mut keys: Vec<(SortKey, Entry)> =
            run.iter().map(|&entry| (SortKey::new(element(entry), self.order.by, convert), entry)).collect();
        keys.sort_unstable_by(|a, b| self.order.compare((&a.0, element(a.1)), (&b.0, element(b.1)), convert));
        for (entry, (_, sorted)) in run.iter_mut().zip(keys) {
            *entry = sorted;
        }
    }
}

/// Moves the least `count` entries to the front, with all that tie with one of them. Returns how many those are.
fn select_first(entries: &mut [Entry], count: usize) -> usize {
    if count >= entries.len() {
        return entries.len();
    }
    let last_digit = entries.select_nth_unstable(count).1.digit();
    let mut end = count + 1;
    for at in count + 1..entries.len() {
        if entries[at].digit() == last_digit {
            entries.swap(at, end);
            end += 1;
        }
    }
    end
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::value::{Array, Charset};
    use fastrand::Rng;

    /// Values that often tie, share a long prefix, or are equal without being the same.
    fn random_value(rng: &mut Rng) -> Value {
        const TEXTS: [&str; 10] = ["", "1", "1.0", "-0", "0", " 1", "a", "A", "a\0", "9007199254740993"];
        match rng.u8(..8) {
            0 => Value::number([0.0, -0.0, 1.0, -2.5, f64::NAN, f64::INFINITY, 1e16][rng.usize(..7)]),
            1 => Value::number(rng.i8(..).into()),
            2 => Value::input(TEXTS[rng.usize(..TEXTS.len())].as_bytes()),
            3 => Value::text(TEXTS[rng.usize(..TEXTS.len())].as_bytes()),
            4 => Value::UNASSIGNED,
            _ => Value::input(format!("{}{}", "prefix".repeat(rng.usize(..5)), rng.u8(..12)).as_bytes()),
        }
    }

    #[test]
    fn digits_give_the_order_of_the_comparison() {
        use Criterion::*;
        for seed in 0..400 {
            let rng = &mut Rng::with_seed(seed);
            let mut convert = Converter::new(Charset::Bytes);
            (convert.ignore_case, convert.compares_digits) = (rng.u8(..4) == 0, rng.bool());
            let mut array = Array::default();
            let few_values: Vec<Value> = (0..rng.usize(1..60)).map(|_| random_value(rng)).collect();
            for _ in 0..rng.usize(..300) {
                let value = if rng.u8(..20) == 0 {
                    Array::default().into_value()
                } else {
                    few_values[rng.usize(..few_values.len())].clone()
                };
                array.set(&convert.key(&random_value(rng)), value);
            }
            let array = array.into_value();
            let by = [IndexText, IndexNumber, ValueType, ValueText, ValueNumber][rng.usize(..5)];
            let order = BuiltinOrder { by, descending: rng.bool() };
            let text_of = |element: Element| convert.text(&element.key).bytes().to_vec();

            let mut expected = Element::all_of(&array).ok().unwrap();
            expected.sort_by(|a, b| {
                order.compare((&SortKey::new(a, by, &convert), a), (&SortKey::new(b, by, &convert), b), &convert)
            });
            let mut sort = FlatSort::new(Element::all_of(&array).ok().unwrap(), order, Ties::ByKey, None, &convert);
            let mut keys = Vec::new();
            while sort.remaining() > 0 {
                keys.extend(sort.take(rng.usize(..200), &convert).map(text_of));
            }
            assert_eq!(keys, expected.into_iter().map(text_of).collect::<Vec<_>>(), "seed {seed}");
        }
    }
}
