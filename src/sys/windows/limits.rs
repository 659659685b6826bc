//! The process's resource limits.

#![allow(unsafe_code)]

use windows_sys::Win32::System::Threading::GetCurrentThreadStackLimits;

/// The size in bytes to which the calling thread's stack may grow.
pub fn stack_limit() -> usize {
    let (mut low, mut high) = (0, 0);
    // SAFETY: both pointers are valid for writes.
    unsafe { GetCurrentThreadStackLimits(&mut low, &mut high) };
    high - low
}

/// Windows has no limit on a process's address space.
pub(super) fn memory_limit() -> Option<u64> {
    None
}

/// Windows has no adjustable limit on open files. Returns whether the limit rose.
pub fn raise_descriptor_limit() -> bool {
    false
}
