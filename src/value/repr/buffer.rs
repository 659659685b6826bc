//! The allocation behind a long string: a [`BufferHeader`], then the bytes, then in a large buffer a slot for a
//! [`CharIndex`].
//!
//! A string stores its offset from the first byte, so it finds the header without a second pointer.

#![allow(unsafe_code)]

use crate::value::char_index::CharIndex;
use std::alloc::{self, Layout};
use std::cell::Cell;

#[repr(C)]
pub(super) struct BufferHeader {
    /// The reference count: how many strings are views of the buffer.
    pub(super) references: Cell<u32>,
    pub(super) capacity: u32,
    /// How many bytes are written. `u32::MAX` in a `ReadBuffer`, which no string may extend.
    pub(super) used: Cell<u32>,
    /// How many bytes from the start are known to be ASCII.
    pub(super) ascii: Cell<u32>,
}

/// The largest capacity without a slot for a character index. Text this short is cheap to scan each time.
pub(super) const MAX_UNINDEXED: usize = 72;

pub(super) type CharIndexSlot = Cell<Option<Box<CharIndex>>>;

impl BufferHeader {
    #[inline(always)]
    pub(super) fn layout(capacity: usize) -> Layout {
        let data =
            if capacity > MAX_UNINDEXED { capacity.next_multiple_of(8) + size_of::<CharIndexSlot>() } else { capacity };
        Layout::from_size_align(size_of::<BufferHeader>() + data, align_of::<CharIndexSlot>())
            .expect("capacity is bounded")
    }

    /// Allocates a buffer with one reference, and returns the address of its first data byte.
    #[inline]
    pub(super) fn allocate(capacity: usize, used: u32) -> *mut u8 {
        // SAFETY: the layout includes the header, so its size is not zero. It is the layout that `initialize` requires.
        unsafe { BufferHeader::initialize(alloc::alloc(BufferHeader::layout(capacity)), capacity, used) }
    }

    /// Changes a buffer's capacity, and returns the new address of its first data byte.
    ///
    /// # Safety
    /// `data` must be the first data byte of a buffer that has one view and no character index. That view must not be
    /// used again.
    pub(super) unsafe fn reallocate(data: *mut u8, capacity: usize) -> *mut u8 {
        // SAFETY: the header lies just before the data, and its capacity gives the layout of the allocation.
        unsafe {
            let start = data.sub(size_of::<BufferHeader>());
            let old = start.cast::<BufferHeader>().read();
            let start = alloc::realloc(
                start,
                BufferHeader::layout(old.capacity as usize),
                BufferHeader::layout(capacity).size(),
            );
            BufferHeader::initialize(start, capacity, old.used.get())
        }
    }

    /// Writes the header and an empty index slot, and returns the address of the first data byte.
    ///
    /// # Safety
    /// `start` must be null, or an allocation with the layout for `capacity` that nothing else uses.
    #[inline(always)]
    unsafe fn initialize(start: *mut u8, capacity: usize, used: u32) -> *mut u8 {
        if start.is_null() {
            alloc::handle_alloc_error(BufferHeader::layout(capacity));
        }
        let header = BufferHeader {
            references: Cell::new(1),
            capacity: u32::try_from(capacity).expect("callers keep strings within MAX_STRING"),
            used: Cell::new(used),
            ascii: Cell::new(0),
        };
        // SAFETY: the layout has room for a header at its start and, in a large buffer, an aligned slot at its end.
        unsafe {
            start.cast::<BufferHeader>().write(header);
            let data = start.add(size_of::<BufferHeader>());
            if capacity > MAX_UNINDEXED {
                data.add(capacity.next_multiple_of(8)).cast::<CharIndexSlot>().write(Cell::new(None));
            }
            data
        }
    }
}
