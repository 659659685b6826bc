//! The address of a variable or a constant: an index into the globals, or into the current stack frame.

use crate::value::Value;

/// A global variable, a constant, or a local of the current function.
///
/// A slot is a byte offset whose low bit marks a local, so that the VM finds the value without a branch.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Slot(u32);

impl Slot {
    /// One more than the highest index. The offset of a 16-byte value must fit in 32 bits.
    pub const LIMIT: usize = 1 << 28;

    pub const fn global(index: usize) -> Slot {
        Slot((index * size_of::<Value>()) as u32)
    }

    pub fn local(index: usize) -> Slot {
        Slot(Slot::global(index).0 | 1)
    }

    #[inline(always)]
    pub fn is_local(self) -> bool {
        self.0 & 1 != 0
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize / size_of::<Value>()
    }

    /// The byte offset, plus one for a local.
    #[inline(always)]
    pub fn bits(self) -> usize {
        self.0 as usize
    }
}

impl std::fmt::Debug for Slot {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}{}", if self.is_local() { 'L' } else { 'G' }, self.index())
    }
}
