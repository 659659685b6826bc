//! Checks that only `src/sys/` names the interfaces of the operating system, so that a port changes that folder alone.
//!
//! Unit tests are exempt, because some compare rawk with the C library.

use std::fs;
use std::path::Path;

use crate::scan::scan;

/// The paths in `source` that start with `libc`, `rustix`, `windows_sys` or `std::os`.
fn system_paths(source: &str) -> Vec<String> {
    let paths = scan(source).paths.into_iter().map(|segments| segments.join("::"));
    let is_below = |path: &str, root: &str| path == root || path.starts_with(&format!("{root}::"));
    paths.filter(|path| ["libc", "rustix", "windows_sys", "std::os"].iter().any(|root| is_below(path, root))).collect()
}

#[test]
fn only_sys_names_the_operating_system() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut violations = Vec::new();
    let mut pending = vec![root.clone()];
    while let Some(path) = pending.pop() {
        if path == root.join("sys") || path.file_stem() == Some("tests".as_ref()) {
            continue;
        }
        if path.is_dir() {
            pending.extend(fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension() == Some("rs".as_ref()) {
            for found in system_paths(&fs::read_to_string(&path).unwrap()) {
                violations.push(format!("{} names {found}; add a function to src/sys/ instead", path.display()));
            }
        }
    }
    assert!(violations.is_empty(), "\n{}\n", violations.join("\n"));
}

#[test]
fn system_paths_are_found_in_imports_and_inline() {
    assert_eq!(system_paths("use std::{fs, os::unix::fs::FileExt};"), ["std::os::unix::fs::FileExt"]);
    assert_eq!(system_paths("use libc as c;"), ["libc"]);
    assert_eq!(system_paths("fn f() { ::rustix::process::getpid(); }"), ["rustix::process::getpid"]);
    assert!(system_paths("use logos::Logos; use crate::sys::os_str; // libc::EIO").is_empty());
}
