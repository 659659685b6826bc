//! Wildcards: the `fnmatch` of the extension, and the expansion of file arguments, which shells on Windows leave to
//! each program.

#![allow(unsafe_code)]

use super::glob::{self, CASEFOLD, LEADING_DIR, NOESCAPE, PATHNAME, PERIOD};
use super::os_str;
use std::fs;
use windows_sys::Win32::System::Environment::GetCommandLineW;

/// The result for a text that does not match.
pub const NO_MATCH: i32 = 1;

/// The flags, named without `FNM_`.
pub const FLAGS: [(&str, usize); 6] = [
    ("LEADING_DIR", LEADING_DIR as usize),
    ("CASEFOLD", CASEFOLD as usize),
    ("NOESCAPE", NOESCAPE as usize),
    ("PERIOD", PERIOD as usize),
    ("PATHNAME", PATHNAME as usize),
    ("FILE_NAME", PATHNAME as usize),
];

/// Returns 0 for a match. With `uses_locale`, it decodes characters if both strings are UTF-8.
pub fn fnmatch(pattern: &[u8], text: &[u8], flags: i32, uses_locale: bool) -> i32 {
    let [pattern, text]: [Vec<char>; 2] = match (str::from_utf8(pattern), str::from_utf8(text)) {
        (Ok(pattern), Ok(text)) if uses_locale => [pattern, text].map(|text| text.chars().collect()),
        _ => [pattern, text].map(|bytes| bytes.iter().copied().map(char::from).collect()),
    };
    if glob::matches(&pattern, &text, flags) { 0 } else { NO_MATCH }
}

/// The files that an argument with `*` or `?` matches, in order. Empty if the argument is to be taken literally.
pub fn expand_argument(argument: &[u8]) -> Vec<Vec<u8>> {
    let Ok(argument) = str::from_utf8(argument) else { return Vec::new() };
    // The question mark of a verbatim path is no wildcard.
    let pattern = argument.strip_prefix(r"\\?\").unwrap_or(argument);
    if !pattern.contains(['*', '?']) || is_quoted(argument) {
        return Vec::new();
    }
    let is_separator = |char: char| u8::try_from(char).is_ok_and(os_str::is_separator);
    let mut paths = vec![argument[..argument.len() - pattern.len()].to_owned()];
    for part in pattern.split_inclusive(is_separator) {
        let name = part.trim_end_matches(is_separator);
        let mut longer = Vec::new();
        for path in &paths {
            let names = if name.contains(['*', '?']) { matching_names(path, name) } else { vec![name.into()] };
            longer.extend(names.iter().map(|found| format!("{path}{found}{}", &part[name.len()..])));
        }
        paths = longer;
    }
    paths.retain(|path| fs::symlink_metadata(path).is_ok());
    paths.into_iter().map(String::into_bytes).collect()
}

/// Whether the argument was quoted to suppress expansion. Quotes around one with a space do not count, because it needs
/// them anyway.
fn is_quoted(argument: &str) -> bool {
    // SAFETY: `GetCommandLineW` returns a string that ends with a NUL, and that lasts as long as the process.
    let line = unsafe {
        let start = GetCommandLineW();
        let len = (0..).take_while(|&index| *start.add(index) != 0).count();
        std::slice::from_raw_parts(start, len)
    };
    !argument.contains(' ') && String::from_utf16_lossy(line).contains(&format!("\"{argument}\""))
}

/// The sorted names in `folder` that match `pattern`, in either case.
fn matching_names(folder: &str, pattern: &str) -> Vec<String> {
    let Ok(entries) = fs::read_dir(if folder.is_empty() { "." } else { folder }) else { return Vec::new() };
    // A bracket is an ordinary character in a name on Windows.
    let pattern = pattern.replace('[', r"\[");
    // As in `cmd`, a last `.*` also stands for no extension.
    let patterns: [Vec<char>; 2] =
        [&pattern, pattern.strip_suffix(".*").unwrap_or(&pattern)].map(|text| text.chars().collect());
    let mut names: Vec<String> = entries.flatten().map(|entry| entry.file_name().to_string_lossy().into()).collect();
    names.retain(|name| {
        let name = Vec::from_iter(name.chars());
        patterns.iter().any(|pattern| glob::matches(pattern, &name, CASEFOLD | PERIOD))
    });
    names.sort_by_cached_key(|name| name.to_lowercase());
    names
}
