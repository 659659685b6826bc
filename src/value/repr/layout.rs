//! The memory layout of values and arrays, for JIT code that reads them without a call.
//!
//! Every constant and offset is derived from the Rust definitions, so the two cannot drift apart.

#![allow(unsafe_code)]

use super::buffer::BufferHeader;
use super::value::{self, Array, TextOrigin, Value};
use crate::value::array::dense::DenseVec;
use std::cell::RefCell;
use std::mem::{ManuallyDrop, offset_of};

/// Values and bit masks of a value's second word, whose top byte is its tag.
pub mod tag {
    use super::{TextOrigin, value};

    pub const SHIFT: i64 = value::TAG_SHIFT as i64;
    pub const NUMBER: i64 = value::NUMBER as i64;
    pub const INDEX: i64 = value::INDEX as i64;
    pub const UNASSIGNED: i64 = value::UNASSIGNED as i64;
    /// In an unsigned comparison, every smaller word belongs to a value whose first word is its number.
    pub const UNTYPED: i64 = value::UNTYPED as i64;
    pub const ABSENT: i64 = value::ABSENT as i64;
    /// In a signed comparison, this and every larger word belongs to a short string.
    pub const TEXT: i64 = value::TEXT as i64;
    /// In an unsigned comparison, this and every larger word belongs to a long string. Every reference-counted value
    /// has a negative word.
    pub const LONG: i64 = value::LONG as i64;
    pub const ARRAY: i64 = value::ARRAY as i64;
    pub const ORIGIN: i64 = value::ORIGIN as i64;
    pub const INPUT: i64 = (TextOrigin::Input as i64) << SHIFT;
    /// Masks a long string's offset into its buffer, once the word is shifted right by 32.
    pub const BUFFER_OFFSET: i64 = value::MAX_BUFFER_OFFSET as i64;
}

/// The offset from a buffer's first byte to the length of its known ASCII prefix.
pub const ASCII_PREFIX_OFFSET: i32 = offset_of!(BufferHeader, ascii) as i32 - size_of::<BufferHeader>() as i32;

/// The offsets of an array's fields from the address in an array value's first word.
#[derive(Clone, Copy)]
pub struct ArrayLayout {
    /// The pointer to the elements of the dense vector, which holds those with small integer keys.
    pub elements: i32,
    /// The dense vector's length.
    pub len: i32,
    /// The number of dense elements that are present.
    pub count: i32,
    /// A pointer that is null unless new elements must be logged for `for (k in a)`.
    pub iteration: i32,
}

impl ArrayLayout {
    /// Computes the offsets. `None` if one does not fit in the `i32` that a load instruction takes.
    pub fn compute() -> Option<ArrayLayout> {
        // `RefCell`'s field is private, so `offset_of!` cannot name it. Its offset is the same in every instance.
        let cell = RefCell::new(Array::default());
        let array_offset = cell.as_ptr().addr() - (&raw const cell).addr();
        let offset = |field: usize| i32::try_from(array_offset + field).ok();
        Some(ArrayLayout {
            elements: offset(offset_of!(Array, dense) + DenseVec::<Value>::POINTER_OFFSET)?,
            len: offset(offset_of!(Array, dense) + DenseVec::<Value>::LEN_OFFSET)?,
            count: offset(offset_of!(Array, dense_count))?,
            iteration: offset(offset_of!(Array, iteration))?,
        })
    }
}

/// The two words of a value, as a C function returns them. A second word of zero stands for no value.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct ValueWords {
    pub low: u64,
    pub high: u64,
}

impl ValueWords {
    pub const NONE: ValueWords = ValueWords { low: 0, high: 0 };

    /// The words of `value`, without taking a reference.
    #[inline(always)]
    pub fn of(value: &Value) -> ValueWords {
        ValueWords { low: value.low, high: value.high() }
    }

    /// # Safety
    /// The words must be `NONE`, or those of a value whose reference the caller owns and now gives up.
    #[inline(always)]
    pub unsafe fn into_value(self) -> Option<Value> {
        (self.high != 0).then(|| Value::from_words(self.low, self.high))
    }
}

impl From<Value> for ValueWords {
    #[inline(always)]
    fn from(value: Value) -> ValueWords {
        ValueWords::of(&ManuallyDrop::new(value))
    }
}

impl Array {
    /// Whether the array has elements, and none of them is in the dense vector.
    pub fn is_all_hashed(&self) -> bool {
        self.dense.is_empty() && self.entry_count + self.sparse.len() > 0
    }
}
