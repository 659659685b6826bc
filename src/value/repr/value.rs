//! The definitions of [`Value`] and [`Array`], which contain each other, with a value's constructors, type tests and
//! reference counting.
//!
//! A value is two words, and the top byte of the second is a tag. The tags are ordered so that each frequent test, such
//! as "is a number", "is a short string" or "needs dropping", is a single comparison.

#![allow(unsafe_code)]

use super::buffer::{BufferHeader, CharIndexSlot, MAX_UNINDEXED};
use crate::simd::short_bits;
use crate::value::array::cursor::IterationState;
use crate::value::array::dense::DenseVec;
use crate::value::array::hash_index::HashIndex;
use crate::value::array::sparse::SparseTable;
use crate::value::big::BigNumber;
use crate::value::float_format::pack_digits;
use foldhash::fast::RandomState;
use std::alloc;
use std::cell::RefCell;
use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::num::NonZero;
use std::ptr;
use std::rc::Rc;

#[cfg(not(all(target_endian = "little", target_pointer_width = "64")))]
compile_error!("rawk needs a 64-bit little-endian target");

/// The length of the longest string, and of the longest record.
pub const MAX_STRING: usize = (1 << 31) - 1;
/// The length of the longest string that is stored in the value itself.
pub(super) const MAX_INLINE: usize = 15;
/// The largest offset that a view can encode. A slice that starts further into its buffer is copied instead.
pub(super) const MAX_BUFFER_OFFSET: usize = (1 << 24) - 1;

pub(super) const TAG_SHIFT: u32 = 56;
pub(super) const NUMBER: u64 = 1;
/// Input that is stored as its number. The word's second byte is the count of decimals.
const PARSED: u64 = 2;
const BOOLEAN: u64 = 1 << TAG_SHIFT;
pub(super) const INDEX: u64 = 2 << TAG_SHIFT;
pub(super) const UNASSIGNED: u64 = 3 << TAG_SHIFT;
pub(super) const UNTYPED: u64 = 4 << TAG_SHIFT;
pub(super) const ABSENT: u64 = 5 << TAG_SHIFT;
/// The two bits of a string's tag that hold its [`TextOrigin`].
pub(super) const ORIGIN: u64 = 0x30 << TAG_SHIFT;
/// Set in every string. In a short string, the low four bits of the tag are the length.
pub(super) const TEXT: u64 = 0x40 << TAG_SHIFT;
/// Set on long input whose buffer starts with the `f64` that the text parses to.
const CACHED_NUMBER: u64 = 1 << TAG_SHIFT;
/// Set on a string whose buffer holds an annotation before the text. Such a string is long whatever its length.
pub(super) const ANNOTATED: u64 = 2 << TAG_SHIFT;
/// Set in every value that owns a reference. It is the sign bit, so one comparison tests it.
const COUNTED: u64 = 0x80 << TAG_SHIFT;
pub(super) const ARRAY: u64 = COUNTED;
const BIG: u64 = COUNTED | 1 << TAG_SHIFT;
pub(super) const LONG: u64 = COUNTED | TEXT;

/// Masks that keep the first `n` bytes of an inline string.
pub static PREFIX_MASKS: [u128; 16] = {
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
pub enum TextOrigin {
    /// A constant or the result of an operation: always compared as text.
    Program = 0,
    /// The text of a typed regex.
    Regex = 0x10,
    /// Input: compared as a number if it looks like one.
    Input = 0x20,
    /// Input that was a string in JSON, and is written back as one. The empty one is a field past the last.
    Quoted = 0x30,
}

/// The type of a value, as its tag encodes it.
///
/// A match on a kind names every variant, so that a new one is a compile error there. Hot paths use the `is_` methods
/// instead, which are cheaper, and treat whatever is left as its `raw_number`. The unit test
/// `each_kind_converts_as_specified` has a match of its own that covers those paths.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Number,
    /// Input that is a canonical decimal number, stored as that number. Its text is rebuilt on demand.
    Parsed,
    /// A number of `-M` that is not an integer of at most 53 bits.
    Big,
    /// A number made by `mkbool`.
    Boolean,
    /// An integer key as `for (k in a)` assigns it. As in gawk, it is a string that compares as a number.
    Index,
    /// A scalar with no value yet.
    Unassigned,
    /// Neither scalar nor array yet.
    Untyped,
    Text(TextOrigin),
    Array,
}

/// A number, a string, an unset variable or a reference to an array. Cloning never copies a long string or an array.
#[repr(C)]
pub struct Value {
    pub(super) low: u64,
    /// Never zero, which lets a `Result` or an `Option` of a value be returned in two registers.
    high: NonZero<u64>,
    /// Reference counts are not atomic, so a value must stay on its thread.
    not_send: PhantomData<*const u8>,
}

/// An associative array. Its operations are in `value::array`.
#[derive(Default)]
pub struct Array {
    /// The elements whose keys are integers below its length, with `Value::ABSENT` in the gaps.
    pub(in crate::value) dense: DenseVec<Value>,
    /// How many elements of `dense` are present.
    pub(in crate::value) dense_count: usize,
    /// The elements with larger integer keys.
    pub(in crate::value) sparse: SparseTable<Value>,
    /// The entry list: all other keys with their values, in insertion order. A tombstone has an absent key.
    pub(in crate::value) entries: Vec<(Value, Value)>,
    /// How many entries are not tombstones.
    pub(in crate::value) entry_count: usize,
    /// Maps the hash of a key to its position in `entries`.
    pub(in crate::value) positions: HashIndex,
    pub(in crate::value) hasher: RandomState,
    /// The position after the entry that was used last, which a lookup tries before it hashes.
    pub(in crate::value) predicted_position: u32,
    /// `None` until a `for (k in a)` has needed a cursor.
    pub(in crate::value) iteration: Option<Box<IterationState<Value>>>,
    /// Whether the first key was not an integer. As in gawk, `for (k in a)` then gives every key as a plain string.
    pub began_with_text: bool,
    pub type_state: ArrayTypeState,
    /// `None` unless `json::from_json` made the array, and it has not been cleared since.
    pub json_shape: Option<Box<JsonShape>>,
}

/// What the elements of an [`Array`] cannot tell about the JSON that it was made from.
#[derive(Clone)]
pub struct JsonShape {
    pub is_list: bool,
    /// Whether the document had `NaN` or `Infinity`.
    pub has_non_finite: bool,
    /// An object's keys in their order, if some are integers, which an array puts first. Otherwise it is empty.
    pub key_order: Vec<Box<[u8]>>,
}

/// Whether an [`Array`] is really one. An untyped variable that is passed by reference becomes an empty array, so that
/// caller and callee share whatever type it gets.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum ArrayTypeState {
    #[default]
    Array,
    /// Still untyped. The first use, under any of the variable's names, fixes the type.
    Untyped,
    /// The variable was used as a scalar, and now acts as an unassigned one.
    Scalar,
}

impl Value {
    pub const UNASSIGNED: Value = Value::from_words(0, UNASSIGNED);
    pub const UNTYPED: Value = Value::from_words(0, UNTYPED);
    /// Marks an empty slot in a container. A program never sees it.
    pub const ABSENT: Value = Value::from_words(0, ABSENT);
    pub const EMPTY: Value = Value::from_words(0, TEXT);
    pub const MISSING_FIELD: Value = Value::from_words(0, TEXT | ORIGIN);

    /// The words must be a valid encoding, and the new value takes over any reference that they hold. The rest of
    /// `repr` relies on that, so this function must not be visible outside it.
    #[inline(always)]
    pub(super) const fn from_words(low: u64, high: u64) -> Value {
        // SAFETY: every caller passes `NUMBER`, a word with a tag, or the word of an existing value.
        Value { low, high: unsafe { NonZero::new_unchecked(high) }, not_send: PhantomData }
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

    /// The number 1 or 0.
    #[inline(always)]
    pub fn truth(truth: bool) -> Value {
        Value::from_words(u64::from(truth).wrapping_neg() & 1f64.to_bits(), NUMBER)
    }

    /// The result of `mkbool`.
    pub fn boolean(truth: bool) -> Value {
        Value::from_words(Value::truth(truth).low, BOOLEAN)
    }

    /// An integer key, as `for (k in a)` assigns it.
    pub fn index(index: i64) -> Value {
        Value::from_words((index as f64).to_bits(), INDEX)
    }

    pub fn array(array: ArrayRef) -> Value {
        Value::from_words(Rc::into_raw(array).expose_provenance() as u64, ARRAY)
    }

    /// A number of `-M`. A small integer becomes an ordinary number.
    pub fn big(number: BigNumber) -> Value {
        if let Some(small) = number.as_small_integer() {
            return Value::number(small);
        }
        let approximation = number.approximation();
        let address = Rc::into_raw(Rc::new(number)).expose_provenance() as u64;
        assert!(address >> TAG_SHIFT == 0, "an address leaves its top byte free");
        Value::from_words(approximation.to_bits(), BIG | address)
    }

    #[inline(always)]
    pub fn is_big(&self) -> bool {
        self.high() >> TAG_SHIFT == BIG >> TAG_SHIFT
    }

    fn big_address(&self) -> Option<*const BigNumber> {
        self.is_big().then(|| ptr::with_exposed_provenance((self.high() ^ BIG) as usize))
    }

    pub fn as_big(&self) -> Option<&BigNumber> {
        // SAFETY: a big number owns one reference to the `Rc` at this address, which keeps it alive while `self` is.
        self.big_address().map(|address| unsafe { &*address })
    }

    #[cold]
    pub fn to_big(&self) -> Option<Rc<BigNumber>> {
        let address = self.big_address()?;
        // SAFETY: a big number owns one reference to the `Rc` at this address. The new `Rc` gets a reference of its
        // own.
        unsafe {
            Rc::increment_strong_count(address);
            Some(Rc::from_raw(address))
        }
    }

    #[inline]
    pub fn text(bytes: &[u8]) -> Value {
        Value::copied(bytes, TextOrigin::Program)
    }

    #[inline]
    pub fn input(bytes: &[u8]) -> Value {
        Value::copied(bytes, TextOrigin::Input)
    }

    #[inline]
    pub fn copied(bytes: &[u8], origin: TextOrigin) -> Value {
        if bytes.len() <= MAX_INLINE {
            return Value::inline(short_bits(bytes), bytes.len(), origin);
        }
        let mut value = Value::with_capacity(bytes.len(), origin);
        // SAFETY: the buffer is empty, and has capacity for `bytes`.
        unsafe { value.append_unchecked(bytes) };
        value
    }

    /// The decimal text of an integer below 10^15.
    #[inline]
    pub fn digits(integer: u64) -> Value {
        /// The digits of each integer below 1000, with their count in the top byte. Most subscripts are that small.
        static SMALL: [u32; 1000] = {
            let (mut table, mut n) = ([0; 1000], 0);
            while n < 1000 {
                let digits = u32::from_le_bytes([(n / 100) as u8, (n / 10 % 10) as u8, (n % 10) as u8, 0]) | 0x30_3030;
                let len = 1 + (n > 9) as u32 + (n > 99) as u32;
                table[n] = digits >> (8 * (3 - len)) | len << 24;
                n += 1;
            }
            table
        };
        if let Some(&small) = SMALL.get(integer as usize) {
            return Value::inline(u128::from(small & 0xff_ffff), (small >> 24) as usize & 3, TextOrigin::Program);
        }
        let (bits, len) = pack_digits(integer, 1);
        Value::inline(bits & PREFIX_MASKS[MAX_INLINE], len & MAX_INLINE, TextOrigin::Program)
    }

    /// A minus sign, and the digits of an integer below 10^14.
    pub fn negative_digits(magnitude: u64) -> Value {
        let digits = Value::digits(magnitude);
        Value::inline(digits.short_bits() << 8 | u128::from(b'-'), (digits.len() + 1) & MAX_INLINE, TextOrigin::Program)
    }

    /// Input whose text is `number` with this many decimals, in at most 15 bytes.
    #[inline(always)]
    pub fn parsed(number: f64, decimals: usize) -> Value {
        Value::from_words(number.to_bits(), PARSED | (decimals as u64 & 15) << 8)
    }

    /// For a value of kind `Parsed`, how many decimals its text has.
    #[inline(always)]
    pub fn decimals(&self) -> Option<usize> {
        (self.high() >> TAG_SHIFT == 0 && !self.is_number()).then_some(self.high() as usize >> 8)
    }

    /// Long input, with the number that it parses to cached in its buffer.
    pub fn with_cached_number(text: &[u8], number: f64) -> Value {
        let both = Value::copied(&[&number.to_le_bytes(), text].concat(), TextOrigin::Input);
        let mut value = both.slice(8..both.len(), TextOrigin::Input);
        if value.is_long() {
            value.set_high(value.high() | CACHED_NUMBER);
        }
        value
    }

    /// The number that [`Value::with_cached_number`] stored.
    #[inline(always)]
    pub fn cached_number(&self) -> Option<f64> {
        let has_number = self.high() & (LONG | CACHED_NUMBER) == LONG | CACHED_NUMBER;
        if !has_number {
            return None;
        }
        Some(f64::from_le_bytes(*self.buffer().first_chunk()?))
    }

    /// A short string. The bytes of `bits` from `len` on must be zero.
    #[inline(always)]
    pub(super) fn inline(bits: u128, len: usize, origin: TextOrigin) -> Value {
        Value::from_words(bits as u64, (bits >> 64) as u64 | TEXT | (origin as u64 | len as u64) << TAG_SHIFT)
    }

    /// A long string that is still empty. The caller must fill it beyond `MAX_INLINE` before it escapes.
    #[inline]
    pub(super) fn with_capacity(capacity: usize, origin: TextOrigin) -> Value {
        // glibc's usable sizes are 8 more than a multiple of 16, so the capacity is rounded up for free. In a large
        // buffer, the slot for the character index takes those 8 bytes.
        let capacity = if capacity > MAX_UNINDEXED { (capacity + 15) & !15 } else { ((capacity + 7) & !15) + 8 };
        let data = BufferHeader::allocate(capacity, 0);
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
            _ => {
                if self.is_big() {
                    Kind::Big
                } else if self.is_text() {
                    Kind::Text(self.origin())
                } else {
                    debug_assert!(self.high() & !(15 << 8) == PARSED, "a tag has no `Kind`");
                    Kind::Parsed
                }
            }
        }
    }

    #[inline(always)]
    pub fn origin(&self) -> TextOrigin {
        match (self.high() & ORIGIN) >> TAG_SHIFT {
            0 => TextOrigin::Program,
            0x10 => TextOrigin::Regex,
            0x20 => TextOrigin::Input,
            _ => TextOrigin::Quoted,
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

    /// Whether `raw_number` is the exact numeric value. False for strings, big numbers, untyped values and arrays.
    #[inline(always)]
    pub fn holds_number(&self) -> bool {
        ((self.high() >> TAG_SHIFT) as u8) < (UNTYPED >> TAG_SHIFT) as u8
    }

    /// Whether both are numbers or parsed input, which compare by `raw_number`.
    #[inline(always)]
    pub fn both_numeric(&self, other: &Value) -> bool {
        (self.high() | other.high()) >> TAG_SHIFT == 0
    }

    /// Whether the value is a number or an integer from `for (k in a)`, whose key and text follow from `raw_number`.
    #[inline(always)]
    pub fn is_number_or_index(&self) -> bool {
        self.high() == NUMBER || self.high() == INDEX
    }

    #[inline(always)]
    pub fn is_index(&self) -> bool {
        self.high() == INDEX
    }

    /// The number in a value that is neither a string nor an array. Unset values hold zero, and a big number its
    /// approximation.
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
        const INPUT: u64 = TEXT | (TextOrigin::Input as u64) << TAG_SHIFT;
        self.high() & INPUT == INPUT
    }

    pub fn is_missing_field(&self) -> bool {
        self.high() == TEXT | ORIGIN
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

    /// Whether the value is reference-counted: a long string, an array or a big number.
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
        // SAFETY: an array value owns one reference to the `Rc` at this address, which keeps it alive while `self` is.
        self.is_array().then(|| unsafe { &*ptr::with_exposed_provenance(self.low as usize) })
    }

    pub fn into_array(self) -> Option<ArrayRef> {
        if !self.is_array() {
            return None;
        }
        let address = ManuallyDrop::new(self).low as usize;
        // SAFETY: an array value owns one reference to the `Rc` at this address. It is not dropped, so that passes on.
        Some(unsafe { Rc::from_raw(ptr::with_exposed_provenance(address)) })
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

    /// The length of a short string. `None` for any other value.
    #[inline(always)]
    pub fn short_len(&self) -> Option<usize> {
        self.is_short().then_some((self.high() >> TAG_SHIFT) as usize & MAX_INLINE)
    }

    /// The bytes of a short string, padded with zeros.
    #[inline(always)]
    pub fn short_bits(&self) -> u128 {
        (u128::from(self.high()) << 64 | u128::from(self.low)) & PREFIX_MASKS[MAX_INLINE]
    }

    /// The string that is the first `len` bytes of `bits`, at most 15.
    #[inline(always)]
    pub fn short(bits: u128, len: usize, origin: TextOrigin) -> Value {
        Value::inline(bits & PREFIX_MASKS[len & MAX_INLINE], len & MAX_INLINE, origin)
    }

    /// A short string that has this one's length and the bytes of `bits`.
    #[inline(always)]
    pub fn with_short_bits(&self, bits: u128) -> Value {
        let len = (self.high() >> TAG_SHIFT) as usize & MAX_INLINE;
        Value::inline(bits & PREFIX_MASKS[len], len, TextOrigin::Program)
    }

    /// Both words, without the origin. Equal identities mean equal strings; for short strings the converse holds too.
    #[inline(always)]
    pub fn identity(&self) -> (u64, u64) {
        (self.low, self.high() & !ORIGIN)
    }

    #[inline(always)]
    pub fn same_text(&self, other: &Value) -> bool {
        if self.is_long() || other.is_long() {
            self.identity() == other.identity() || (self.bytes() == other.bytes() && self.is_text() && other.is_text())
        } else {
            self.identity() == other.identity()
        }
    }

    /// `same_text` for strings without an annotation, such as keys. Only a long one can then equal a long one.
    #[inline(always)]
    pub fn same_key(&self, other: &Value) -> bool {
        self.identity() == other.identity()
            || (self.is_long() && other.is_long() && self.long_bytes() == other.long_bytes())
    }

    /// Hashes a string's text, whatever its origin or buffer.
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
    pub fn with_origin(mut self, origin: TextOrigin) -> Value {
        if self.is_text() {
            let dropped = if self.is_long() { ORIGIN | CACHED_NUMBER | ANNOTATED } else { ORIGIN };
            self.set_high(self.high() & !dropped | (origin as u64) << TAG_SHIFT);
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

    /// The first word as an address. It is meaningful only for a long string or an array.
    #[inline(always)]
    pub(super) fn data(&self) -> *mut u8 {
        ptr::with_exposed_provenance_mut(self.low as usize)
    }

    /// How far a long string starts from the start of its buffer.
    #[inline(always)]
    pub(super) fn buffer_offset(&self) -> usize {
        (self.high() >> 32) as usize & MAX_BUFFER_OFFSET
    }

    #[inline(always)]
    pub(super) fn header(&self) -> Option<&BufferHeader> {
        // SAFETY: the closure runs only if `self` is a long string.
        self.is_long().then(|| unsafe { self.header_unchecked() })
    }

    /// # Safety
    /// `self` must be long.
    #[inline(always)]
    pub(super) unsafe fn header_unchecked(&self) -> &BufferHeader {
        // SAFETY: the header lies just before the buffer's data, and lives as long as the string does.
        unsafe { &*self.data().sub(self.buffer_offset() + size_of::<BufferHeader>()).cast() }
    }

    /// The bytes from the start of a long string's buffer to the string's end.
    #[inline(always)]
    pub(super) fn buffer(&self) -> &[u8] {
        if !self.is_long() {
            return &[];
        }
        // SAFETY: a buffer is written from its start, and what is written stays unchanged while it has views.
        unsafe {
            std::slice::from_raw_parts(
                self.data().sub(self.buffer_offset()),
                self.buffer_offset() + self.high() as u32 as usize,
            )
        }
    }

    /// The slot for the buffer's character index. Only a large buffer has one.
    #[inline(always)]
    pub(super) fn char_index_slot(&self) -> Option<&CharIndexSlot> {
        let capacity = self.header()?.capacity as usize;
        if capacity <= MAX_UNINDEXED {
            return None;
        }
        // SAFETY: `BufferHeader::initialize` wrote the slot at this offset, and it lives as long as the buffer.
        Some(unsafe { &*self.data().sub(self.buffer_offset()).add(capacity.next_multiple_of(8)).cast() })
    }

    /// Forgets the buffer's ASCII prefix and character index, before it is overwritten.
    #[inline]
    pub(super) fn reset_char_caches(&self) {
        if let Some(header) = self.header() {
            header.ascii.set(0);
        }
        if let Some(slot) = self.char_index_slot() {
            slot.set(None);
        }
    }

    /// Frees a string's buffer, or drops one reference to an array or a big number.
    ///
    /// # Safety
    /// The words must be those of an array, a big number or the last view of a buffer. That value must not be used or
    /// dropped again.
    #[inline(never)]
    unsafe fn release(low: u64, high: u64) {
        let value = ManuallyDrop::new(Value::from_words(low, high));
        if let Some(slot) = value.char_index_slot() {
            slot.set(None);
        }
        match value.header().map(|header| BufferHeader::layout(header.capacity as usize)) {
            // SAFETY: no view of the buffer is left, and this is the layout that it was allocated with.
            Some(layout) => unsafe {
                alloc::dealloc(value.data().sub(value.buffer_offset() + size_of::<BufferHeader>()), layout)
            },
            // SAFETY: the big number's reference passes to the `Rc`, and the caller does not use the value again.
            None if let Some(address) = value.big_address() => drop(unsafe { Rc::from_raw(address) }),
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
                    // As in `Rc`, the reference count must not wrap. That would take 64 GB of views of one buffer.
                    if header.references.get() == 0 {
                        std::process::abort();
                    }
                }
                None if !self.is_array() => std::mem::forget(self.to_big()),
                // SAFETY: the value is an array, so it owns a reference to the `Rc` at this address.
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
                // SAFETY: `self` is an array, a big number or the last view of its buffer, and is being dropped.
                _ => unsafe { Value::release(self.low, self.high()) },
            }
        }
    }
}

/// A value that is not reference-counted, and so can be sent to another thread.
#[derive(Clone, Copy, PartialEq)]
pub struct UncountedValue(u64, u64);

impl Value {
    pub fn to_uncounted(&self) -> Option<UncountedValue> {
        (!self.is_counted()).then_some(UncountedValue(self.low, self.high()))
    }
}

impl From<UncountedValue> for Value {
    fn from(UncountedValue(low, high): UncountedValue) -> Value {
        Value::from_words(low, high)
    }
}

impl Default for Value {
    #[inline(always)]
    fn default() -> Value {
        Value::UNTYPED
    }
}
