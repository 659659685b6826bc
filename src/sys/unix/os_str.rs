//! Converts between AWK's strings, which are bytes, and the system's strings: file names, arguments and the
//! environment. On Unix both are bytes, so nothing is copied or lost.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

#[inline]
pub fn from_bytes(bytes: &[u8]) -> &OsStr {
    OsStr::from_bytes(bytes)
}

#[inline]
pub fn path(bytes: &[u8]) -> &Path {
    Path::new(from_bytes(bytes))
}

#[inline]
pub fn to_bytes(text: &(impl AsRef<OsStr> + ?Sized)) -> &[u8] {
    text.as_ref().as_bytes()
}

/// Whether a byte ends the name of a folder in a path.
pub fn is_separator(byte: u8) -> bool {
    byte == b'/'
}

/// The name by which a command was run, without its folder.
pub fn command_name(path: &[u8]) -> &[u8] {
    path.rsplit(|&byte| is_separator(byte)).next().unwrap_or_default()
}

/// The process's environment.
pub fn environment() -> impl Iterator<Item = (OsString, OsString)> {
    std::env::vars_os()
}

/// The value of an environment variable, if it is set.
pub fn environment_variable(name: &str) -> Option<Vec<u8>> {
    std::env::var_os(name).map(|value| to_bytes(&value).to_vec())
}
