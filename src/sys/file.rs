//! Operations on files that the standard library lacks, or offers only for each platform separately.

#![allow(unsafe_code)]

use rustix::io::Errno;
use std::fs::{File, Metadata, OpenOptions};
use std::io;
use std::os::fd::IntoRawFd;
use std::os::unix::fs::{FileExt, MetadataExt, OpenOptionsExt};
use std::path::Path;

/// The name of the device that discards all that is written to it.
pub const NULL_DEVICE: &[u8] = b"/dev/null";
/// A name under which the file system shows the process's standard input.
pub const STDIN_PATH: &[u8] = b"/dev/stdin";

/// The identity of a file, which is the same under all its names.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct FileId {
    device: u64,
    inode: u64,
}

impl FileId {
    pub fn of(metadata: &Metadata) -> FileId {
        FileId { device: metadata.dev(), inode: metadata.ino() }
    }

    /// `None` unless the process's standard output is a regular file.
    pub fn of_stdout() -> Option<FileId> {
        let status = rustix::fs::fstat(io::stdout()).ok()?;
        let is_regular = rustix::fs::FileType::from_raw_mode(status.st_mode).is_file();
        is_regular.then_some(FileId { device: status.st_dev as _, inode: status.st_ino as _ })
    }

    pub fn is_on_same_device(self, other: FileId) -> bool {
        self.device == other.device
    }
}

/// Creates a file that only its owner can read or write. Fails if the name exists.
pub fn create_private(path: &Path) -> io::Result<File> {
    OpenOptions::new().write(true).create_new(true).mode(0o600).open(path)
}

/// Closes a file, and reports the failure that dropping it would ignore.
pub fn close(file: File) -> io::Result<()> {
    // SAFETY: the descriptor comes from a `File` that this function owns, and is not used again.
    match unsafe { rustix::io::try_close(file.into_raw_fd()) } {
        // An interrupted call has still released the descriptor.
        Ok(()) | Err(Errno::INTR) => Ok(()),
        Err(error) => Err(error.into()),
    }
}

/// Reads at `offset` without moving the file's own offset, so several threads can read one file.
#[inline]
pub fn read_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
    file.read_at(buffer, offset)
}

/// Like [`read_at`], but fails unless it fills `buffer`.
#[inline]
pub fn read_exact_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<()> {
    file.read_exact_at(buffer, offset)
}
