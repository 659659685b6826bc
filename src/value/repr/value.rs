//! The layouts of a value and of an array, which hold each other, and what depends on a value's tag alone.

use crate::simd::short_bits;
use crate::value::array::cursor::IterationState;
use crate::value::array::dense::DenseVec;
use crate::value::array::index::Index;
use crate::value::big::Big;
use crate::value::float_format::short_digits;
use crate::value::marks::Marks;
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
pub(super) const NUMBER: u64 = 1;
/// The second byte of such a word is a count of decimals.
const PARSED: u64 = 2;
const BOOLEAN: u64 = 1 << TAG_SHIFT;
pub(super) const INDEX: u64 = 2 << TAG_SHIFT;
pub(super) const UNASSIGNED: u64 = 3 << TAG_SHIFT;
pub(super) const UNTYPED: u64 = 4 << TAG_SHIFT;
pub(super) const ABSENT: u64 = 5 << TAG_SHIFT;
pub(super) const ORIGIN: u64 = 0x30 << TAG_SHIFT;
pub(super) const TEXT: u64 = 0x40 << TAG_SHIFT;
/// On long input: the eight bytes before the text are the number that it spells.
const NUMBERED: u64 = 1 << TAG_SHIFT;
const COUNTED: u64 = 0x80 << TAG_SHIFT;
pub(super) const ARRAY: u64 = COUNTED;
const BIG: u64 = COUNTED | 1 << TAG_SHIFT;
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
    /// Input that was a string in JSON, and is written back as one. The empty one is a field past the last.
    Quoted = 0x30,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Number,
    /// Input that is a plain decimal number, kept as that number. Its text is made again when it is needed.
    Parsed,
    /// A number of `-M` that an ordinary one cannot stand for.
    Big,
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
    /// How many bytes from the start are known to be ASCII.
    pub(super) ascii: Cell<u32>,
}

/// A buffer with more room than this has a place for its marks, after that room.
const UNMARKED: usize = 72;

type MarksPlace = Cell<Option<Box<Marks>>>;

impl Header {
    #[inline(always)]
    fn layout(capacity: usize) -> Layout {
        let data = if capacity > UNMARKED { capacity.next_multiple_of(8) + size_of::<MarksPlace>() } else { capacity };
        Layout::from_size_align(size_of::<Header>() + data, align_of::<MarksPlace>()).expect("capacity is bounded")
    }

    /// Returns the address of the first data byte.
    #[inline]
    pub(super) fn allocate(capacity: usize, used: u32) -> *mut u8 {
        // SAFETY: the layout is not empty, and is the one that `set_up` asks for.
        unsafe { Header::set_up(alloc::alloc(Header::layout(capacity)), capacity, used) }
    }

    /// Gives a buffer more room, and returns the new address of its first data byte.
    ///
    /// # Safety
    /// `data` must be that of a buffer that has one view and no marks. That view must not be used again.
    pub(super) unsafe fn reallocate(data: *mut u8, capacity: usize) -> *mut u8 {
        // SAFETY: the header lies just before the data, and tells the layout that the buffer has.
        unsafe {
            let start = data.sub(size_of::<Header>());
            let old = start.cast::<Header>().read();
            let start = alloc::realloc(start, Header::layout(old.capacity as usize), Header::layout(capacity).size());
            Header::set_up(start, capacity, old.used.get())
        }
    }

    /// # Safety
    /// `start` must be null, or an allocation with the layout for `capacity` that nothing else uses.
    #[inline(always)]
    unsafe fn set_up(start: *mut u8, capacity: usize, used: u32) -> *mut u8 {
        if start.is_null() {
            alloc::handle_alloc_error(Header::layout(capacity));
        }
        let header = Header {
            references: Cell::new(1),
            capacity: u32::try_from(capacity).expect("callers keep strings within MAX_STRING"),
            used: Cell::new(used),
            ascii: Cell::new(0),
        };
        // SAFETY: the layout has a header at its start, and in a large buffer an aligned place for marks at its end.
        unsafe {
            start.cast::<Header>().write(header);
            let data = start.add(size_of::<Header>());
            if capacity > UNMARKED {
                data.add(capacity.next_multiple_of(8)).cast::<MarksPlace>().write(Cell::new(None));
            }
            data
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
    pub(in crate::value) dense: DenseVec<Value>,
    pub(in crate::value) dense_count: usize,
    /// The other integer keys.
    pub(in crate::value) sparse: HashTable<(usize, Value)>,
    /// The other keys and their values. A deleted entry has an absent key.
    pub(in crate::value) entries: Vec<(Value, Value)>,
    pub(in crate::value) entry_count: usize,
    pub(in crate::value) positions: Index,
    pub(in crate::value) hasher: RandomState,
    /// The position after the entry that was used last.
    pub(in crate::value) next_entry: u32,
    /// `None` until a loop has had to go through the array in batches.
    pub(in crate::value) walks: Option<Box<IterationState<Value>>>,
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

    /// A number of `-M`. A small integer becomes an ordinary number.
    pub fn big(number: Big) -> Value {
        if let Some(small) = number.as_small() {
            return Value::number(small);
        }
        let near = number.approximation();
        let address = Rc::into_raw(Rc::new(number)).expose_provenance() as u64;
        assert!(address >> TAG_SHIFT == 0, "an address leaves its top byte free");
        Value::from_words(near.to_bits(), BIG | address)
    }

    #[inline(always)]
    pub fn is_big(&self) -> bool {
        self.high() >> TAG_SHIFT == BIG >> TAG_SHIFT
    }

    fn big_address(&self) -> Option<*const Big> {
        self.is_big().then(|| ptr::with_exposed_provenance((self.high() ^ BIG) as usize))
    }

    pub fn as_big(&self) -> Option<&Big> {
        // SAFETY: a big number owns one count of the `Rc` at this address.
        self.big_address().map(|address| unsafe { &*address })
    }

    #[cold]
    pub fn to_big(&self) -> Option<Rc<Big>> {
        // SAFETY: likewise. The new `Rc` gets a count of its own.
        self.big_address().map(|address| unsafe {
            Rc::increment_strong_count(address);
            Rc::from_raw(address)
        })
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
        /// The digits of each small integer, which most subscripts are.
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
            return Value::inline(u128::from(small & 0xff_ffff), (small >> 24) as usize & 3, Origin::Program);
        }
        let (bits, len) = short_digits(integer, 1);
        Value::inline(bits & PREFIXES[MAX_INLINE], len & MAX_INLINE, Origin::Program)
    }

    /// A minus sign, and the digits of an integer below 10^14.
    pub fn negative_digits(magnitude: u64) -> Value {
        let digits = Value::digits(magnitude);
        Value::inline(digits.short_bits() << 8 | u128::from(b'-'), (digits.len() + 1) & MAX_INLINE, Origin::Program)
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

    /// Long input, kept with the number that it spells.
    pub fn numbered(text: &[u8], number: f64) -> Value {
        let both = Value::copied(&[&number.to_le_bytes(), text].concat(), Origin::Input);
        let mut value = both.slice(8..both.len(), Origin::Input);
        value.set_high(value.high() | if value.is_long() { NUMBERED } else { 0 });
        value
    }

    /// The number that `numbered` was given.
    #[inline(always)]
    pub fn known_number(&self) -> Option<f64> {
        let is_numbered = self.high() & (LONG | NUMBERED) == LONG | NUMBERED;
        Some(f64::from_le_bytes(*self.buffer().first_chunk().filter(|_| is_numbered)?))
    }

    #[inline(always)]
    pub(super) fn inline(bits: u128, len: usize, origin: Origin) -> Value {
        Value::from_words(bits as u64, (bits >> 64) as u64 | TEXT | (origin as u64 | len as u64) << TAG_SHIFT)
    }

    /// A long string that is still empty. The caller fills it before anyone sees it.
    #[inline]
    pub(super) fn with_capacity(capacity: usize, origin: Origin) -> Value {
        // The allocator would round up anyway.
        let data =
            Header::allocate(if capacity > UNMARKED { (capacity + 15) & !15 } else { ((capacity + 7) & !15) + 8 }, 0);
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
            _ if self.is_big() => Kind::Big,
            _ if !self.is_text() => Kind::Parsed,
            _ => Kind::Text(self.origin()),
        }
    }

    #[inline(always)]
    pub(super) fn origin(&self) -> Origin {
        match (self.high() & ORIGIN) >> TAG_SHIFT {
            0 => Origin::Program,
            0x10 => Origin::Regex,
            0x20 => Origin::Input,
            _ => Origin::Quoted,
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

    /// Whether `raw_number` is what a scalar is as a number: it is neither text, untyped nor an array.
    #[inline(always)]
    pub fn holds_number(&self) -> bool {
        ((self.high() >> TAG_SHIFT) as u8) < (UNTYPED >> TAG_SHIFT) as u8
    }

    /// Whether both are numbers or parsed input, which compare by `raw_number`.
    #[inline(always)]
    pub fn both_numeric(&self, other: &Value) -> bool {
        (self.high() | other.high()) >> TAG_SHIFT == 0
    }

    /// Whether it is a number or an integer from `for (k in a)`, whose key and text follow from `raw_number`.
    #[inline(always)]
    pub fn is_number_or_index(&self) -> bool {
        self.high() == NUMBER || self.high() == INDEX
    }

    #[inline(always)]
    pub fn is_index(&self) -> bool {
        self.high() == INDEX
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
        const INPUT: u64 = TEXT | (Origin::Input as u64) << TAG_SHIFT;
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

    /// Whether the value owns a reference: a long string, an array or a big number.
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

    /// The string that is the first `len` bytes of `bits`, at most 15.
    #[inline(always)]
    pub fn short(bits: u128, len: usize, origin: Origin) -> Value {
        Value::inline(bits & PREFIXES[len & MAX_INLINE], len & MAX_INLINE, origin)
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
            let dropped = if self.is_long() { ORIGIN | NUMBERED } else { ORIGIN };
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

    /// The bytes from the start of a long string's buffer to the string's end.
    #[inline(always)]
    pub(super) fn buffer(&self) -> &[u8] {
        if !self.is_long() {
            return &[];
        }
        // SAFETY: a buffer is written from its start, and what is written stays unchanged while it has views.
        unsafe {
            std::slice::from_raw_parts(self.data().sub(self.distance()), self.distance() + self.high() as u32 as usize)
        }
    }

    /// The place for the marks of a large buffer.
    #[inline(always)]
    pub(super) fn marks(&self) -> Option<&MarksPlace> {
        let capacity = Some(self.header()?.capacity as usize).filter(|&capacity| capacity > UNMARKED)?;
        // SAFETY: `Header::set_up` has put it there, and it lives as long as the buffer does.
        Some(unsafe { &*self.data().sub(self.distance()).add(capacity.next_multiple_of(8)).cast() })
    }

    /// For a buffer that is about to be written anew.
    #[inline]
    pub(super) fn forget_characters(&self) {
        self.header().inspect(|header| header.ascii.set(0));
        self.marks().inspect(|marks| marks.set(None));
    }

    /// Frees a buffer after its last use, or gives up a count of an array or a big number.
    ///
    /// # Safety
    /// The words must be those of such a value, or of the last view of a buffer, and that value must not be used again.
    #[inline(never)]
    unsafe fn release(low: u64, high: u64) {
        let value = ManuallyDrop::new(Value::from_words(low, high));
        value.marks().inspect(|marks| marks.set(None));
        match value.header().map(|header| Header::layout(header.capacity as usize)) {
            // SAFETY: no view of the buffer is left, and this is the layout that it was allocated with.
            Some(layout) => unsafe { alloc::dealloc(value.data().sub(value.distance() + size_of::<Header>()), layout) },
            // SAFETY: the count that the value owned passes to the `Rc`.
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
                    // As for an `Rc`, a count must not wrap. That would take 64 GB of views of one buffer.
                    if header.references.get() == 0 {
                        std::process::abort();
                    }
                }
                None if !self.is_array() => std::mem::forget(self.to_big()),
                // SAFETY: it is an array, which owns a count of this `Rc`.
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
                // SAFETY: this is no string, or the last view of its buffer, and it is being dropped.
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
