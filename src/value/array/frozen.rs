//! Read access to an array from other threads.
//!
//! A `Value` must stay on its thread, because its reference count is not atomic. A [`FrozenArray`] is a borrow that other
//! threads may probe, because neither it nor a [`FrozenElement`] lets them clone, drop or change a value.

#![allow(unsafe_code)]

use super::key::Key;
use crate::value::{Array, Value};
use std::cell::{Ref, RefCell};

pub struct FrozenArray<'a>(Ref<'a, Array>);

// SAFETY: other threads reach the array only through `get`. The `Ref` keeps its owner from changing it, and is itself
// neither cloned nor dropped by them. A lookup reads the array's tables and the bytes of its keys, and a `FrozenElement`
// reads the words and the bytes of one value. None of that touches a reference count or another `Cell`, and the bytes of a
// string never change while the array holds it.
unsafe impl Sync for FrozenArray<'_> {}

#[derive(Clone, Copy)]
pub struct FrozenElement<'a>(&'a Value);

impl<'a> FrozenArray<'a> {
    pub fn new(array: &'a RefCell<Array>) -> FrozenArray<'a> {
        FrozenArray(array.borrow())
    }

    #[inline(always)]
    pub fn get(&self, key: &Key) -> Option<FrozenElement<'_>> {
        self.0.get(key).map(FrozenElement)
    }
}

impl<'a> FrozenElement<'a> {
    /// The bytes of a string. Any other value has none.
    #[inline(always)]
    pub fn text(self) -> &'a [u8] {
        self.0.bytes()
    }

    /// A number that no other element has, while the array is frozen.
    pub fn identity(self) -> usize {
        std::ptr::from_ref(self.0).addr()
    }

    /// A copy that shares nothing with the element. `None` for a subarray or a number of `-M`.
    #[inline(always)]
    pub fn copy(self) -> Option<Value> {
        if let Some(inline) = self.0.to_uncounted() {
            return Some(inline.into());
        } else if !self.0.is_text() {
            return None;
        }
        let text = Value::copied(self.0.bytes(), self.0.origin());
        Some(match self.0.annotation() {
            Some(annotation) => text.annotated(&[annotation]),
            None => text,
        })
    }
}
