//! Errors that carry the system's error number.
//!
//! A program sees the number in `PROCINFO["errno"]` and the system's text in ERRNO. So where rawk itself refuses an
//! operation, it reports the error that the system call would have given.

use rustix::io::Errno;
use std::io;

/// The system's text for an error, without its number.
pub fn reason(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or_default().into()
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
