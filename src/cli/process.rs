//! What the command does with its process, and the library does not: signals, limits and the standard descriptors.

use crate::io::{FileId, Process};
use std::ffi::{CString, c_char, c_int};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::sync::Once;
use std::sync::atomic::{AtomicPtr, Ordering};

/// The file that an ending signal removes. A signal handler can reach nothing but a global.
static TEMPORARY_FILE: AtomicPtr<c_char> = AtomicPtr::new(std::ptr::null_mut());

/// The signals that can be caught, and whose default action ends the process.
fn ending_signals() -> impl Iterator<Item = c_int> {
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

extern "C" fn do_nothing(_signal: c_int) {}

extern "C" fn remove_temporary_file_and_end(signal: c_int) {
    // Taking the path keeps another thread from freeing it.
    let path = TEMPORARY_FILE.swap(std::ptr::null_mut(), Ordering::SeqCst);
    // SAFETY: the path is null or a C string, and these calls may be made in a signal handler.
    unsafe {
        if !path.is_null() {
            libc::unlink(path);
        }
        libc::signal(signal, libc::SIG_DFL);
        libc::raise(signal);
    }
}

/// Sets a handler, unless the process was started with the signal ignored. Returns what was there.
/// A command that starts meanwhile gets the default action, which it would not if the signal were ignored here.
fn catch(signal: c_int, handler: extern "C" fn(c_int)) -> libc::sighandler_t {
    // SAFETY: the structure is plain data, and both handlers do only what a signal handler may.
    unsafe {
        let mut previous: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut previous);
        if previous.sa_sigaction != libc::SIG_IGN {
            libc::signal(signal, handler as libc::sighandler_t);
        }
        previous.sa_sigaction
    }
}

pub struct OwnProcess;

impl Process for OwnProcess {
    fn leave_interrupts_to_command(&self, wait: &mut dyn FnMut()) {
        let previous = [libc::SIGINT, libc::SIGQUIT].map(|signal| (signal, catch(signal, do_nothing)));
        wait();
        for (signal, action) in previous {
            // SAFETY: this is the action that the signal had.
            unsafe { libc::signal(signal, action) };
        }
    }

    fn set_temporary_file(&self, path: Option<&Path>) {
        static HANDLERS: Once = Once::new();
        HANDLERS.call_once(|| {
            for signal in ending_signals() {
                catch(signal, remove_temporary_file_and_end);
            }
        });
        let path = path.and_then(|path| CString::new(path.as_os_str().as_bytes()).ok());
        let previous = TEMPORARY_FILE.swap(path.map_or(std::ptr::null_mut(), CString::into_raw), Ordering::SeqCst);
        if !previous.is_null() {
            // SAFETY: the pointer came from `into_raw`, and the swap made this its only owner.
            drop(unsafe { CString::from_raw(previous) });
        }
    }

    fn change_directory(&self, path: &Path) -> std::io::Result<()> {
        std::env::set_current_dir(path)
    }

    fn stdout_file(&self) -> Option<FileId> {
        FileId::of_stdout()
    }

    fn raise_descriptor_limit(&self) -> bool {
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        // SAFETY: both calls get a valid structure.
        unsafe {
            libc::getrlimit(libc::RLIMIT_NOFILE, &mut limit);
            let raised = libc::rlimit { rlim_cur: limit.rlim_max.min(limit.rlim_cur.saturating_mul(2)), ..limit };
            raised.rlim_cur > limit.rlim_cur && libc::setrlimit(libc::RLIMIT_NOFILE, &raised) == 0
        }
    }
}

/// How large the main thread's stack may grow.
pub fn stack_limit() -> usize {
    let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
    // SAFETY: the call gets a valid structure.
    unsafe { libc::getrlimit(libc::RLIMIT_STACK, &mut limit) };
    limit.rlim_cur as usize
}

/// Closes standard output, after the last write to it. Some file systems report a failed write only now.
pub fn close_stdout() -> std::io::Result<()> {
    // SAFETY: the descriptor is open, and the command ends without using it again.
    crate::io::sys::close(unsafe { std::os::fd::FromRawFd::from_raw_fd(1) })
}
