//! The definition of the built-in orders, such as `@val_num_asc`, as a comparison of two elements.

use super::element::Element;
use crate::runtime::vars::definite_array;
use crate::value::{Converter, Kind, Value};
use std::cmp::Ordering;

#[derive(Clone, Copy, PartialEq)]
pub enum Criterion {
    IndexText,
    IndexNumber,
    ValueType,
    ValueText,
    ValueNumber,
}

#[derive(Clone, Copy, PartialEq)]
pub struct BuiltinOrder {
    pub(super) by: Criterion,
    pub(super) descending: bool,
}

/// What a built-in order compares, computed once for each element. The fields are compared in this order.
pub struct SortKey {
    /// 0 for unset values and numbers, 1 for strings under `@val_type`, and 2 for subarrays.
    class: u8,
    number: f64,
    /// The exact value, if `number` only approximates it: under `-M`, or for a long integer.
    exact: Option<Value>,
    text: Value,
    /// Under `@val_num`, the value as a string, which orders equal numbers.
    tie_breaker: Value,
}

impl SortKey {
    pub fn new(element: &Element, by: Criterion, convert: &Converter) -> SortKey {
        let Element { key, value } = element;
        let (class, number, text) = match by {
            Criterion::IndexText => (0, 0.0, convert.text(key)),
            Criterion::IndexNumber => (0, convert.number(key), Value::EMPTY),
            _ if definite_array(value).is_some() => (2, 0.0, Value::EMPTY),
            _ if value.is_array() => (0, 0.0, Value::EMPTY),
            Criterion::ValueText => (0, 0.0, convert.text(value)),
            Criterion::ValueNumber => (0, convert.number(value), Value::EMPTY),
            Criterion::ValueType => match convert.numeric(value) {
                Some(number) => (0, number, Value::EMPTY),
                None => (1, 0.0, value.clone()),
            },
        };
        let tie_breaker =
            if by == Criterion::ValueNumber && !value.is_array() { convert.text(value) } else { Value::EMPTY };
        let source = if by == Criterion::IndexNumber { key } else { value };
        let is_numeric = class == 0 && !matches!(by, Criterion::IndexText | Criterion::ValueText) && !source.is_array();
        let may_be_inexact = convert.precision().is_some() || convert.may_differ_in_digits(number);
        let exact = if is_numeric && may_be_inexact { Some(source.clone()) } else { None };
        SortKey { class, number, exact, text, tie_breaker }
    }

    /// Two numbers of `-M`, or two long integers, may differ beyond what `number` shows.
    fn compare_exactly(&self, other: &SortKey, convert: &Converter) -> Ordering {
        match (&self.exact, &other.exact) {
            (Some(a), Some(b)) if convert.precision().is_some() => convert.compare_big(a, b).unwrap_or(Ordering::Equal),
            (Some(a), Some(b)) => Converter::order_by_digits(a, b),
            _ => Ordering::Equal,
        }
    }

    /// The ascending order, in which different keys may tie.
    fn compare(&self, other: &SortKey, convert: &Converter) -> Ordering {
        let nan_last = || self.number.is_nan().cmp(&other.number.is_nan());
        (self.class.cmp(&other.class))
            .then_with(|| self.number.partial_cmp(&other.number).unwrap_or_else(nan_last))
            .then_with(|| self.compare_exactly(other, convert))
            .then_with(|| convert.compare_text(&self.text, &other.text))
            .then_with(|| convert.compare_text(&self.tie_breaker, &other.tie_breaker))
    }
}

impl BuiltinOrder {
    /// Compares two elements, each with its sort key. Different elements never tie.
    pub(super) fn compare(self, a: (&SortKey, &Element), b: (&SortKey, &Element), convert: &Converter) -> Ordering {
        self.directed(a.0.compare(b.0, convert)).then_with(|| self.break_tie(&a.1.key, &b.1.key, convert))
    }

    fn directed(self, ascending: Ordering) -> Ordering {
        if self.descending { ascending.reverse() } else { ascending }
    }

    /// Orders two elements that tie, by their keys. As in gawk, equal values leave integer keys ascending whatever the
    /// direction, and before other keys. In an array whose first key was not an integer, all keys are text.
    fn break_tie(self, a: &Value, b: &Value, convert: &Converter) -> Ordering {
        let is_by_value = !matches!(self.by, Criterion::IndexText | Criterion::IndexNumber);
        let is_integer = |key: &Value| is_by_value && key.kind() == Kind::Index;
        match (is_integer(a), is_integer(b)) {
            (true, true) => a.raw_number().total_cmp(&b.raw_number()),
            (false, false) => self.directed(convert.text(a).bytes().cmp(convert.text(b).bytes())),
            (a_is_integer, b_is_integer) => self.directed(b_is_integer.cmp(&a_is_integer)),
        }
    }
}
