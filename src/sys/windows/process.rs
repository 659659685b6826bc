//! The arguments and the identity of the running process, and its exit.

#![allow(unsafe_code)]

use std::ffi::{OsString, c_char, c_int};
use windows_sys::Win32::System::Threading::{ExitProcess, GetCurrentProcess, TerminateProcess};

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
    // `ExitProcess` stops the other threads and then runs the libraries' handlers, which races with a thread that is
    // just ending, such as a decoder's. Under wine that can replace the status.
    // SAFETY: the handle of the current process is always valid, and the call may be made in any state.
    unsafe { TerminateProcess(GetCurrentProcess(), status as u32) };
    // SAFETY: `ExitProcess` takes an integer, and may be called in any state.
    unsafe { ExitProcess(status as u32) }
}
