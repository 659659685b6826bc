//! Deep copies of values, which can be sent to another thread.
//!
//! A [`Value`] has a reference count that is not atomic, so two threads must never share one. A [`SendValue`] owns its
//! data instead. The snapshot carries variables to the workers in this form, and chunk results carry them back. The
//! receiving thread builds a new `Value` from it.

use crate::value::{Array, ArrayTypeState, JsonShape, Key, Kind, TextOrigin, UncountedValue, Value};

/// The most levels of arrays that are copied. Copying recurses, so this bounds its use of the stack.
const MAX_DEPTH: usize = 32;
/// The size of a copy is measured in array elements. An empty array takes the memory of about this many.
const ELEMENTS_PER_ARRAY: usize = 32;
/// This many bytes of text take the memory of about one array element.
pub const TEXT_BYTES_PER_ELEMENT: usize = 64;

pub enum SendValue {
    /// A value that owns no heap memory, such as a number or a short string.
    Inline(UncountedValue),
    /// A string on the heap.
    Text(Box<[u8]>, TextOrigin),
    /// A string and its annotation, as for a stored row.
    Annotated(Box<(SendValue, Box<[u8]>)>),
    /// An array's keys and values in iteration order, and the properties that its elements do not determine.
    Array {
        elements: Box<[(Self, Self)]>,
        began_with_text: bool,
        type_state: ArrayTypeState,
        json_shape: Option<Box<JsonShape>>,
    },
}

impl SendValue {
    /// Copies a value, and subtracts its size in array elements from `budget`. `None` if it exceeds the budget or is
    /// nested too deeply.
    pub fn new(value: &Value, budget: &mut usize) -> Option<Self> {
        Self::copy_at_depth(value, budget, 0)
    }

    /// Copies a value of any size. `None` if it is nested too deeply.
    pub fn without_budget(value: &Value) -> Option<Self> {
        let mut budget = usize::MAX;
        Self::new(value, &mut budget)
    }

    /// Whether [`Self::without_budget`] would copy the value.
    pub fn is_shallow_enough(value: &Value) -> bool {
        fn fits(value: &Value, depth: usize) -> bool {
            let Some(array) = value.as_array() else { return true };
            depth < MAX_DEPTH && array.borrow().values().all(|element| fits(element, depth + 1))
        }
        fits(value, 0)
    }

    fn copy_at_depth(value: &Value, budget: &mut usize, depth: usize) -> Option<Self> {
        let Some(array) = value.as_array() else {
            *budget = budget.checked_sub(value.len() / TEXT_BYTES_PER_ELEMENT)?;
            return Some(Self::scalar(value));
        };
        if depth >= MAX_DEPTH {
            return None;
        }
        let array = array.borrow();
        *budget = budget.checked_sub(array.len() + ELEMENTS_PER_ARRAY)?;
        let mut elements = Vec::with_capacity(array.len());
        for (key, element) in array.iter() {
            elements.push((Self::key(&key), Self::copy_at_depth(element, budget, depth + 1)?));
        }
        Some(Self::Array {
            elements: elements.into(),
            began_with_text: array.began_with_text,
            type_state: array.type_state,
            json_shape: array.json_shape.clone(),
        })
    }

    /// Copies a value that is not an array.
    #[inline]
    pub fn scalar(value: &Value) -> Self {
        if let Some(plain) = value.to_uncounted() {
            return Self::Inline(plain);
        }
        match value.kind() {
            Kind::Text(origin) if let Some(annotation) = value.annotation() => {
                Self::Annotated(Box::new((Self::Text(value.bytes().into(), origin), annotation.into())))
            }
            Kind::Text(origin) => Self::Text(value.bytes().into(), origin),
            Kind::Big => unreachable!("a program under -M does not run on threads"),
            Kind::Array => unreachable!("an array is not a scalar"),
            Kind::Number | Kind::Parsed | Kind::Boolean | Kind::Index | Kind::Unassigned | Kind::Untyped => {
                unreachable!("such a value owns no memory")
            }
        }
    }

    /// Copies an array's key. [`Self::to_key`] is the inverse.
    pub fn key(key: &Key) -> Self {
        match key {
            Key::Integer(integer) => Self::scalar(&Value::count(*integer)),
            Key::Other(other) => Self::scalar(other),
        }
    }

    pub fn to_key(&self) -> Key {
        let value = self.to_value();
        if value.is_text() || value.raw_number() < 0.0 {
            Key::Other(value)
        } else {
            Key::Integer(value.raw_number() as usize)
        }
    }

    pub fn is_array(&self) -> bool {
        matches!(self, Self::Array { .. })
    }

    /// Builds a value for the calling thread. Only the case that needs no allocation is inlined.
    #[inline(always)]
    pub fn to_value(&self) -> Value {
        if let Self::Inline(plain) = self { Value::from(*plain) } else { self.to_heap_value() }
    }

    fn to_heap_value(&self) -> Value {
        match self {
            Self::Inline(plain) => Value::from(*plain),
            Self::Annotated(parts) => parts.0.to_value().annotated(&[&parts.1]),
            Self::Text(bytes, origin) => Value::copied(bytes, *origin),
            Self::Array { elements, began_with_text, type_state, json_shape } => {
                let mut array = Array::default();
                for (key, value) in elements {
                    array.set(&key.to_key(), value.to_value());
                }
                array.began_with_text = *began_with_text;
                array.type_state = *type_state;
                array.json_shape.clone_from(json_shape);
                array.into_value()
            }
        }
    }
}
