//! Which CPU a thread runs on, and how much CPU time it has used.

#![allow(unsafe_code)]

use std::time::Duration;
use windows_sys::Win32::Foundation::FILETIME;
use windows_sys::Win32::System::Threading::{GetCurrentThread, GetThreadTimes};

/// The CPU that a thread was running on. Windows starts a thread on an idle CPU, so none needs to leave its parent's.
#[derive(Clone, Copy)]
pub struct Cpu;

impl Cpu {
    pub fn current() -> Cpu {
        Cpu
    }

    pub fn leave(self) {}
}

/// A time or a duration, in the system's unit of 100 nanoseconds.
pub(super) fn ticks(time: FILETIME) -> u64 {
    u64::from(time.dwHighDateTime) << 32 | u64::from(time.dwLowDateTime)
}

/// The CPU time that the calling thread has used.
pub fn thread_time() -> Duration {
    let [mut created, mut exited, mut kernel, mut user] = [FILETIME::default(); 4];
    // SAFETY: the handle stands for the calling thread, and the four pointers are valid for writes.
    unsafe { GetThreadTimes(GetCurrentThread(), &mut created, &mut exited, &mut kernel, &mut user) };
    Duration::from_nanos((ticks(kernel) + ticks(user)) * 100)
}
