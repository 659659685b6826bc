//! Orders for arrays: `PROCINFO["sorted_in"]`, `asort` and `asorti`.

use crate::bytecode::{Program, RoutineId, Special};
use crate::runtime::error::{Fallible, fail};
use crate::runtime::vars::{Variables, array_of, contains, definite_array};
use crate::value::{Array, Converter, Key, Value, lossy};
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
pub struct BuiltinOrder {
    by: By,
    descending: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Order {
    Unsorted,
    Builtin(BuiltinOrder),
    Function(RoutineId),
}

/// Which of `asort` and `asorti`.
#[derive(Clone, Copy, PartialEq)]
pub enum SortBy {
    Value,
    Key,
}

pub struct Element {
    /// As `for (k in a)` gives it.
    key: Value,
    value: Value,
}

/// What a built-in order compares, worked out once for each element.
struct Rank {
    /// Unset values and numbers, then strings, then subarrays.
    class: u8,
    number: f64,
    /// Under `-M`, what that number was taken from.
    precise: Option<Value>,
    text: Value,
    /// Decides between equal numbers.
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
        let source = if by == By::IndexNumber { key } else { value };
        let is_numeric = class == 0 && !matches!(by, By::IndexText | By::ValueText) && !source.is_array();
        let precise = convert.precision().filter(|_| is_numeric).map(|_| source.clone());
        Rank { class, number, precise, text, spelling, element }
    }

    /// Under `-M`, two numbers may differ beyond what `number` shows.
    fn compare_precisely(&self, other: &Rank, convert: &Converter) -> Ordering {
        match (&self.precise, &other.precise) {
            (Some(a), Some(b)) => convert.compare_big(a, b).unwrap_or(Ordering::Equal),
            _ => Ordering::Equal,
        }
    }

    fn compare(&self, other: &Rank, convert: &Converter) -> Ordering {
        let (a, b) = (&self.element, &other.element);
        let nan_last = || self.number.is_nan().cmp(&other.number.is_nan());
        let bytes = |a: &Value, b: &Value| convert.text(a).bytes().cmp(convert.text(b).bytes());
        (self.class.cmp(&other.class))
            .then_with(|| self.number.partial_cmp(&other.number).unwrap_or_else(nan_last))
            .then_with(|| self.compare_precisely(other, convert))
            .then_with(|| convert.compare_text(&self.text, &other.text))
            .then_with(|| convert.compare_text(&self.spelling, &other.spelling))
            .then_with(|| bytes(&a.key, &b.key))
    }
}

impl Order {
    fn named(name: &Value, program: &Program) -> Fallible<Order> {
        let text = lossy(name.bytes());
        let builtin = |by, direction| match direction {
            "asc" | "desc" => Some(Order::Builtin(BuiltinOrder { by, descending: direction == "desc" })),
            _ => None,
        };
        let order = match text.rsplit_once('_') {
            _ if text.is_empty() || text == "@unsorted" => Some(Order::Unsorted),
            Some(("@ind_str", direction)) => builtin(By::IndexText, direction),
            Some(("@ind_num", direction)) => builtin(By::IndexNumber, direction),
            Some(("@val_type", direction)) => builtin(By::ValueType, direction),
            Some(("@val_str", direction)) => builtin(By::ValueText, direction),
            Some(("@val_num", direction)) => builtin(By::ValueNumber, direction),
            _ => program.function(&text).map(Order::Function),
        };
        let unknown = || fail(format!("{text:?} is neither an order like \"@ind_str_asc\" nor a function to sort by"));
        order.map_or_else(unknown, Ok)
    }

    /// The order of `for (k in a)`.
    #[inline]
    pub fn of_loops(variables: &Variables, convert: &Converter) -> Fallible<Order> {
        if !variables.special(Special::Procinfo).is_array() {
            return Ok(Order::Unsorted);
        }
        let name = variables.process_setting(&[b"sorted_in"], convert);
        name.map_or(Ok(Order::Unsorted), |name| Order::named(&name, variables.program()))
    }
}

impl BuiltinOrder {
    pub fn sort(self, elements: Vec<Element>, convert: &Converter) -> Vec<Element> {
        let mut ranks: Vec<Rank> = elements.into_iter().map(|element| Rank::new(element, self.by, convert)).collect();
        ranks.sort_unstable_by(|a, b| if self.descending { b.compare(a, convert) } else { a.compare(b, convert) });
        ranks.into_iter().map(|rank| rank.element).collect()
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

    /// Sorts by a user's function. The standard sorts may panic when a comparison is inconsistent, and that function
    /// can be, or can fail.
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
        let default =
            BuiltinOrder { by: if by == SortBy::Key { By::IndexText } else { By::ValueType }, descending: false };
        let name = arguments.get(2).map(|name| convert.text(name)).filter(|name| name.len() > 0);
        let order = name.map_or(Ok(Order::Builtin(default)), |name| Order::named(&name, program))?;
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
