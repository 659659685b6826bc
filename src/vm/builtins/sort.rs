//! Orders for arrays: `PROCINFO["sorted_in"]`, `asort` and `asorti`.

use super::matching::contains;
use crate::bytecode::FunctionId;
use crate::value::{Array, Converter, Key, Value, lossy};
use crate::vm::places::{array_of, definite_array};
use crate::vm::stop::fail;
use crate::vm::{Fallible, Vm};
use std::cmp::Ordering;

#[derive(Clone, Copy, PartialEq)]
enum By {
    IndexText,
    IndexNumber,
    ValueType,
    ValueText,
    ValueNumber,
}

#[derive(Clone, Copy, PartialEq)]
enum Order {
    Unsorted,
    Builtin { by: By, descending: bool },
    Function(FunctionId),
}

struct Element {
    /// As `for (k in a)` gives it.
    key: Value,
    value: Value,
}

/// What a built-in order compares, worked out once for each element.
struct Rank {
    /// Unset values and numbers, then strings, then subarrays.
    class: u8,
    number: f64,
    text: Value,
    /// Decides between equal numbers, byte by byte.
    spelling: Value,
    element: Element,
}

impl Rank {
    fn new(element: Element, by: By, convert: &Converter) -> Rank {
        let Element { key, value } = &element;
        let (class, number, text) = match by {
            By::IndexText => (0, 0.0, convert.text(key)),
            By::IndexNumber => (0, convert.number(key), Value::EMPTY),
            _ if definite_array(value).is_some() => (2, 0.0, Value::EMPTY),
            _ if value.is_array() => (0, 0.0, Value::EMPTY),
            By::ValueText => (0, 0.0, convert.text(value)),
            By::ValueNumber => (0, convert.number(value), Value::EMPTY),
            By::ValueType => {
                convert.numeric(value).map_or_else(|| (1, 0.0, value.clone()), |number| (0, number, Value::EMPTY))
            }
        };
        let spelling = if by == By::ValueNumber && !value.is_array() { convert.text(value) } else { Value::EMPTY };
        Rank { class, number, text, spelling, element }
    }

    fn compare(&self, other: &Rank, convert: &Converter) -> Ordering {
        let (a, b) = (&self.element, &other.element);
        let nan_last = || self.number.is_nan().cmp(&other.number.is_nan());
        let bytes = |a: &Value, b: &Value| convert.text(a).bytes().cmp(convert.text(b).bytes());
        (self.class.cmp(&other.class))
            .then_with(|| self.number.partial_cmp(&other.number).unwrap_or_else(nan_last))
            .then_with(|| convert.compare_text(&self.text, &other.text))
            .then_with(|| self.spelling.bytes().cmp(other.spelling.bytes()))
            .then_with(|| bytes(&a.key, &b.key))
    }
}

impl Vm<'_> {
    fn order(&self, name: &Value) -> Fallible<Order> {
        let text = lossy(name.bytes());
        let builtin = |by, direction| match direction {
            "asc" | "desc" => Some(Order::Builtin { by, descending: direction == "desc" }),
            _ => None,
        };
        let order = match text.rsplit_once('_') {
            _ if text.is_empty() || text == "@unsorted" => Some(Order::Unsorted),
            Some(("@ind_str", direction)) => builtin(By::IndexText, direction),
            Some(("@ind_num", direction)) => builtin(By::IndexNumber, direction),
            Some(("@val_type", direction)) => builtin(By::ValueType, direction),
            Some(("@val_str", direction)) => builtin(By::ValueText, direction),
            Some(("@val_num", direction)) => builtin(By::ValueNumber, direction),
            _ => self.function_named(name).map(|(function, _)| Order::Function(function)),
        };
        order.map_or_else(
            || fail(format!("{text:?} is neither an order like \"@ind_str_asc\" nor a function to sort by")),
            Ok,
        )
    }

    fn sorted(&mut self, array: &Value, order: Order) -> Fallible<Vec<Element>> {
        let array = array_of(array)?.borrow();
        let elements: Vec<Element> =
            array.iter().map(|(key, value)| Element { key: array.loop_value(key), value: value.clone() }).collect();
        drop(array);
        match order {
            Order::Unsorted => Ok(elements),
            Order::Function(function) => self.merge_sort(elements, function),
            Order::Builtin { by, descending } => {
                let mut ranks: Vec<Rank> =
                    elements.into_iter().map(|element| Rank::new(element, by, &self.convert)).collect();
                ranks.sort_unstable_by(|a, b| {
                    if descending { b.compare(a, &self.convert) } else { a.compare(b, &self.convert) }
                });
                Ok(ranks.into_iter().map(|rank| rank.element).collect())
            }
        }
    }

    /// The standard sorts may panic when a comparison is inconsistent, and a user's function can be, or can fail.
    fn merge_sort(&mut self, mut elements: Vec<Element>, function: FunctionId) -> Fallible<Vec<Element>> {
        if elements.len() < 2 {
            return Ok(elements);
        }
        let (mut merged, back) = (Vec::with_capacity(elements.len()), elements.split_off(elements.len() / 2));
        let mut front = self.merge_sort(elements, function)?.into_iter().peekable();
        let mut back = self.merge_sort(back, function)?.into_iter().peekable();
        while let (Some(a), Some(b)) = (front.peek(), back.peek()) {
            let result = self.run(function, &[a.key.clone(), a.value.clone(), b.key.clone(), b.value.clone()])?;
            merged.extend(if self.convert.number(&result) > 0.0 { back.next() } else { front.next() });
        }
        merged.extend(front.chain(back));
        Ok(merged)
    }

    /// The keys for `for (k in a)` to visit.
    pub(in crate::vm) fn loop_keys(&mut self, array: &Value) -> Fallible<Vec<Value>> {
        match self.process_setting(&[b"sorted_in"]).map_or(Ok(Order::Unsorted), |name| self.order(&name))? {
            Order::Unsorted => {
                let array = array_of(array)?.borrow();
                let mut keys = Vec::with_capacity(array.len());
                keys.extend(array.iter().map(|(key, _)| array.loop_value(key)));
                Ok(keys)
            }
            order => Ok(self.sorted(array, order)?.into_iter().map(|element| element.key).collect()),
        }
    }

    /// `asort`, or with `keys`, `asorti`.
    pub(super) fn asort(&mut self, keys: bool, arguments: &[Value]) -> Fallible<usize> {
        let (source, target) = (&arguments[0], arguments.get(1).unwrap_or(&arguments[0]));
        if contains(source, target) != contains(target, source) {
            return fail("cannot sort an array into its own subarray, or into the array that holds it");
        }
        let default = Order::Builtin { by: if keys { By::IndexText } else { By::ValueType }, descending: false };
        let name = arguments.get(2).map(|name| self.convert.text(name)).filter(|name| name.len() > 0);
        let elements = self.sorted(source, name.map_or(Ok(default), |name| self.order(&name))?)?;
        let pick = |element: Element| if keys { self.convert.text(&element.key) } else { deep_copy(&element.value) };
        let values: Vec<Value> = elements.into_iter().map(pick).collect();
        let count = values.len();
        array_of(target)?.borrow_mut().set_list(values.into_iter());
        Ok(count)
    }
}

/// A value that shares no array with the original.
fn deep_copy(value: &Value) -> Value {
    let mut pending = Vec::new();
    let shell = |value: &Value, pending: &mut Vec<(Value, Value)>| match definite_array(value) {
        Some(_) => pending.push_mut((value.clone(), Array::default().into_value())).1.clone(),
        None if value.is_array() => Value::UNTYPED,
        None => value.clone(),
    };
    let copy = shell(value, &mut pending);
    while let Some((from, to)) = pending.pop() {
        let Some((from, to)) = from.as_array().zip(to.as_array()) else { continue };
        from.borrow().iter().for_each(|(key, value): (Key, _)| to.borrow_mut().set(&key, shell(value, &mut pending)));
    }
    copy
}
