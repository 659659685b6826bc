//! Errors that carry the system's error number.
//!
//! A program sees the number in `PROCINFO["errno"]` and the system's text in ERRNO. So where rawk itself refuses an
//! operation, it reports the error that the system call would have given.

use rustix::io::Errno;
use std::io;

/// glibc's text for the errors that musl words differently. Scripts compare ERRNO with these.
fn usual_text(error: Errno) -> Option<&'static str> {
    Some(match error {
        Errno::ADDRINUSE => "Address already in use",
        Errno::ADDRNOTAVAIL => "Cannot assign requested address",
        Errno::IO => "Input/output error",
        Errno::LOOP => "Too many levels of symbolic links",
        Errno::MFILE => "Too many open files",
        Errno::NAMETOOLONG => "File name too long",
        Errno::NOMEM => "Cannot allocate memory",
        Errno::TIMEDOUT => "Connection timed out",
        _ => return None,
    })
}

/// The system's text for an error, without its number.
pub fn reason(error: &io::Error) -> String {
    if cfg!(target_env = "musl")
        && let Some(text) = Errno::from_io_error(error).and_then(usual_text)
    {
        return text.into();
    }
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or_default().into()
}

/// The value for `PROCINFO["errno"]`, which is 0 for an error that is not the system's.
pub fn number(error: &io::Error) -> i32 {
    error.raw_os_error().unwrap_or(0)
}

pub fn bad_descriptor() -> io::Error {
    Errno::BADF.into()
}

pub fn invalid_argument() -> io::Error {
    Errno::INVAL.into()
}

pub fn is_a_directory() -> io::Error {
    Errno::ISDIR.into()
}

pub fn timed_out() -> io::Error {
    Errno::TIMEDOUT.into()
}

/// True if the process or the whole system has too many open files.
pub fn is_out_of_descriptors(error: &io::Error) -> bool {
    matches!(Errno::from_io_error(error), Some(Errno::MFILE | Errno::NFILE))
}
