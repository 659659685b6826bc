//! Classifies file names: those that stand for a descriptor, named pipes and regular files.

use crate::sys::file_kind::FileKind;
use crate::sys::metadata::FileStatus;
pub use crate::sys::os_str::path;

/// The descriptor that a name like `/dev/stdin` or `/dev/fd/3` stands for. `-` stands for `dash`.
pub fn descriptor(name: &[u8], dash: i32) -> Option<i32> {
    match name {
        b"-" => Some(dash),
        b"/dev/stdin" => Some(0),
        b"/dev/stdout" => Some(1),
        b"/dev/stderr" => Some(2),
        _ => str::from_utf8(name.strip_prefix(b"/dev/fd/")?).ok()?.parse().ok(),
    }
}

pub fn is_named_pipe(name: &[u8]) -> bool {
    descriptor(name, 0).is_none() && FileStatus::at(path(name)).is_ok_and(|found| found.kind() == FileKind::Fifo)
}

/// Whether `name` is a regular file of at most `max_len` bytes.
pub fn is_regular_within(name: &[u8], max_len: u64) -> bool {
    FileStatus::at(path(name)).is_ok_and(|found| found.kind() == FileKind::Regular && found.size() <= max_len)
}
