//! The C library's `fnmatch`, and its constants, which a program sees as `FNM` and `FNM_NOMATCH`.

#![allow(unsafe_code)]

use super::locale;
use std::ffi::CString;

/// The result for a text that does not match.
pub const NO_MATCH: i32 = libc::FNM_NOMATCH;

/// The `libc` crate lacks this flag. glibc, musl and macOS agree on it.
const LEADING_DIR: usize = 8;

/// The flags, named without `FNM_`.
pub const FLAGS: [(&str, usize); 6] = [
    ("LEADING_DIR", LEADING_DIR),
    ("CASEFOLD", libc::FNM_CASEFOLD as usize),
    ("NOESCAPE", libc::FNM_NOESCAPE as usize),
    ("PERIOD", libc::FNM_PERIOD as usize),
    ("PATHNAME", libc::FNM_PATHNAME as usize),
    ("FILE_NAME", libc::FNM_PATHNAME as usize),
];

/// Returns 0 for a match. With `uses_locale`, it decodes characters as the environment's locale does.
pub fn fnmatch(pattern: &[u8], text: &[u8], flags: i32, uses_locale: bool) -> i32 {
    let (Ok(pattern), Ok(text)) = (CString::new(pattern), CString::new(text)) else { return NO_MATCH };
    // SAFETY: both pointers come from a `CString`.
    let compare = || unsafe { libc::fnmatch(pattern.as_ptr(), text.as_ptr(), flags) };
    if uses_locale { locale::with_characters(compare) } else { compare() }
}

/// The files that a wildcard argument matches. Always empty, because the shell has already expanded wildcards.
pub fn expand_argument(_argument: &[u8]) -> Vec<Vec<u8>> {
    Vec::new()
}
