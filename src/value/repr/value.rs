//! The layouts of a value and of an array, which hold each other, and what depends on a value's tag alone.

use crate::value::index::Index;
use foldhash::fast::RandomState;
use hashbrown::HashTable;
use std::alloc::{self, Layout};
use std::cell::{Cell, RefCell};
use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::num::NonZero;
use std::ptr;
use std::rc::Rc;

#[cfg(not(all(target_endian = "little", target_pointer_width = "64")))]
compile_error!("rawk needs a 64-bit little-endian target");

/// The length of the longest string, and of the longest record.
pub const MAX_STRING: usize = (1 << 31) - 1;
pub(super) const MAX_INLINE: usize = 15;
/// A view that starts further than this into its buffer is copied instead.
pub(super) const MAX_DISTANCE: usize = (1 << 24) - 1;

pub(super) const TAG_SHIFT: u32 = 56;
const NUMBER: u64 = 1;
const BOOLEAN: u64 = 1 << TAG_SHIFT;
const INDEX: u64 = 2 << TAG_SHIFT;
const UNASSIGNED: u64 = 3 << TAG_SHIFT;
const UNTYPED: u64 = 4 << TAG_SHIFT;
const ABSENT: u64 = 5 << TAG_SHIFT;
const ORIGIN: u64 = 0x30 << TAG_SHIFT;
pub(super) const TEXT: u64 = 0x40 << TAG_SHIFT;
const COUNTED: u64 = 0x80 << TAG_SHIFT;
const ARRAY: u64 = COUNTED;
pub(super) const LONG: u64 = COUNTED | TEXT;

/// Masks that keep the first `n` bytes of an inline string.
pub(super) static PREFIXES: [u128; 16] = {
    let (mut masks, mut n) = ([0; 16], 0);
    while n < 16 {
        masks[n] = (1 << (8 * n)) - 1;
        n += 1;
    }
    masks
};

pub type ArrayRef = Rc<RefCell<Array>>;

/// Where a string came from, which decides how it compares and what `typeof` says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Origin {
    /// A constant or the result of an operation: always compared as text.
    Program = 0,
    /// The text of a typed regex.
    Regex = 0x10,
    /// Input: compared as a number if it looks like one.
    Input = 0x20,
    /// The empty text of a field past the last.
    MissingField = 0x30,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Number,
    /// A number made by `mkbool`.
    Boolean,
    /// An integer subscript handed out by `for (k in a)`. As in gawk, it is a string that compares as a number.
    Index,
    /// A scalar with no value yet.
    Unassigned,
    /// Neither scalar nor array yet.
    Untyped,
    Text(Origin),
    Array,
}

#[repr(C)]
pub(super) struct Header {
    pub(super) references: Cell<u32>,
    pub(super) capacity: u32,
    /// How many bytes are written. `u32::MAX` in a `Block`, which no string may extend.
    pub(super) used: Cell<u32>,
}

impl Header {
    fn layout(capacity: usize) -> Layout {
        Layout::from_size_align(size_of::<Header>() + capacity, align_of::<Header>()).expect("capacity is bounded")
    }

    /// Returns the address of the first data byte.
    #[inline]
    pub(super) fn allocate(capacity: usize, used: u32, zeroed: bool) -> *mut u8 {
        let capacity = u32::try_from(capacity).expect("callers keep strings within MAX_STRING");
        let layout = Header::layout(capacity as usize);
        // SAFETY: the layout is not empty, and the header is written to the start of the checked allocation.
        unsafe {
            let start = if zeroed { alloc::alloc_zeroed(layout) } else { alloc::alloc(layout) };
            if start.is_null() {
                alloc::handle_alloc_error(layout);
            }
            start.cast::<Header>().write(Header { references: Cell::new(1), capacity, used: Cell::new(used) });
            start.add(size_of::<Header>())
        }
    }
}

#[repr(C)]
pub struct Value {
    pub(super) low: u64,
    /// Never zero, which lets a `Result` or an `Option` of a value be returned in two registers.
    high: NonZero<u64>,
    /// Counts are not atomic, so a value stays on its thread.
    thread: PhantomData<*const u8>,
}

/// Its operations are in `value::array`.
#[derive(Default)]
pub struct Array {
    /// The elements for keys below its length, with `Value::ABSENT` in the gaps.
    pub(in crate::value) dense: Vec<Value>,
    pub(in crate::value) dense_count: usize,
    /// The other integer keys.
    pub(in crate::value) sparse: HashTable<(usize, Value)>,
    /// Text keys and their values. A deleted entry has an absent key.
    pub(in crate::value) entries: Vec<(Value, Value)>,
    pub(in crate::value) text_count: usize,
    pub(in crate::value) positions: Index,
    pub(in crate::value) hasher: RandomState,
    /// Whether the first key was not an integer, which makes gawk hand out every key as plain text.
    pub began_with_text: bool,
    pub nature: Nature,
}

/// An untyped variable that is passed by reference becomes an empty array that is not yet sure to be one.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Nature {
    #[default]
    Array,
    /// Its first use, under any of its names, will decide.
    Tentative,
    /// It was used as a scalar, and stands for an unassigned one.
    Scalar,
}

impl Value {
    pub const UNASSIGNED: Value = Value::from_words(0, UNASSIGNED);
    pub const UNTYPED: Value = Value::from_words(0, UNTYPED);
    /// Marks an empty place in a container. A program never sees it.
    pub const ABSENT: Value = Value::from_words(0, ABSENT);
    pub const EMPTY: Value = Value::from_words(0, TEXT);
    pub const MISSING_FIELD: Value = Value::from_words(0, TEXT | ORIGIN);

    #[inline(always)]
    pub(super) const fn from_words(low: u64, high: u64) -> Value {
        // SAFETY: every caller passes `NUMBER`, a word with a tag, or the word of an existing value.
        Value { low, high: unsafe { NonZero::new_unchecked(high) }, thread: PhantomData }
    }

    #[inline(always)]
    pub(super) fn high(&self) -> u64 {
        self.high.get()
    }

    #[inline(always)]
    pub(super) fn set_high(&mut self, high: u64) {
        self.high = ManuallyDrop::new(Value::from_words(0, high)).high;
    }

    #[inline(always)]
    pub const fn number(number: f64) -> Value {
        Value::from_words(number.to_bits(), NUMBER)
    }

    #[inline(always)]
    pub fn count(count: usize) -> Value {
        Value::number(count as i64 as f64)
    }

    #[inline(always)]
    pub fn truth(truth: bool) -> Value {
        Value::from_words(u64::from(truth).wrapping_neg() & 1f64.to_bits(), NUMBER)
    }

    pub fn boolean(truth: bool) -> Value {
        Value::from_words(Value::truth(truth).low, BOOLEAN)
    }

    pub fn index(index: i64) -> Value {
        Value::from_words((index as f64).to_bits(), INDEX)
    }

    pub fn array(array: ArrayRef) -> Value {
        Value::from_words(Rc::into_raw(array).expose_provenance() as u64, ARRAY)
    }

    #[inline]
    pub fn text(bytes: &[u8]) -> Value {
        Value::copied(bytes, Origin::Program)
    }

    #[inline]
    pub fn input(bytes: &[u8]) -> Value {
        Value::copied(bytes, Origin::Input)
    }

    #[inline]
    pub fn copied(bytes: &[u8], origin: Origin) -> Value {
        if bytes.len() <= MAX_INLINE {
            return Value::inline(short_bits(bytes), bytes.len(), origin);
        }
        let mut value = Value::with_capacity(bytes.len(), origin);
        // SAFETY: the buffer is new, and large enough.
        unsafe { value.append_unchecked(bytes) };
        value
    }

    /// The decimal digits of an integer below 10^15.
    #[inline]
    pub fn digits(integer: u64) -> Value {
        let (bits, len) = crate::value::float_format::short_digits(integer, 1);
        Value::inline(bits & PREFIXES[MAX_INLINE], len & MAX_INLINE, Origin::Program)
    }

    #[inline(always)]
    pub(super) fn inline(bits: u128, len: usize, origin: Origin) -> Value {
        Value::from_words(bits as u64, (bits >> 64) as u64 | TEXT | (origin as u64 | len as u64) << TAG_SHIFT)
    }

    /// A long string that is still empty. The caller fills it before anyone sees it.
    #[inline]
    pub(super) fn with_capacity(capacity: usize, origin: Origin) -> Value {
        // The allocator would round up anyway.
        let data = Header::allocate(((capacity + 3) & !15) + 12, 0, false);
        Value::from_words(data.expose_provenance() as u64, LONG | (origin as u64) << TAG_SHIFT)
    }

    #[inline]
    pub fn kind(&self) -> Kind {
        match self.high() {
            NUMBER => Kind::Number,
            BOOLEAN => Kind::Boolean,
            INDEX => Kind::Index,
            UNASSIGNED => Kind::Unassigned,
            UNTYPED | ABSENT => Kind::Untyped,
            ARRAY => Kind::Array,
            _ => Kind::Text(self.origin()),
        }
    }

    #[inline(always)]
    pub(super) fn origin(&self) -> Origin {
        match (self.high() & ORIGIN) >> TAG_SHIFT {
            0 => Origin::Program,
            0x10 => Origin::Regex,
            0x20 => Origin::Input,
            _ => Origin::MissingField,
        }
    }

    #[inline(always)]
    pub fn is_number(&self) -> bool {
        self.high() == NUMBER
    }

    #[inline(always)]
    pub fn both_numbers(&self, other: &Value) -> bool {
        self.high() | other.high() == NUMBER
    }

    /// The number in a value that is neither text nor an array. Unset values hold zero.
    #[inline(always)]
    pub fn raw_number(&self) -> f64 {
        f64::from_bits(self.low)
    }

    /// Replaces the number in a value for which `is_number` holds.
    #[inline(always)]
    pub fn set_raw_number(&mut self, number: f64) {
        if self.is_number() {
            self.low = number.to_bits();
        }
    }

    #[inline(always)]
    pub fn is_text(&self) -> bool {
        self.high() & TEXT != 0
    }

    #[inline(always)]
    pub fn is_input(&self) -> bool {
        self.high() & (TEXT | ORIGIN) == TEXT | (Origin::Input as u64) << TAG_SHIFT
    }

    #[inline(always)]
    pub fn is_array(&self) -> bool {
        self.high() == ARRAY
    }

    #[inline(always)]
    pub fn is_absent(&self) -> bool {
        self.high() == ABSENT
    }

    #[inline(always)]
    pub fn is_untyped(&self) -> bool {
        self.high() == UNTYPED
    }

    #[inline(always)]
    pub fn is_unset(&self) -> bool {
        self.high() == UNTYPED || self.high() == UNASSIGNED
    }

    /// Whether the value owns a reference: a long string or an array.
    #[inline(always)]
    pub fn is_counted(&self) -> bool {
        (self.high() as i64) < 0
    }

    #[inline(always)]
    pub fn is_long(&self) -> bool {
        self.high() >= LONG
    }

    #[inline(always)]
    pub fn is_short(&self) -> bool {
        self.high() as i64 >= TEXT as i64
    }

    #[inline(always)]
    pub fn as_array(&self) -> Option<&RefCell<Array>> {
        // SAFETY: an array value owns one count of the `Rc` at this address.
        self.is_array().then(|| unsafe { &*ptr::with_exposed_provenance(self.low as usize) })
    }

    pub fn into_array(self) -> Option<ArrayRef> {
        self.is_array().then(|| {
            let address = ManuallyDrop::new(self).low as usize;
            // SAFETY: the count that the value owned passes to the `Rc`.
            unsafe { Rc::from_raw(ptr::with_exposed_provenance(address)) }
        })
    }

    /// The bytes of a string. Any other value has none.
    #[inline(always)]
    pub fn bytes(&self) -> &[u8] {
        let long = self.is_long();
        let start = std::hint::select_unpredictable(long, self.data().cast_const(), ptr::from_ref(self).cast());
        // SAFETY: a long string keeps its buffer alive, and its bytes unchanged. A short one is the start of `self`.
        unsafe { std::slice::from_raw_parts(start, self.len()) }
    }

    /// The length of `bytes()`.
    #[inline(always)]
    pub fn len(&self) -> usize {
        let short = if self.is_text() { (self.high() >> TAG_SHIFT) as usize & MAX_INLINE } else { 0 };
        std::hint::select_unpredictable(self.is_long(), self.high() as u32 as usize, short)
    }

    /// The bytes of a short string, padded with zeros.
    #[inline(always)]
    pub fn short_bits(&self) -> u128 {
        (u128::from(self.high()) << 64 | u128::from(self.low)) & PREFIXES[MAX_INLINE]
    }

    /// The short string with the same length as this one and other bytes.
    #[inline(always)]
    pub fn with_short_bits(&self, bits: u128) -> Value {
        let len = (self.high() >> TAG_SHIFT) as usize & MAX_INLINE;
        Value::inline(bits & PREFIXES[len], len, Origin::Program)
    }

    /// Both words, without the origin. Equal identities mean equal strings; for short strings the converse holds too.
    #[inline(always)]
    pub fn identity(&self) -> (u64, u64) {
        (self.low, self.high() & !ORIGIN)
    }

    #[inline(always)]
    pub fn same_text(&self, other: &Value) -> bool {
        if self.is_long() && other.is_long() {
            self.identity() == other.identity() || self.long_bytes() == other.long_bytes()
        } else {
            self.identity() == other.identity()
        }
    }

    /// Hashes a string so that strings with the same text agree.
    #[inline(always)]
    pub fn hash_text(&self, hasher: &mut impl std::hash::Hasher) {
        if self.is_long() {
            hasher.write(self.long_bytes());
        } else {
            hasher.write_u64(self.identity().0);
            hasher.write_u64(self.identity().1);
        }
    }

    #[inline(always)]
    pub fn with_origin(mut self, origin: Origin) -> Value {
        if self.is_text() {
            self.set_high(self.high() & !ORIGIN | (origin as u64) << TAG_SHIFT);
        }
        self
    }

    #[inline(always)]
    pub(super) fn long_bytes(&self) -> &[u8] {
        if !self.is_long() {
            return &[];
        }
        // SAFETY: a long string keeps its buffer alive, and its bytes unchanged.
        unsafe { std::slice::from_raw_parts(self.data(), self.high() as u32 as usize) }
    }

    #[inline(always)]
    pub(super) fn data(&self) -> *mut u8 {
        ptr::with_exposed_provenance_mut(self.low as usize)
    }

    #[inline(always)]
    pub(super) fn distance(&self) -> usize {
        (self.high() >> 32) as usize & MAX_DISTANCE
    }

    #[inline(always)]
    pub(super) fn header(&self) -> Option<&Header> {
        // SAFETY: the string is long.
        self.is_long().then(|| unsafe { self.header_unchecked() })
    }

    /// # Safety
    /// `self` must be long.
    #[inline(always)]
    pub(super) unsafe fn header_unchecked(&self) -> &Header {
        // SAFETY: the header lies just before the buffer's data, and lives as long as the string does.
        unsafe { &*self.data().sub(self.distance() + size_of::<Header>()).cast() }
    }

    /// Frees a buffer after its last use, or gives up a count of an array.
    ///
    /// # Safety
    /// The words must be those of an array, or of the last view of a buffer, and that value must not be used again.
    #[inline(never)]
    unsafe fn release(low: u64, high: u64) {
        let value = ManuallyDrop::new(Value::from_words(low, high));
        match value.header().map(|header| Header::layout(header.capacity as usize)) {
            // SAFETY: no view of the buffer is left, and this is the layout that it was allocated with.
            Some(layout) => unsafe { alloc::dealloc(value.data().sub(value.distance() + size_of::<Header>()), layout) },
            None => drop(ManuallyDrop::into_inner(value).into_array()),
        }
    }
}

impl Clone for Value {
    #[inline(always)]
    fn clone(&self) -> Value {
        if self.is_counted() {
            match self.header() {
                Some(header) => {
                    header.references.set(header.references.get().wrapping_add(1));
                    // As for an `Rc`, a count must not wrap. That would take 64 GB of views of one buffer.
                    if header.references.get() == 0 {
                        std::process::abort();
                    }
                }
                // SAFETY: a counted value that is not long is an array, which owns a count of this `Rc`.
                None => unsafe { Rc::<RefCell<Array>>::increment_strong_count(self.data().cast_const().cast()) },
            }
        }
        Value::from_words(self.low, self.high())
    }
}

impl Drop for Value {
    #[inline(always)]
    fn drop(&mut self) {
        if self.is_counted() {
            match self.header() {
                Some(header) if header.references.get() > 1 => header.references.set(header.references.get() - 1),
                // SAFETY: this is an array or the last view of its buffer, and it is being dropped.
                _ => unsafe { Value::release(self.low, self.high()) },
            }
        }
    }
}

/// A value that owns no memory, and so can go to another thread.
#[derive(Clone, Copy)]
pub struct Plain(u64, u64);

impl Value {
    pub fn to_plain(&self) -> Option<Plain> {
        (!self.is_counted()).then_some(Plain(self.low, self.high()))
    }
}

impl From<Plain> for Value {
    fn from(Plain(low, high): Plain) -> Value {
        Value::from_words(low, high)
    }
}

impl Default for Value {
    #[inline(always)]
    fn default() -> Value {
        Value::UNTYPED
    }
}

/// Up to 15 bytes as a little-endian integer, read as two overlapping pieces.
#[inline(always)]
fn short_bits(bytes: &[u8]) -> u128 {
    let len = bytes.len();
    if let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        let rest = u64::from_le_bytes(*last) >> 8 >> (8 * (15 - len));
        u128::from(u64::from_le_bytes(*first)) | u128::from(rest) << 64
    } else if let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        u128::from(u64::from(u32::from_le_bytes(*first)) | u64::from(u32::from_le_bytes(*last)) << (8 * (len - 4)))
    } else if len > 0 {
        u128::from([0, len / 2, len - 1].iter().fold(0, |bits, &i| bits | u32::from(bytes[i]) << (8 * i)))
    } else {
        0
    }
}
