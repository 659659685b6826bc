//! What the JIT needs from the platform: memory that can be executed, and a limit on the machine stack.

#![allow(unsafe_code)]

use memmap2::{Mmap, MmapMut};
use std::io;

/// A read-only, executable copy of some machine code. It is unmapped when dropped.
pub struct ExecutableMemory(Mmap);

impl ExecutableMemory {
    /// The mapping is first writable and then executable, never both. Fails where the system forbids generated code.
    pub fn new(code: &[u8]) -> io::Result<ExecutableMemory> {
        let mut memory = MmapMut::map_anon(code.len())?;
        memory.copy_from_slice(code);
        // On ARM, a write reaches neither the instruction cache nor the instructions that other cores have already
        // fetched from an earlier mapping at this address. On x86-64 Unix, both calls do nothing.
        // SAFETY: the range is that of a live mapping.
        unsafe { icache_coherence::clear_cache(memory.as_ptr().cast(), code.len()) }.map_err(flush_failed)?;
        let memory = memory.make_exec()?;
        icache_coherence::pipeline_flush_mt().map_err(flush_failed)?;
        Ok(ExecutableMemory(memory))
    }

    /// The address of the first byte, which stays the same when `self` moves.
    pub fn start(&self) -> *const u8 {
        self.0.as_ptr()
    }
}

/// The crate's type of error differs between systems.
fn flush_failed(error: impl std::fmt::Display) -> io::Error {
    io::Error::other(error.to_string())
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
