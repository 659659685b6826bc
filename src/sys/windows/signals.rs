//! What the `rawk` command does about Ctrl-C: during `system`, in the debugger, and while a temporary file exists.
//!
//! Windows calls one handler, on a thread of its own, for Ctrl-C, Ctrl-Break and the closing of the console. The
//! handler is installed on first use, and acts on the state in this file.

#![allow(unsafe_code)]

use super::process;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, Once, PoisonError};
use windows_sys::Win32::System::Console::{CTRL_BREAK_EVENT, CTRL_C_EVENT, SetConsoleCtrlHandler};

/// The status that a Unix shell shows for a process that a broken pipe has ended.
const BROKEN_PIPE_STATUS: i32 = 141;

/// The file to remove if an event ends the process.
static TEMPORARY_FILE: Mutex<Option<PathBuf>> = Mutex::new(None);
static IGNORES_INTERRUPTS: AtomicBool = AtomicBool::new(false);
/// Whether Ctrl-C only sets `INTERRUPT_IS_PENDING`, instead of ending the process.
static RECORDS_INTERRUPTS: AtomicBool = AtomicBool::new(false);
static INTERRUPT_IS_PENDING: AtomicBool = AtomicBool::new(false);

/// From now on, Ctrl-C does not end the process, and [`take_interrupt`] reports it. Forgets any earlier one.
pub fn record_interrupts() {
    RECORDS_INTERRUPTS.store(true, Ordering::Relaxed);
    INTERRUPT_IS_PENDING.store(false, Ordering::Relaxed);
    install_handler();
}

/// Whether Ctrl-C has been pressed since the last call.
pub fn take_interrupt() -> bool {
    INTERRUPT_IS_PENDING.swap(false, Ordering::Relaxed)
}

/// A write to a pipe with no reader always fails with an error.
pub fn ignore_broken_pipes() {}

/// Ends the process without a message, because its output has no reader.
pub fn exit_by_broken_pipe() -> ! {
    process::exit(BROKEN_PIPE_STATUS)
}

/// Runs `body`, during which Ctrl-C and Ctrl-Break do not end this process. They still end the commands that it starts.
pub fn with_interrupts_ignored(body: impl FnOnce()) {
    install_handler();
    IGNORES_INTERRUPTS.store(true, Ordering::Relaxed);
    body();
    IGNORES_INTERRUPTS.store(false, Ordering::Relaxed);
}

/// Sets the one file to remove if an event ends the process.
pub fn remove_on_fatal_signal(path: Option<&Path>) {
    install_handler();
    let path = path.map(PathBuf::from);
    *TEMPORARY_FILE.lock().unwrap_or_else(PoisonError::into_inner) = path;
}

fn install_handler() {
    static INSTALL: Once = Once::new();
    // SAFETY: the handler is a function of the right type, which may run on any thread at any time.
    INSTALL.call_once(|| _ = unsafe { SetConsoleCtrlHandler(Some(handle_event), 1) });
}

/// Returns 0 to let the default handler end the process, and 1 to go on.
extern "system" fn handle_event(event: u32) -> i32 {
    if matches!(event, CTRL_C_EVENT | CTRL_BREAK_EVENT) && IGNORES_INTERRUPTS.load(Ordering::Relaxed) {
        return 1;
    }
    if event == CTRL_C_EVENT && RECORDS_INTERRUPTS.load(Ordering::Relaxed) {
        INTERRUPT_IS_PENDING.store(true, Ordering::Relaxed);
        return 1;
    }
    if let Some(path) = TEMPORARY_FILE.lock().unwrap_or_else(PoisonError::into_inner).take() {
        _ = std::fs::remove_file(path);
    }
    0
}
