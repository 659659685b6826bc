//! Errors that carry the system's error number.
//!
//! A program sees a number in `PROCINFO["errno"]` and a text in ERRNO. gawk gives those of the C library there, which
//! are like Unix's, so the common errors of Windows are translated.

use std::io::{self, ErrorKind};
use windows_sys::Win32::Foundation::{
    ERROR_BROKEN_PIPE, ERROR_DIRECTORY_NOT_SUPPORTED, ERROR_INVALID_HANDLE, ERROR_INVALID_NAME,
    ERROR_INVALID_PARAMETER, ERROR_PIPE_NOT_CONNECTED, ERROR_TIMEOUT, ERROR_TOO_MANY_OPEN_FILES, WIN32_ERROR,
};

fn from_code(code: WIN32_ERROR) -> io::Error {
    io::Error::from_raw_os_error(code as i32)
}

/// Converts the result of a call that returns zero for a failure.
pub(super) fn check(result: i32) -> io::Result<()> {
    if result == 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}

/// An error for something that has no meaning on Windows.
pub(super) fn unsupported(message: &'static str) -> io::Error {
    io::Error::new(ErrorKind::Unsupported, message)
}

/// A pipe whose reader has disconnected is broken too, though the standard library does not say so.
pub(super) fn unify_broken_pipe(error: io::Error) -> io::Error {
    if error.raw_os_error() == Some(ERROR_PIPE_NOT_CONNECTED as i32) { from_code(ERROR_BROKEN_PIPE) } else { error }
}

/// The number and the text of the C library's error that matches a system error.
fn as_in_c(error: &io::Error) -> Option<(i32, &'static str)> {
    Some(match (error.raw_os_error()? as WIN32_ERROR, error.kind()) {
        (ERROR_INVALID_HANDLE, _) => (9, "Bad file descriptor"),
        (ERROR_INVALID_NAME, _) | (_, ErrorKind::NotFound) => (2, "No such file or directory"),
        (_, ErrorKind::PermissionDenied) => (13, "Permission denied"),
        (_, ErrorKind::AlreadyExists) => (17, "File exists"),
        (_, ErrorKind::NotADirectory) => (20, "Not a directory"),
        (_, ErrorKind::IsADirectory) => (21, "Is a directory"),
        (_, ErrorKind::InvalidInput) => (22, "Invalid argument"),
        (_, ErrorKind::StorageFull) => (28, "No space left on device"),
        (_, ErrorKind::ReadOnlyFilesystem) => (30, "Read-only file system"),
        (_, ErrorKind::BrokenPipe) => (32, "Broken pipe"),
        (_, ErrorKind::AddrInUse) => (100, "Address already in use"),
        (_, ErrorKind::ConnectionRefused) => (107, "Connection refused"),
        (_, ErrorKind::ConnectionReset) => (108, "Connection reset by peer"),
        (_, ErrorKind::TimedOut) => (138, "Connection timed out"),
        _ => return None,
    })
}

/// The text for an error, without its number.
pub fn reason(error: &io::Error) -> String {
    if let Some((_, text)) = as_in_c(error) {
        return text.into();
    }
    let text = error.to_string();
    // The standard library refuses a string with a NUL, and `os_str` gives one for bytes that are not UTF-8.
    if error.kind() == ErrorKind::InvalidInput && error.get_ref().is_none() && text.to_lowercase().contains("nul") {
        return "Windows takes only names and commands that are UTF-8 and have no NUL".into();
    }
    text.split(" (os error").next().unwrap_or_default().trim_end_matches('.').into()
}

/// The value for `PROCINFO["errno"]`, which is 0 for an error that is not the system's.
pub fn number(error: &io::Error) -> i32 {
    as_in_c(error).map(|(number, _)| number).or(error.raw_os_error()).unwrap_or(0)
}

pub fn bad_descriptor() -> io::Error {
    from_code(ERROR_INVALID_HANDLE)
}

pub fn invalid_argument() -> io::Error {
    from_code(ERROR_INVALID_PARAMETER)
}

pub fn is_a_directory() -> io::Error {
    from_code(ERROR_DIRECTORY_NOT_SUPPORTED)
}

pub fn timed_out() -> io::Error {
    from_code(ERROR_TIMEOUT)
}

/// True if the process has too many open files.
pub fn is_out_of_descriptors(error: &io::Error) -> bool {
    error.raw_os_error() == Some(ERROR_TOO_MANY_OPEN_FILES as i32)
}
