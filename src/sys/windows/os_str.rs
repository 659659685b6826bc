//! Converts between AWK's strings, which are bytes, and the system's strings: file names, arguments and the
//! environment. On Windows those are Unicode, and a program sees them as UTF-8.

use std::ffi::{OsStr, OsString};
use std::path::Path;

/// Stands for bytes that are not UTF-8. No call accepts a NUL, so using it fails, where a lossy conversion could reach
/// another file. `error::reason` explains that failure.
const NOT_UNICODE: &str = "\0";

pub fn from_bytes(bytes: &[u8]) -> &OsStr {
    OsStr::new(str::from_utf8(bytes).unwrap_or(NOT_UNICODE))
}

/// Converts a file name, and maps `/dev/null` and `/dev/tty` to their Windows devices.
pub fn path(bytes: &[u8]) -> &Path {
    match bytes {
        b"/dev/null" => Path::new("NUL"),
        b"/dev/tty" => Path::new("CON"),
        _ => Path::new(from_bytes(bytes)),
    }
}

pub fn to_bytes(text: &(impl AsRef<OsStr> + ?Sized)) -> &[u8] {
    text.as_ref().as_encoded_bytes()
}

/// Whether a byte ends the name of a folder, or of a drive, in a path.
pub fn is_separator(byte: u8) -> bool {
    matches!(byte, b'/' | b'\\' | b':')
}

/// The name by which a command was run, without its folder and without `.exe`.
pub fn command_name(path: &[u8]) -> &[u8] {
    let name = path.rsplit(|&byte| is_separator(byte)).next().unwrap_or_default();
    match name.split_last_chunk::<4>() {
        Some((stem, extension)) if extension.eq_ignore_ascii_case(b".exe") => stem,
        Some(_) | None => name,
    }
}

/// The value of an environment variable, if it is set.
pub fn environment_variable(name: &str) -> Option<Vec<u8>> {
    std::env::var_os(name).map(|value| to_bytes(&value).to_vec())
}

/// The process's environment. Windows ignores the case of names and writes `Path`, but scripts look for `PATH`.
pub fn environment() -> impl Iterator<Item = (OsString, OsString)> {
    std::env::vars_os()
        .map(|(name, value)| (if name.eq_ignore_ascii_case("PATH") { "PATH".into() } else { name }, value))
}
