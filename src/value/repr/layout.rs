//! Where the parts of values and arrays lie in memory, for machine code that reads them itself.

use super::value::{self, Array, Header, Origin, Value};
use crate::value::array::dense::DenseVec;
use std::cell::RefCell;
use std::mem::{ManuallyDrop, offset_of};

/// Second words, and bits of them. The module's opening explains the tags.
pub mod tag {
    use super::{Origin, value};

    pub const SHIFT: i64 = value::TAG_SHIFT as i64;
    pub const NUMBER: i64 = value::NUMBER as i64;
    pub const INDEX: i64 = value::INDEX as i64;
    pub const UNASSIGNED: i64 = value::UNASSIGNED as i64;
    /// Unsigned, every word below this belongs to a value whose first word is its number.
    pub const UNTYPED: i64 = value::UNTYPED as i64;
    pub const ABSENT: i64 = value::ABSENT as i64;
    /// Signed, every word from this on belongs to a short string.
    pub const TEXT: i64 = value::TEXT as i64;
    /// Unsigned, every word from this on belongs to a long string. All counted values have negative words.
    pub const LONG: i64 = value::LONG as i64;
    pub const ARRAY: i64 = value::ARRAY as i64;
    pub const ORIGIN: i64 = value::ORIGIN as i64;
    pub const INPUT: i64 = (Origin::Input as i64) << SHIFT;
    pub const DISTANCE: i64 = value::MAX_DISTANCE as i64;
}

/// From the first byte of a buffer to the count of its bytes that are known to be ASCII.
pub const ASCII_COUNT: i32 = offset_of!(Header, ascii) as i32 - size_of::<Header>() as i32;

/// Offsets from the address that is an array value's first word.
#[derive(Clone, Copy)]
pub struct ArrayLayout {
    /// The address of the vector of dense elements, and its length.
    pub elements: i32,
    pub len: i32,
    /// How many of them are present.
    pub count: i32,
    /// A word that is zero while no loop needs to hear of new elements.
    pub walks: i32,
}

impl ArrayLayout {
    /// Computes the offsets. `None` if one does not fit in the `i32` that a load instruction takes.
    pub fn probe() -> Option<ArrayLayout> {
        // `RefCell`'s field is private, so `offset_of!` cannot name it. Its offset is the same in every instance.
        let cell = RefCell::new(Array::default());
        let array_offset = cell.as_ptr().addr() - (&raw const cell).addr();
        let offset = |field: usize| i32::try_from(array_offset + field).ok();
        Some(ArrayLayout {
            elements: offset(offset_of!(Array, dense) + DenseVec::<Value>::POINTER_OFFSET)?,
            len: offset(offset_of!(Array, dense) + DenseVec::<Value>::LEN_OFFSET)?,
            count: offset(offset_of!(Array, dense_count))?,
            walks: offset(offset_of!(Array, walks))?,
        })
    }
}

/// The two words of a value, as a C function returns them. A second word of zero stands for no value.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Words {
    pub low: u64,
    pub high: u64,
}

impl Words {
    pub const NONE: Words = Words { low: 0, high: 0 };

    /// The words, without the reference that the value may own.
    #[inline(always)]
    pub fn of(value: &Value) -> Words {
        Words { low: value.low, high: value.high() }
    }

    /// # Safety
    /// The words must be `NONE`, or those of a value that has given up its reference to them.
    #[inline(always)]
    pub unsafe fn into_value(self) -> Option<Value> {
        (self.high != 0).then(|| Value::from_words(self.low, self.high))
    }
}

impl From<Value> for Words {
    #[inline(always)]
    fn from(value: Value) -> Words {
        Words::of(&ManuallyDrop::new(value))
    }
}

impl Array {
    /// Whether all its elements are in hash tables, and there are some.
    pub fn is_all_hashed(&self) -> bool {
        self.dense.is_empty() && self.entry_count + self.sparse.len() > 0
    }
}
