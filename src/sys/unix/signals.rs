//! The signal handling of the `rawk` command: broken pipes, Ctrl-C during `system` or in the debugger, and removing a
//! temporary file when a signal ends the process. rustix cannot set handlers, so all of this uses the C library.

#![allow(unsafe_code)]

use super::{os_str, process};
use std::ffi::{CString, c_char, c_int};
use std::path::Path;
use std::ptr;
use std::sync::Once;
use std::sync::atomic::{AtomicBool, AtomicPtr, Ordering};

/// The file that a fatal signal removes: null, or a pointer from `CString::into_raw`. Whoever swaps a pointer out owns
/// it. This is a global because a signal handler can reach nothing else.
static TEMPORARY_FILE: AtomicPtr<c_char> = AtomicPtr::new(ptr::null_mut());

/// Whether Ctrl-C only sets `INTERRUPT_IS_PENDING`, instead of ending the process.
static RECORDS_INTERRUPTS: AtomicBool = AtomicBool::new(false);
static INTERRUPT_IS_PENDING: AtomicBool = AtomicBool::new(false);

/// From now on, Ctrl-C does not end the process, and [`take_interrupt`] reports it. Forgets any earlier one.
pub fn record_interrupts() {
    RECORDS_INTERRUPTS.store(true, Ordering::Relaxed);
    INTERRUPT_IS_PENDING.store(false, Ordering::Relaxed);
    catch(libc::SIGINT, record_interrupt);
}

/// Whether Ctrl-C has been pressed since the last call.
pub fn take_interrupt() -> bool {
    INTERRUPT_IS_PENDING.load(Ordering::Relaxed) && INTERRUPT_IS_PENDING.swap(false, Ordering::Relaxed)
}

/// Makes a write to a pipe with no reader fail with an error, instead of ending the process.
pub fn ignore_broken_pipes() {
    // SAFETY: ignoring a signal installs no code.
    unsafe { libc::signal(libc::SIGPIPE, libc::SIG_IGN) };
}

/// Ends the process as a write to a pipe with no reader would have by default, which shells do not report.
pub fn exit_by_broken_pipe() -> ! {
    raise_with_default_action(libc::SIGPIPE);
    // The signal is blocked. This is the status that a shell would have shown.
    process::exit(128 + libc::SIGPIPE)
}

/// Runs `body`, during which Ctrl-C and Ctrl-\ do not end this process. They still end the commands that it starts.
pub fn with_interrupts_ignored(body: impl FnOnce()) {
    // A command would inherit an ignored signal, whereas a handler is reset to the default action.
    let previous_interrupt = catch(libc::SIGINT, do_nothing);
    let previous_quit = catch(libc::SIGQUIT, do_nothing);
    body();
    // SAFETY: each signal gets back the action that it had.
    unsafe {
        libc::signal(libc::SIGINT, previous_interrupt);
        libc::signal(libc::SIGQUIT, previous_quit);
    }
}

/// Sets the one file to remove if a signal ends the process. The first call installs the handlers.
pub fn remove_on_fatal_signal(path: Option<&Path>) {
    static INSTALL_HANDLERS: Once = Once::new();
    INSTALL_HANDLERS.call_once(|| {
        for signal in fatal_signals() {
            if signal != libc::SIGINT || !RECORDS_INTERRUPTS.load(Ordering::Relaxed) {
                catch(signal, remove_temporary_file_and_exit);
            }
        }
    });
    let path = path.and_then(|path| CString::new(os_str::to_bytes(path)).ok());
    let previous = TEMPORARY_FILE.swap(path.map_or(ptr::null_mut(), CString::into_raw), Ordering::SeqCst);
    if !previous.is_null() {
        // SAFETY: the pointer came from `CString::into_raw`, and the swap made this call its only owner.
        drop(unsafe { CString::from_raw(previous) });
    }
}

/// The signals that can be caught, and whose default action ends the process.
fn fatal_signals() -> impl Iterator<Item = c_int> {
    use libc::*;
    let posix = [
        SIGABRT, SIGALRM, SIGBUS, SIGFPE, SIGHUP, SIGILL, SIGINT, SIGPROF, SIGQUIT, SIGSEGV, SIGSYS, SIGTERM, SIGTRAP,
        SIGUSR1, SIGUSR2, SIGVTALRM, SIGXCPU, SIGXFSZ,
    ];
    #[cfg(target_os = "linux")]
    let others = [SIGIO, SIGPWR, SIGSTKFLT].into_iter().chain(SIGRTMIN()..=SIGRTMAX());
    #[cfg(not(target_os = "linux"))]
    let others = [SIGEMT];
    posix.into_iter().chain(others)
}

/// Installs a handler, unless the process was started with the signal ignored. Returns the previous action.
fn catch(signal: c_int, handler: extern "C" fn(c_int)) -> libc::sighandler_t {
    // SAFETY: zero is valid for every field of `sigaction`. All handlers in this file are async-signal-safe.
    unsafe {
        let mut previous: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, ptr::null(), &mut previous);
        if previous.sa_sigaction != libc::SIG_IGN {
            libc::signal(signal, handler as libc::sighandler_t);
        }
        previous.sa_sigaction
    }
}

extern "C" fn do_nothing(_signal: c_int) {}

extern "C" fn record_interrupt(_signal: c_int) {
    INTERRUPT_IS_PENDING.store(true, Ordering::Relaxed);
}

extern "C" fn remove_temporary_file_and_exit(signal: c_int) {
    // Swapping the path out keeps another thread from freeing it.
    let path = TEMPORARY_FILE.swap(ptr::null_mut(), Ordering::SeqCst);
    if !path.is_null() {
        // SAFETY: the path is a C string that this call owns, and `unlink` is async-signal-safe.
        unsafe { libc::unlink(path) };
    }
    raise_with_default_action(signal);
}

fn raise_with_default_action(signal: c_int) {
    // SAFETY: both calls take integers, install no code, and are async-signal-safe.
    unsafe {
        libc::signal(signal, libc::SIG_DFL);
        libc::raise(signal);
    }
}
