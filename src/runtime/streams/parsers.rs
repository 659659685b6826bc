//! The ways of reading a file that extensions add: a directory as its entries, and a file as one record.

use crate::record::Terminator;
use crate::regex::{Dialect, Options, Regex};
use crate::value::Charset;
use rustix::fs::{AtFlags, Dir, FileType};
use std::fs::File;
use std::io;
use std::rc::Rc;

/// Which of them are on.
#[derive(Clone, Copy, Default)]
pub struct Parsers {
    pub lists_directories: bool,
    pub reads_whole: bool,
}

/// Nothing in a file matches this.
pub fn never() -> Terminator {
    let options = Options { dialect: Dialect::Gawk, intervals: false, charset: Charset::Bytes };
    let regex = Regex::new(b"^$", options, &mut Vec::new()).expect("the pattern is valid");
    Terminator::Regex { regex: Rc::new(regex.into()), ignore_case: false }
}

fn letter(kind: FileType) -> u8 {
    match kind {
        FileType::RegularFile => b'f',
        FileType::Directory => b'd',
        FileType::BlockDevice => b'b',
        FileType::CharacterDevice => b'c',
        FileType::Fifo => b'p',
        FileType::Symlink => b'l',
        FileType::Socket => b's',
        _ => b'u',
    }
}

/// `inode/name/kind` for each entry, each followed by a NUL, which no name can hold.
pub fn listing(directory: &File) -> io::Result<Vec<u8>> {
    let mut records = Vec::new();
    for entry in Dir::read_from(directory)? {
        let entry = entry?;
        let look_up = || rustix::fs::statat(directory, entry.file_name(), AtFlags::SYMLINK_NOFOLLOW);
        let kind = match entry.file_type() {
            FileType::Unknown => look_up().map_or(FileType::Unknown, |status| FileType::from_raw_mode(status.st_mode)),
            known => known,
        };
        records.extend(format!("{}/", entry.ino()).bytes());
        records.extend(entry.file_name().to_bytes());
        records.extend([b'/', letter(kind), 0]);
    }
    Ok(records)
}
