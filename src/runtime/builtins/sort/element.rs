//! A copy of one element of an array that is being sorted, and the sort by a user's function.

use crate::runtime::error::Fallible;
use crate::runtime::vars::array_of;
use crate::value::Value;

#[derive(Default)]
pub struct Element {
    /// The key, as `for (k in a)` would assign it.
    pub(super) key: Value,
    pub(super) value: Value,
}

impl Element {
    pub fn all_of(array: &Value) -> Fallible<Vec<Element>> {
        let array = array_of(array)?.borrow();
        let mut elements = Vec::with_capacity(array.len());
        elements.extend(array.iter().map(|(key, value)| Element { key: array.loop_value(key), value: value.clone() }));
        Ok(elements)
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
