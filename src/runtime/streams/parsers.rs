//! The input parsers that extensions add: `readdir` reads a directory as one record for each entry, and `readfile`
//! reads a whole file as one record.

use crate::record::Terminator;
use crate::regex::{Dialect, Options, Regex};
use crate::sys::file_kind::FileKind;
use crate::sys::metadata;
use crate::value::Charset;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::rc::Rc;

/// Which input parsers are enabled.
#[derive(Clone, Copy, Default)]
pub struct Parsers {
    pub lists_directories: bool,
    /// Whether slashes separate the fields of a directory's records, whatever FS is.
    pub splits_entries: bool,
    pub reads_whole: bool,
}

/// A terminator that matches nowhere in a file, so that the whole file is one record.
pub fn whole_file_terminator() -> Terminator {
    let options = Options { dialect: Dialect::Gawk, intervals: false, charset: Charset::Bytes };
    let regex = Regex::new(b"^$", options, &mut Vec::new()).expect("the pattern is valid");
    Terminator::Regex { regex: Rc::new(regex.into()), ignore_case: false }
}

/// Whether a regular file has no bytes. Its length does not tell, because files like those of /proc report 0.
pub fn is_empty_file(path: &Path) -> bool {
    path.is_file() && File::open(path).and_then(|mut file| file.read(&mut [0])).is_ok_and(|count| count == 0)
}

fn letter(kind: FileKind) -> u8 {
    match kind {
        FileKind::Regular => b'f',
        FileKind::Directory => b'd',
        FileKind::BlockDevice => b'b',
        FileKind::CharacterDevice => b'c',
        FileKind::Fifo => b'p',
        FileKind::Symlink => b'l',
        FileKind::Socket => b's',
        FileKind::Unknown => b'u',
    }
}

/// `inode/name/kind` for each entry, each followed by a NUL, which no name can hold.
pub fn listing(directory: &Path) -> io::Result<Vec<u8>> {
    let mut records = Vec::new();
    metadata::for_each_entry(directory, |entry| {
        records.extend(format!("{}/", entry.inode).bytes());
        records.extend(entry.name);
        records.extend([b'/', letter(entry.kind), 0]);
    })?;
    Ok(records)
}
