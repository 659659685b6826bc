//! The arguments and the identity of the running process, and its exit.

#![allow(unsafe_code)]

use rustix::process::{Gid, Pid, getegid, geteuid, getgid, getgroups, getppid, getuid};
use std::ffi::{CStr, c_char, c_int};

/// Copies the arguments of C's `main`.
///
/// # Safety
/// `argv` must hold `argc` C strings.
#[inline]
pub unsafe fn arguments(argc: c_int, argv: *const *const c_char) -> Vec<Vec<u8>> {
    // SAFETY: the caller promises `argc` C strings, and the index is below `argc`.
    let arguments = (0..argc as usize).map(|index| unsafe { CStr::from_ptr(*argv.add(index)) });
    arguments.map(|argument| argument.to_bytes().to_vec()).collect()
}

/// The IDs of the process, its user and its groups, under their names in PROCINFO.
pub fn identifiers() -> Vec<(String, u32)> {
    let named = [
        ("pid", std::process::id()),
        ("ppid", Pid::as_raw(getppid()) as u32),
        // rustix's `getpgrp` assumes a non-zero result, which is false in some containers.
        // SAFETY: `getpgrp` takes no arguments, and cannot fail.
        ("pgrpid", unsafe { libc::getpgrp() } as u32),
        ("uid", getuid().as_raw()),
        ("euid", geteuid().as_raw()),
        ("gid", getgid().as_raw()),
        ("egid", getegid().as_raw()),
    ];
    let mut identifiers = Vec::from(named.map(|(name, id)| (name.to_string(), id)));

    for (index, group) in groups().into_iter().enumerate() {
        identifiers.push((format!("group{}", index + 1), group));
    }
    identifiers
}

/// The supplementary groups. rustix makes a second system call to count them, so it serves only if they are many.
fn groups() -> Vec<u32> {
    let mut groups = [0; 256];
    // SAFETY: `getgroups` is given the length of `groups`.
    let count = unsafe { libc::getgroups(groups.len() as i32, groups.as_mut_ptr()) };
    match usize::try_from(count) {
        Ok(count) => groups[..count].to_vec(),
        Err(_) => getgroups().unwrap_or_default().into_iter().map(Gid::as_raw).collect(),
    }
}

/// Ends the process at once. It runs no destructors or exit handlers, and does not allocate.
pub fn exit(status: i32) -> ! {
    // SAFETY: `_exit` takes an integer, and may be called in any state.
    unsafe { libc::_exit(status) }
}
