//! Orders for arrays: `PROCINFO["sorted_in"]`, `asort` and `asorti`.
//!
//! An array is copied into a list of [`Element`]s and sorted by an [`Order`]. `compare` defines the built-in orders,
//! and a [`FlatSort`] applies one. A user's comparison function needs the VM, which passes it to
//! [`Element::merge_sort`] as a closure. [`Sorting`] holds the checked arguments of `asort` or `asorti` in the
//! meantime, and stores the result.

mod compare;
mod element;
mod flat;
mod numbers;

pub use element::Element;
pub use flat::{FlatSort, Ties};
pub use numbers::ListSort;

use crate::bytecode::{Program, RoutineId, Special};
use crate::runtime::error::{Fallible, fail};
use crate::runtime::vars::{Variables, array_of, contains, definite_array};
use crate::value::{Array, Converter, Value, lossy};
pub use compare::BuiltinOrder;
use compare::Criterion;
use std::num::NonZero;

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

    pub fn ties(&self) -> Ties {
        if self.by == SortBy::Value { Ties::Invisible } else { Ties::ByKey }
    }

    /// Does the whole sort if it is one of plain numbers, and then returns the target's length.
    pub fn try_numbers(&self, source: &Value, jobs: Option<NonZero<usize>>) -> Fallible<Option<usize>> {
        let (SortBy::Value, Order::Builtin(order)) = (self.by, self.order) else { return Ok(None) };
        let Some(values) = numbers::sorted_numbers(&array_of(source)?.borrow(), order, jobs) else { return Ok(None) };
        let count = values.len();
        array_of(self.target)?.borrow_mut().set_list(values);
        Ok(Some(count))
    }

    /// Fills the target, and returns its length.
    pub fn finish(self, elements: impl ExactSizeIterator<Item = Element>, convert: &Converter) -> Fallible<usize> {
        let pick = |element: Element| match self.by {
            SortBy::Key => convert.text(&element.key),
            SortBy::Value if element.value.is_array() => deep_copy(&element.value),
            SortBy::Value => element.value,
        };
        // The target may hold a subarray that is being copied, so it is borrowed only afterwards.
        let values: Vec<Value> = elements.map(pick).collect();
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
