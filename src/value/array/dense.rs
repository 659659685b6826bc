//! A vector with a guaranteed layout, for the elements that JIT code indexes directly.
//!
//! Rust does not specify where a `Vec` keeps its pointer and its length. [`DenseVec`] holds a `Vec`'s raw parts in
//! fields of its own, reads as a slice, and becomes a `Vec` again for each operation that changes its length.

#![allow(unsafe_code)]

use std::mem::ManuallyDrop;
use std::ops::{Deref, DerefMut};
use std::ptr::NonNull;

/// Invariant: the fields are the raw parts of a `Vec<T>` that this value owns.
#[repr(C)]
pub struct DenseVec<T> {
    pointer: NonNull<T>,
    len: usize,
    capacity: usize,
}

impl<T> DenseVec<T> {
    /// The offset of the pointer to the first element.
    #[cfg(feature = "native")]
    pub const POINTER_OFFSET: usize = std::mem::offset_of!(Self, pointer);
    /// The offset of the length.
    #[cfg(feature = "native")]
    pub const LEN_OFFSET: usize = std::mem::offset_of!(Self, len);

    /// Runs `change` on the elements as a `Vec`. If it panics, `self` is left empty.
    #[inline(always)]
    pub fn edit(&mut self, change: impl FnOnce(&mut Vec<T>)) {
        let old = ManuallyDrop::new(std::mem::take(self));
        // SAFETY: the fields are the raw parts of a `Vec`, and `old` is never dropped, so the `Vec` is their only
        // owner.
        let mut vector = unsafe { Vec::from_raw_parts(old.pointer.as_ptr(), old.len, old.capacity) };
        change(&mut vector);
        // The placeholder owns no memory.
        std::mem::forget(std::mem::replace(self, DenseVec::from(vector)));
    }
}

impl<T> From<Vec<T>> for DenseVec<T> {
    #[inline(always)]
    fn from(vector: Vec<T>) -> DenseVec<T> {
        let mut vector = ManuallyDrop::new(vector);
        // SAFETY: a `Vec`'s pointer is never null, even without an allocation.
        let pointer = unsafe { NonNull::new_unchecked(vector.as_mut_ptr()) };
        DenseVec { pointer, len: vector.len(), capacity: vector.capacity() }
    }
}

impl<T> Default for DenseVec<T> {
    #[inline(always)]
    fn default() -> DenseVec<T> {
        DenseVec::from(Vec::new())
    }
}

impl<T> Deref for DenseVec<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        // SAFETY: the fields are the raw parts of a `Vec` that `self` owns, so `len` elements are initialised.
        unsafe { std::slice::from_raw_parts(self.pointer.as_ptr(), self.len) }
    }
}

impl<T> DerefMut for DenseVec<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: `self` owns `len` initialised elements at `pointer`, and is borrowed exclusively.
        unsafe { std::slice::from_raw_parts_mut(self.pointer.as_ptr(), self.len) }
    }
}

impl<T> Drop for DenseVec<T> {
    #[inline]
    fn drop(&mut self) {
        // SAFETY: the fields are the raw parts of a `Vec` that `self` owns, and they are not used again.
        drop(unsafe { Vec::from_raw_parts(self.pointer.as_ptr(), self.len, self.capacity) });
    }
}
