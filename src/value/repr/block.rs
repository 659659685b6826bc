//! The buffer that input is read into.

use super::value::{Header, LONG, MAX_INLINE, Value};

/// A buffer that input is read into, and that records and fields are views of.
pub struct Block {
    /// A view of the whole capacity. Only the first `filled` bytes are ever handed out.
    whole: Value,
    filled: usize,
}

impl Block {
    pub fn new(capacity: usize) -> Block {
        let data = Header::allocate(capacity, u32::MAX, true);
        Block { whole: Value::from_words(data.expose_provenance() as u64, LONG | capacity as u64), filled: 0 }
    }

    pub fn capacity(&self) -> usize {
        self.whole.len()
    }

    #[inline(always)]
    pub fn bytes(&self) -> &[u8] {
        // SAFETY: `filled` is within the zero-initialised buffer, and those bytes change only through `&mut self`.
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

    /// Lets `read` write to the unfilled part, and keeps as many bytes as it reports.
    pub fn fill<E>(&mut self, read: impl FnOnce(&mut [u8]) -> Result<usize, E>) -> Result<usize, E> {
        let room = self.capacity() - self.filled;
        // SAFETY: the bytes past `filled` are initialised, and no view includes them.
        let count =
            read(unsafe { std::slice::from_raw_parts_mut(self.whole.data().add(self.filled), room) })?.min(room);
        self.filled += count;
        Ok(count)
    }

    /// Empties the block, unless some string is still a view of it.
    pub fn try_clear(&mut self) -> bool {
        let unshared = self.whole.header().is_some_and(|header| header.references.get() == 1);
        if unshared {
            self.filled = 0;
        }
        unshared
    }
}
