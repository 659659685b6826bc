//! Orders for arrays: `PROCINFO["sorted_in"]`, `asort` and `asorti`.
//!
//! An array is copied into a list of [`Element`]s and sorted by an [`Order`]. A [`BuiltinOrder`] is applied here. A
//! user's comparison function needs the VM, which passes it to [`Element::merge_sort`] as a closure. [`Sorting`] holds
//! the checked arguments of `asort` or `asorti` in the meantime, and stores the result.

use crate::bytecode::{Program, RoutineId, Special};
use crate::runtime::error::{Fallible, fail};
use crate::runtime::vars::{Variables, array_of, contains, definite_array};
use crate::value::{Array, Converter, Kind, Value, lossy};
use std::cmp::Ordering;

#[derive(Clone, Copy, PartialEq)]
enum Criterion {
    IndexText,
    IndexNumber,
    ValueType,
    ValueText,
    ValueNumber,
}

#[derive(Clone, Copy, PartialEq)]
pub struct BuiltinOrder {
    by: Criterion,
    descending: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Order {
    Unsorted,
    Builtin(BuiltinOrder),
    Function(RoutineId),
}

/// What a call sorts: values for `asort`, and keys for `asorti`.
#[derive(Clone, Copy, PartialEq)]
pub enum SortBy {
    Value,
    Key,
}

pub struct Element {
    /// The key, as `for (k in a)` would assign it.
    key: Value,
    value: Value,
}

/// What a built-in order compares, computed once for each element. The fields are compared in this order.
struct SortKey {
    /// 0 for unset values and numbers, 1 for strings under `@val_type`, and 2 for subarrays.
    class: u8,
    number: f64,
    /// The exact value, if `number` only approximates it: under `-M`, or for a long integer.
    exact: Option<Value>,
    text: Value,
    /// Under `@val_num`, the value as a string, which orders equal numbers.
    tie_breaker: Value,
    element: Element,
}

impl SortKey {
    fn new(element: Element, by: Criterion, convert: &Converter) -> SortKey {
        let Element { key, value } = &element;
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
        SortKey { class, number, exact, text, tie_breaker, element }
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

impl Order {
    fn named(name: &Value, program: &Program) -> Fallible<Order> {
        let text = lossy(name.bytes());
        if text.is_empty() || text == "@unsorted" {
            return Ok(Order::Unsorted);
        }
        let builtin = |by, direction| match direction {
            "asc" | "desc" => Some(Order::Builtin(BuiltinOrder { by, descending: direction == "desc" })),
            _ => None,
        };
        let order = match text.rsplit_once('_') {
            Some(("@ind_str", direction)) => builtin(Criterion::IndexText, direction),
            Some(("@ind_num", direction)) => builtin(Criterion::IndexNumber, direction),
            Some(("@val_type", direction)) => builtin(Criterion::ValueType, direction),
            Some(("@val_str", direction)) => builtin(Criterion::ValueText, direction),
            Some(("@val_num", direction)) => builtin(Criterion::ValueNumber, direction),
            _ => program.function(&text).map(Order::Function),
        };
        match order {
            Some(order) => Ok(order),
            None => fail(format!("{text:?} is neither an order like \"@ind_str_asc\" nor a function to sort by")),
        }
    }

    /// The order of `for (k in a)`.
    #[inline]
    pub fn of_loops(variables: &Variables, convert: &Converter) -> Fallible<Order> {
        if !variables.special(Special::Procinfo).is_array() {
            return Ok(Order::Unsorted);
        }
        match variables.procinfo_element(&[b"sorted_in"], convert) {
            Some(name) => Order::named(&name, variables.program()),
            None => Ok(Order::Unsorted),
        }
    }
}

impl BuiltinOrder {
    pub fn sort(self, elements: Vec<Element>, convert: &Converter) -> Vec<Element> {
        let mut keys: Vec<SortKey> =
            elements.into_iter().map(|element| SortKey::new(element, self.by, convert)).collect();
        keys.sort_unstable_by(|a, b| {
            self.directed(a.compare(b, convert)).then_with(|| self.break_tie(&a.element.key, &b.element.key, convert))
        });
        keys.into_iter().map(|key| key.element).collect()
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

impl Element {
    pub fn all_of(array: &Value) -> Fallible<Vec<Element>> {
        let array = array_of(array)?.borrow();
        Ok(array.iter().map(|(key, value)| Element { key: array.loop_value(key), value: value.clone() }).collect())
    }

    pub fn into_key(self) -> Value {
        self.key
    }

    /// Sorts by a user's function. The standard library's sorts do not fit: they cannot return the function's errors,
    /// and may panic if it is not a total order.
    pub fn merge_sort(
        mut elements: Vec<Element>,
        compare: &mut impl FnMut(&[Value]) -> Fallible<f64>,
    ) -> Fallible<Vec<Element>> {
        if elements.len() < 2 {
            return Ok(elements);
        }
        let mut merged = Vec::with_capacity(elements.len());
        let back = elements.split_off(elements.len() / 2);
        let mut front = Element::merge_sort(elements, compare)?.into_iter().peekable();
        let mut back = Element::merge_sort(back, compare)?.into_iter().peekable();
        while let (Some(a), Some(b)) = (front.peek(), back.peek()) {
            let result = compare(&[a.key.clone(), a.value.clone(), b.key.clone(), b.value.clone()])?;
            merged.extend(if result > 0.0 { back.next() } else { front.next() });
        }
        merged.extend(front.chain(back));
        Ok(merged)
    }
}

/// A call of `asort` or `asorti`, whose elements the VM puts in order.
pub struct Sorting<'v> {
    pub order: Order,
    by: SortBy,
    target: &'v Value,
}

impl<'v> Sorting<'v> {
    pub fn new(by: SortBy, arguments: &'v [Value], program: &Program, convert: &Converter) -> Fallible<Sorting<'v>> {
        let source = &arguments[0];
        let target = arguments.get(1).unwrap_or(source);
        if contains(source, target) != contains(target, source) {
            return fail("cannot sort an array into its own subarray, or into the array that holds it");
        }
        let default = BuiltinOrder {
            by: if by == SortBy::Key { Criterion::IndexText } else { Criterion::ValueType },
            descending: false,
        };
        let order = match arguments.get(2).map(|name| convert.text(name)) {
            Some(name) if name.len() > 0 => Order::named(&name, program)?,
            _ => Order::Builtin(default),
        };
        Ok(Sorting { order, by, target })
    }

    /// Fills the target, and returns its length.
    pub fn finish(self, elements: Vec<Element>, convert: &Converter) -> Fallible<usize> {
        let pick = |element: Element| match self.by {
            SortBy::Key => convert.text(&element.key),
            SortBy::Value => deep_copy(&element.value),
        };
        let values: Vec<Value> = elements.into_iter().map(pick).collect();
        let count = values.len();
        array_of(self.target)?.borrow_mut().set_list(values.into_iter());
        Ok(count)
    }
}

/// Copies a value and all its subarrays. A work list replaces recursion, because arrays can be nested to any depth.
fn deep_copy(value: &Value) -> Value {
    let mut pending = Vec::new();
    // Copies a scalar. For an array, returns an empty one and queues it to be filled.
    let start_copy = |value: &Value, pending: &mut Vec<(Value, Value)>| match definite_array(value) {
        Some(_) => pending.push_mut((value.clone(), Array::default().into_value())).1.clone(),
        None if value.is_array() => Value::UNTYPED,
        None => value.clone(),
    };
    let copy = start_copy(value, &mut pending);
    while let Some((from, to)) = pending.pop() {
        let Some((from, to)) = from.as_array().zip(to.as_array()) else { continue };
        for (key, value) in from.borrow().iter() {
            to.borrow_mut().set(&key, start_copy(value, &mut pending));
        }
    }
    copy
}
