//! Operations on files that the standard library lacks, or offers only for each platform separately.

#![allow(unsafe_code)]

use rustix::io::Errno;
use std::fs::{File, OpenOptions};
use std::io::{self, Read, Seek, SeekFrom};
use std::os::fd::IntoRawFd;
use std::os::unix::fs::{FileExt, OpenOptionsExt};
use std::path::Path;
use std::sync::Arc;
use tempfile::TempPath;

/// Fails if a name with this suffix would not be that of another file in the same folder. Unix does not alter names.
pub fn check_suffix(_suffix: &[u8]) -> io::Result<()> {
    Ok(())
}

#[inline]
pub fn open(options: &OpenOptions, path: &Path) -> io::Result<File> {
    options.open(path)
}

/// Creates a file that only its owner can read or write. Fails if the name exists.
pub fn create_private(path: &Path) -> io::Result<File> {
    OpenOptions::new().write(true).create_new(true).mode(0o600).open(path)
}

/// Renames a temporary file over `target`, or else removes it.
pub fn replace(temporary: TempPath, target: &Path) -> io::Result<()> {
    temporary.persist(target).map_err(|failure| failure.error)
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

/// Reads a file from an offset to its end, while other threads use [`read_at`]. The file's own offset follows it.
pub struct FileTail(Arc<File>);

impl FileTail {
    pub fn new(file: Arc<File>, offset: u64) -> io::Result<FileTail> {
        (&*file).seek(SeekFrom::Start(offset))?;
        Ok(FileTail(file))
    }
}

impl Read for FileTail {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}
