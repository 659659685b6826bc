//! The functions of the `filefuncs` extension that describe files: `stat`, `statvfs` and `fts`.
//!
//! Each fills an AWK array, with the keys that gawk's extension uses. `fts` walks directory trees with a [`TreeWalk`],
//! and makes a subarray for each directory.

use crate::syntax::FTS_FLAGS;
use crate::sys::file_kind::FileKind;
use crate::sys::metadata::{self, FileId, FileStatus};
use crate::sys::{error, os_str, stack};
use crate::value::{Array, Key, Value};
use std::ffi::{OsStr, OsString};
use std::fs;
use std::io;
use std::path::Path;

fn text(name: impl AsRef<OsStr>) -> Value {
    Value::text(os_str::to_bytes(&name))
}

fn set_numbers(numbers: &[(&str, f64)], out: &mut Array) {
    for &(name, number) in numbers {
        out.set(&Key::named(name), Value::number(number));
    }
}

/// The name of a file's type, and the letter that `ls -l` shows for it.
fn type_name_and_letter(file: &FileStatus) -> (&'static str, char) {
    match file.kind() {
        FileKind::Regular => ("file", '-'),
        FileKind::Directory => ("directory", 'd'),
        FileKind::Symlink => ("symlink", 'l'),
        FileKind::BlockDevice => ("blockdev", 'b'),
        FileKind::CharacterDevice => ("chardev", 'c'),
        FileKind::Socket => ("socket", 's'),
        FileKind::Fifo => ("fifo", 'p'),
        FileKind::Unknown => ("unknown", '?'),
    }
}

/// The mode as `ls -l` shows it.
fn printable_mode(type_letter: char, permissions: u32) -> String {
    let has = |bit: u32| permissions & bit != 0;
    let mut letters = String::from(type_letter);
    // The owner, the group and others show the set-user-ID, set-group-ID and sticky bits in their `x` column.
    for (shift, special_bit, special_letter) in [(6, 0o4000, 's'), (3, 0o2000, 's'), (0, 0o1000, 't')] {
        letters.push(if has(4 << shift) { 'r' } else { '-' });
        letters.push(if has(2 << shift) { 'w' } else { '-' });
        letters.push(match (has(special_bit), has(1 << shift)) {
            (true, true) => special_letter,
            (true, false) => special_letter.to_ascii_uppercase(),
            (false, true) => 'x',
            (false, false) => '-',
        });
    }
    letters
}

fn metadata_of(path: &Path, follows_link: bool) -> io::Result<FileStatus> {
    if follows_link { FileStatus::at(path) } else { FileStatus::of_link(path) }
}

/// `stat`.
pub fn describe(path: &Path, follows_link: bool, out: &mut Array) -> io::Result<()> {
    fill_stat_array(path, path.as_os_str(), &metadata_of(path, follows_link)?, out);
    Ok(())
}

fn fill_stat_array(path: &Path, name: &OsStr, file: &FileStatus, out: &mut Array) {
    let (type_name, type_letter) = type_name_and_letter(file);
    out.set(&Key::named("name"), text(name));
    set_numbers(&file.numbers(), out);
    out.set(&Key::named("pmode"), text(printable_mode(type_letter, file.permission_bits())));
    if file.kind() == FileKind::Symlink
        && let Ok(target) = fs::read_link(path)
    {
        out.set(&Key::named("linkval"), text(target));
    }
    out.set(&Key::named("type"), text(type_name));
}

/// `statvfs`.
pub fn describe_file_system(path: &Path, out: &mut Array) -> io::Result<()> {
    set_numbers(&metadata::file_system_numbers(path)?, out);
    Ok(())
}

/// `fts`. A file that cannot be examined gets an element "error", and does not fail the call.
pub fn walk<'p>(roots: impl Iterator<Item = &'p Path>, flags: u32, out: &mut Array) -> io::Result<()> {
    let mut walk = TreeWalk { flags, ancestors: Vec::new() };
    let known_flags = FTS_FLAGS.iter().fold(0, |all, (_, bit)| all | bit);
    if walk.has_flag("FTS_LOGICAL") == walk.has_flag("FTS_PHYSICAL") || flags & !known_flags != 0 {
        return Err(error::invalid_argument());
    }
    for root in roots {
        walk.visit(root, root_name(root), out);
    }
    Ok(())
}

/// The key of a root: the text after its last slash, or the whole path if that ends with a slash.
fn root_name(root: &Path) -> &OsStr {
    match os_str::to_bytes(root).rsplit(|&byte| os_str::is_separator(byte)).next() {
        Some([]) | None => root.as_os_str(),
        Some(last) => os_str::from_bytes(last),
    }
}

/// The state of a depth-first walk.
struct TreeWalk {
    flags: u32,
    /// The directories from the root down to the current one. A link back to one of them is not entered.
    ancestors: Vec<FileId>,
}

impl TreeWalk {
    fn has_flag(&self, name: &str) -> bool {
        FTS_FLAGS.iter().any(|&(flag, bit)| flag == name && self.flags & bit != 0)
    }

    /// Sets `out[name]` to the description of a file, or of a directory and all below it.
    fn visit(&mut self, path: &Path, name: &OsStr, out: &mut Array) {
        let is_root = self.ancestors.is_empty();
        let follows_link = self.has_flag("FTS_LOGICAL") || (is_root && self.has_flag("FTS_COMFOLLOW"));
        // A dangling link is described itself.
        let metadata = metadata_of(path, follows_link).or_else(|_| FileStatus::of_link(path));
        let is_parent_entry = !is_root && name == "..";
        let element = match metadata {
            Ok(file)
                if file.kind() == FileKind::Directory && !is_parent_entry && !self.ancestors.contains(&file.id()) =>
            {
                stack::ensure_headroom(|| self.visit_directory(path, name, &file))
            }
            Ok(file) => file_element(path, name, Some(&file), None),
            Err(error) => file_element(path, name, None, Some(error)),
        };
        out.set(&Key::from_text(text(name)), element);
    }

    /// Returns an array with an element for each entry, and the directory's own description under ".".
    fn visit_directory(&mut self, path: &Path, name: &OsStr, directory: &FileStatus) -> Value {
        let id = directory.id();
        let is_on_other_device = self.ancestors.first().is_some_and(|root| !root.is_on_same_device(id));
        let is_skipped = self.has_flag("FTS_SKIP") || (self.has_flag("FTS_XDEV") && is_on_other_device);
        let children = if is_skipped { Ok(Vec::new()) } else { self.names_in(path) };

        let mut contents = Array::default();
        self.ancestors.push(id);
        for child in children.iter().flatten() {
            self.visit(&path.join(child), child, &mut contents);
        }
        self.ancestors.pop();
        contents.set(&Key::named("."), file_element(path, name, Some(directory), children.err()));
        contents.into_value()
    }

    fn names_in(&self, directory: &Path) -> io::Result<Vec<OsString>> {
        let mut names = Vec::new();
        if self.has_flag("FTS_SEEDOT") {
            names.push("..".into());
        }
        for entry in fs::read_dir(directory)? {
            names.push(entry?.file_name());
        }
        Ok(names)
    }
}

/// The array that `fts` makes for one file: its "path", and its "stat" array, an "error" or both.
fn file_element(path: &Path, name: &OsStr, metadata: Option<&FileStatus>, failure: Option<io::Error>) -> Value {
    let mut element = Array::default();
    element.set(&Key::named("path"), text(path));
    if let Some(metadata) = metadata {
        let mut status = Array::default();
        fill_stat_array(path, name, metadata, &mut status);
        element.set(&Key::named("stat"), status.into_value());
    }
    if let Some(failure) = failure {
        element.set(&Key::named("error"), text(error::reason(&failure)));
    }
    element.into_value()
}
