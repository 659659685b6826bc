//! The arguments and the identity of the running process, and its exit.

#![allow(unsafe_code)]

use std::ffi::{OsString, c_char, c_int};
use windows_sys::Win32::System::Threading::ExitProcess;

/// The command line, in UTF-8. The arguments of C's `main` are in a legacy code page, so they are not used.
///
/// # Safety
/// Nothing is required on Windows. The signature is that of Unix.
pub unsafe fn arguments(_argc: c_int, _argv: *const *const c_char) -> Vec<Vec<u8>> {
    std::env::args_os().map(OsString::into_encoded_bytes).collect()
}

/// The ID of the process, under its name in PROCINFO. Windows does not number users and groups.
pub fn identifiers() -> Vec<(String, u32)> {
    vec![("pid".into(), std::process::id())]
}

/// Ends the process at once. It runs no destructors, and does not allocate.
pub fn exit(status: i32) -> ! {
    // SAFETY: `ExitProcess` takes an integer, and may be called in any state.
    unsafe { ExitProcess(status as u32) }
}
