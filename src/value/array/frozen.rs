//! Read access to an array from other threads.
//!
//! A `Value` must stay on its thread, because its reference count is not atomic. A [`FrozenArray`] is a borrow that
//! other threads may probe, because neither it nor a [`FrozenElement`] lets them clone, drop or change a value.

#![allow(unsafe_code)]

use super::key::Key;
use crate::value::{Array, Value};
use std::cell::{Ref, RefCell};
use std::ops::Range;

pub struct FrozenArray<'a>(Ref<'a, Array>);

// SAFETY: other threads reach the array only through its lookups. The `Ref` keeps its owner from changing it, and is
// itself neither cloned nor dropped by them. A lookup reads the array's tables and the bytes of its keys, and a
// `FrozenElement` reads the words and the bytes of one value. None of that touches a reference count or another `Cell`,
// and the bytes of a string never change while the array holds it.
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

    /// Works as `get`, but first tries the entries at and after `position`, which it updates.
    #[inline]
    pub fn get_near(&self, key: &Key, position: &mut usize) -> Option<FrozenElement<'_>> {
        let Key::Other(other) = key else { return self.get(key) };
        let has_key = |at: &usize| self.0.entries.get(*at).is_some_and(|entry| entry.0.same_key(other));
        let near = [*position + 1, *position].into_iter().find(has_key);
        *position = near.or_else(|| self.0.position(other, self.0.hash_other(other)))?;
        Some(FrozenElement(&self.0.entries[*position].1))
    }

    /// About how many keys are not integers.
    pub fn text_key_count(&self) -> usize {
        self.0.entries.len()
    }

    /// What `prefetch` takes for a key. `None` for an integer, which needs no prefetching.
    #[inline]
    pub fn hash_of(&self, key: &Key) -> Option<u64> {
        if let Key::Other(other) = key { Some(self.0.hash_other(other)) } else { None }
    }

    /// Starts to load what lookups with these hashes will read. There must be at most `PREFETCH_BATCH`.
    pub fn prefetch(&self, hashes: &[u64]) {
        self.0.prefetch(hashes);
    }
}

/// Scalars that other threads may copy.
#[derive(Clone, Copy)]
pub struct FrozenList<'a>(&'a [Value]);

// SAFETY: other threads reach the values only through `FrozenElement::copy`, which reads their words and bytes, and
// touches no reference count or other `Cell`. The borrow keeps the values alive and unchanged.
unsafe impl Sync for FrozenList<'_> {}

impl<'a> FrozenList<'a> {
    pub fn new(values: &'a [Value]) -> FrozenList<'a> {
        FrozenList(values)
    }

    pub fn len(self) -> usize {
        self.0.len()
    }

    pub fn copies(self, range: Range<usize>) -> FrozenCopies<'a> {
        FrozenCopies(self.0[range].iter())
    }
}

/// Yields copies of some values of a [`FrozenList`], for the calling thread.
pub struct FrozenCopies<'a>(std::slice::Iter<'a, Value>);

impl Iterator for FrozenCopies<'_> {
    type Item = Value;

    #[inline]
    fn next(&mut self) -> Option<Value> {
        FrozenElement(self.0.next()?).copy()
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
