//! The buffer that input is read into.

use super::value::{Header, LONG, MAX_INLINE, Value};

/// Room is cleared this much at a time, just before it is read into, so that a page costs nothing until it is used.
const CLEARING: usize = 256 << 10;

/// A buffer that input is read into, and that records and fields are views of.
pub struct Block {
    /// A view of the whole capacity. Only the first `filled` bytes are ever handed out.
    whole: Value,
    filled: usize,
    /// How many bytes are initialised.
    cleared: usize,
}

impl Block {
    pub fn new(capacity: usize) -> Block {
        Block { whole: Block::view(Header::allocate(capacity, u32::MAX), capacity), filled: 0, cleared: 0 }
    }

    fn view(data: *mut u8, capacity: usize) -> Value {
        Value::from_words(data.expose_provenance() as u64, LONG | capacity as u64)
    }

    pub fn capacity(&self) -> usize {
        self.whole.len()
    }

    #[inline(always)]
    pub fn bytes(&self) -> &[u8] {
        // SAFETY: the first `filled` bytes are initialised, and change only through `&mut self`.
        unsafe { std::slice::from_raw_parts(self.whole.data(), self.filled) }
    }

    /// The filled bytes as a string.
    pub fn contents(&self) -> Value {
        if self.filled <= MAX_INLINE {
            return Value::input(self.bytes());
        }
        let mut view = self.whole.clone();
        view.set_high(LONG | self.filled as u64);
        view
    }

    /// Lets `read` write to the unfilled part, with room for `least` bytes if the block has that, and keeps as many
    /// bytes as it reports.
    pub fn fill<E>(&mut self, least: usize, read: impl FnOnce(&mut [u8]) -> Result<usize, E>) -> Result<usize, E> {
        let end = self.capacity().min(self.filled + least.max(CLEARING)).max(self.cleared);
        // SAFETY: both ranges lie within the buffer and past `filled`, where no view reaches. The first is what the
        // second needs to be initialised.
        let room = unsafe {
            self.whole.data().add(self.cleared).write_bytes(0, end - self.cleared);
            std::slice::from_raw_parts_mut(self.whole.data().add(self.filled), end - self.filled)
        };
        self.cleared = end;
        let count = read(room)?.min(end - self.filled);
        self.filled += count;
        Ok(count)
    }

    fn is_unshared(&self) -> bool {
        self.whole.header().is_some_and(|header| header.references.get() == 1)
    }

    /// Empties the block, unless some string is still a view of it.
    pub fn try_clear(&mut self) -> bool {
        if self.is_unshared() {
            self.filled = 0;
            self.whole.forget_characters();
        }
        self.is_unshared()
    }

    /// Makes the block larger and keeps its bytes, unless some string is still a view of it. The allocator does that
    /// for a large block without copying.
    pub fn try_grow(&mut self, capacity: usize) -> bool {
        let can_grow = self.is_unshared() && capacity >= self.capacity();
        if can_grow {
            self.whole.forget_characters();
            let old = std::mem::ManuallyDrop::new(std::mem::take(&mut self.whole));
            // SAFETY: `old` is the only view of its buffer, starts at its start, and is not used again.
            self.whole = Block::view(unsafe { Header::reallocate(old.data(), capacity) }, capacity);
        }
        can_grow
    }
}
