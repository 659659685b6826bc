//! What the system records about files and directories, in the terms of Unix.
//!
//! The standard library's `Metadata` fails for the console, takes a pipe for a regular file, and lacks a file's
//! identity. So a [`FileStatus`] is read from a handle directly.

#![allow(unsafe_code)]

use super::cpu::ticks;
use super::descriptor::standard_file;
use super::error::{check, unsupported};
use super::file_kind::{DirectoryEntry, FileKind};
use super::os_str;
use std::ffi::OsString;
use std::fs::{self, File, OpenOptions};
use std::io;
use std::os::windows::fs::OpenOptionsExt;
use std::os::windows::io::AsRawHandle;
use std::path::Path;
use windows_sys::Win32::Foundation::FILETIME;
use windows_sys::Win32::Storage::FileSystem::{
    BY_HANDLE_FILE_INFORMATION, FILE_ATTRIBUTE_DIRECTORY, FILE_ATTRIBUTE_READONLY, FILE_ATTRIBUTE_REPARSE_POINT,
    FILE_FLAG_BACKUP_SEMANTICS, FILE_FLAG_OPEN_REPARSE_POINT, FILE_TYPE_CHAR, FILE_TYPE_DISK, FILE_TYPE_PIPE,
    GetFileInformationByHandle, GetFileType,
};

/// The seconds from 1601, where the system's times start, to 1970.
const UNIX_EPOCH: f64 = 11_644_473_600.0;
const TICKS_PER_SECOND: u64 = 10_000_000;

/// The identity of a file, which is the same under all its names.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct FileId {
    volume: u32,
    index: u64,
}

impl FileId {
    /// `None` unless the process's standard output is a regular file.
    pub fn of_stdout() -> Option<FileId> {
        let status = FileStatus::of(&*standard_file(1).ok()?).ok()?;
        (status.kind() == FileKind::Regular).then(|| status.id())
    }

    pub fn is_on_same_device(self, other: FileId) -> bool {
        self.volume == other.volume
    }
}

pub struct FileStatus {
    kind: FileKind,
    /// All zero for a pipe or a device.
    information: BY_HANDLE_FILE_INFORMATION,
}

impl FileStatus {
    pub fn of(file: &File) -> io::Result<FileStatus> {
        let mut information = BY_HANDLE_FILE_INFORMATION::default();
        // SAFETY: the handle is open, and the call takes no pointer.
        let kind = match unsafe { GetFileType(file.as_raw_handle()) } {
            FILE_TYPE_CHAR => FileKind::CharacterDevice,
            FILE_TYPE_PIPE => FileKind::Fifo,
            FILE_TYPE_DISK => {
                // SAFETY: the handle is open, and `information` is valid for writes.
                let examined = check(unsafe { GetFileInformationByHandle(file.as_raw_handle(), &mut information) });
                let has = |attribute| information.dwFileAttributes & attribute != 0;
                if examined.is_err() {
                    // A handle that is on no file system, such as a whole volume's, can still be read as a stream.
                    FileKind::Unknown
                } else if has(FILE_ATTRIBUTE_REPARSE_POINT) && file.metadata()?.is_symlink() {
                    FileKind::Symlink
                } else if has(FILE_ATTRIBUTE_DIRECTORY) {
                    FileKind::Directory
                } else {
                    FileKind::Regular
                }
            }
            _ => FileKind::Unknown,
        };
        Ok(FileStatus { kind, information })
    }

    /// Follows a symbolic link.
    pub fn at(path: &Path) -> io::Result<FileStatus> {
        FileStatus::with_flags(path, 0)
    }

    /// Describes a symbolic link itself.
    pub fn of_link(path: &Path) -> io::Result<FileStatus> {
        FileStatus::with_flags(path, FILE_FLAG_OPEN_REPARSE_POINT)
    }

    fn with_flags(path: &Path, flags: u32) -> io::Result<FileStatus> {
        // Opening a named pipe, even to examine it, would use up the connection that its server offers.
        if path.to_string_lossy().replace('/', r"\").to_ascii_lowercase().starts_with(r"\\.\pipe\") {
            return Ok(FileStatus { kind: FileKind::Fifo, information: BY_HANDLE_FILE_INFORMATION::default() });
        }
        // `FILE_FLAG_BACKUP_SEMANTICS` allows a directory to be opened.
        FileStatus::of(&OpenOptions::new().access_mode(0).custom_flags(flags | FILE_FLAG_BACKUP_SEMANTICS).open(path)?)
    }

    pub fn kind(&self) -> FileKind {
        self.kind
    }

    pub fn size(&self) -> u64 {
        u64::from(self.information.nFileSizeHigh) << 32 | u64::from(self.information.nFileSizeLow)
    }

    pub fn id(&self) -> FileId {
        let index = u64::from(self.information.nFileIndexHigh) << 32 | u64::from(self.information.nFileIndexLow);
        FileId { volume: self.information.dwVolumeSerialNumber, index }
    }

    /// The permission bits, as `chmod` numbers them. They show only the attribute "read-only".
    pub fn permission_bits(&self) -> u32 {
        if self.kind == FileKind::Directory {
            0o777
        } else if self.information.dwFileAttributes & FILE_ATTRIBUTE_READONLY != 0 {
            0o444
        } else {
            0o666
        }
    }

    /// The fields of `struct stat` that Windows can supply, named without `st_`. `ctime` is the time of creation.
    pub fn numbers(&self) -> Vec<(&'static str, f64)> {
        let type_bits = match self.kind {
            FileKind::Regular => 0o100_000,
            FileKind::Directory => 0o040_000,
            FileKind::Symlink => 0o120_000,
            FileKind::CharacterDevice => 0o020_000,
            FileKind::Fifo => 0o010_000,
            FileKind::BlockDevice | FileKind::Socket | FileKind::Unknown => 0,
        };
        let seconds = |time: FILETIME| match ticks(time) {
            0 => 0.0,
            ticks => (ticks / TICKS_PER_SECOND) as f64 - UNIX_EPOCH,
        };
        vec![
            ("dev", self.id().volume.into()),
            ("ino", self.id().index as f64),
            ("mode", (type_bits | self.permission_bits()).into()),
            ("nlink", self.information.nNumberOfLinks.into()),
            ("size", self.size() as f64),
            ("atime", seconds(self.information.ftLastAccessTime)),
            ("mtime", seconds(self.information.ftLastWriteTime)),
            ("ctime", seconds(self.information.ftCreationTime)),
        ]
    }
}

pub fn file_system_numbers(_path: &Path) -> io::Result<Vec<(&'static str, f64)>> {
    Err(unsupported("Windows has no statvfs"))
}

/// Calls `visit` for each entry of a directory, in the system's order. Unlike `read_dir`, it includes `.` and `..`.
pub fn for_each_entry(path: &Path, mut visit: impl FnMut(DirectoryEntry)) -> io::Result<()> {
    let mut names = vec![OsString::from("."), OsString::from("..")];
    for entry in fs::read_dir(path)? {
        names.push(entry?.file_name());
    }
    for name in names {
        let (inode, kind) = match FileStatus::of_link(&path.join(&name)) {
            Ok(status) => (status.id().index, status.kind()),
            Err(_) => (0, FileKind::Unknown),
        };
        visit(DirectoryEntry { inode, name: os_str::to_bytes(&name), kind });
    }
    Ok(())
}
