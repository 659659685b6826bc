//! What the JIT needs from the platform: memory that can be executed, and a limit on the machine stack.

use memmap2::{Mmap, MmapMut};
use std::io;

/// A read-only, executable copy of some machine code. It is unmapped when dropped.
pub struct ExecutableMemory(Mmap);

impl ExecutableMemory {
    /// The mapping is first writable and then executable, never both. Fails where the system forbids generated code.
    pub fn new(code: &[u8]) -> io::Result<ExecutableMemory> {
        let mut memory = MmapMut::map_anon(code.len())?;
        memory.copy_from_slice(code);
        Ok(ExecutableMemory(memory.make_exec()?))
    }

    /// The address of the first byte, which stays the same when `self` moves.
    pub fn start(&self) -> *const u8 {
        self.0.as_ptr()
    }
}

/// An address on the current thread's machine stack, which grows downwards. Machine code compares it with the stack
/// pointer.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[repr(transparent)]
pub struct StackLimit(usize);

impl StackLimit {
    /// A limit that lets the caller use `bytes` more of the stack.
    #[inline(always)]
    pub fn after(bytes: usize) -> StackLimit {
        StackLimit(stack_pointer().saturating_sub(bytes))
    }

    #[inline(always)]
    pub fn is_reached(self) -> bool {
        stack_pointer() <= self.0
    }
}

/// An address in the caller's frame, which is near enough to the stack pointer.
#[inline(always)]
fn stack_pointer() -> usize {
    let marker = 0u8;
    std::hint::black_box(&raw const marker).addr()
}
