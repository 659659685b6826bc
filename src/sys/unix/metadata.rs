//! What the system records about files, directories and file systems.
//!
//! Numbers come as lists of names and values, because each system has its own set of them.

use super::file_kind::{DirectoryEntry, FileKind};
use rustix::fs::{AtFlags, Dir, FileType};
use std::fs::{self, File, Metadata};
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

/// The identity of a file, which is the same under all its names.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct FileId {
    device: u64,
    inode: u64,
}

impl FileId {
    /// `None` unless the process's standard output is a regular file.
    pub fn of_stdout() -> Option<FileId> {
        let status = rustix::fs::fstat(io::stdout()).ok()?;
        let is_regular = FileType::from_raw_mode(status.st_mode).is_file();
        is_regular.then_some(FileId { device: status.st_dev as _, inode: status.st_ino as _ })
    }

    pub fn is_on_same_device(self, other: FileId) -> bool {
        self.device == other.device
    }
}

fn kind_of(file_type: FileType) -> FileKind {
    match file_type {
        FileType::RegularFile => FileKind::Regular,
        FileType::Directory => FileKind::Directory,
        FileType::Symlink => FileKind::Symlink,
        FileType::BlockDevice => FileKind::BlockDevice,
        FileType::CharacterDevice => FileKind::CharacterDevice,
        FileType::Socket => FileKind::Socket,
        FileType::Fifo => FileKind::Fifo,
        FileType::Unknown => FileKind::Unknown,
    }
}

pub struct FileStatus(Metadata);

impl FileStatus {
    pub fn of(file: &File) -> io::Result<FileStatus> {
        file.metadata().map(FileStatus)
    }

    /// Follows a symbolic link.
    pub fn at(path: &Path) -> io::Result<FileStatus> {
        fs::metadata(path).map(FileStatus)
    }

    /// Describes a symbolic link itself.
    pub fn of_link(path: &Path) -> io::Result<FileStatus> {
        fs::symlink_metadata(path).map(FileStatus)
    }

    pub fn kind(&self) -> FileKind {
        kind_of(FileType::from_raw_mode(self.0.mode() as _))
    }

    pub fn size(&self) -> u64 {
        self.0.len()
    }

    pub fn id(&self) -> FileId {
        FileId { device: self.0.dev(), inode: self.0.ino() }
    }

    /// The permission bits, with set-user-ID, set-group-ID and sticky, as `chmod` numbers them.
    pub fn permission_bits(&self) -> u32 {
        self.0.mode() & 0o7777
    }

    /// The fields of `struct stat`, named without `st_`. `devbsize` is the unit of `blocks`.
    pub fn numbers(&self) -> Vec<(&'static str, f64)> {
        let metadata = &self.0;
        let mut numbers = vec![
            ("dev", metadata.dev() as f64),
            ("ino", metadata.ino() as f64),
            ("mode", metadata.mode().into()),
            ("nlink", metadata.nlink() as f64),
            ("uid", metadata.uid().into()),
            ("gid", metadata.gid().into()),
            ("size", metadata.size() as f64),
            ("blocks", metadata.blocks() as f64),
            ("atime", metadata.atime() as f64),
            ("mtime", metadata.mtime() as f64),
            ("ctime", metadata.ctime() as f64),
            ("blksize", metadata.blksize() as f64),
            ("devbsize", 512.0),
        ];
        if matches!(self.kind(), FileKind::BlockDevice | FileKind::CharacterDevice) {
            let device = metadata.rdev() as _;
            let (major, minor) = (rustix::fs::major(device), rustix::fs::minor(device));
            numbers.extend([("rdev", metadata.rdev() as f64), ("major", major.into()), ("minor", minor.into())]);
        }
        numbers
    }
}

/// The fields of `struct statvfs` for the file system that holds `path`, named without `f_`.
pub fn file_system_numbers(path: &Path) -> io::Result<Vec<(&'static str, f64)>> {
    let system = rustix::fs::statvfs(path)?;
    let numbers = [
        ("bsize", system.f_bsize),
        ("frsize", system.f_frsize),
        ("blocks", system.f_blocks),
        ("bfree", system.f_bfree),
        ("bavail", system.f_bavail),
        ("files", system.f_files),
        ("ffree", system.f_ffree),
        ("favail", system.f_favail),
        ("fsid", system.f_fsid),
        ("flag", system.f_flag.bits()),
        ("namemax", system.f_namemax),
    ];
    Ok(numbers.map(|(name, number)| (name, number as f64)).into())
}

/// Calls `visit` for each entry of a directory, in the system's order. Unlike `read_dir`, it includes `.` and `..`.
pub fn for_each_entry(path: &Path, mut visit: impl FnMut(DirectoryEntry)) -> io::Result<()> {
    let directory = File::open(path)?;
    for entry in Dir::read_from(&directory)? {
        let entry = entry?;
        let mut file_type = entry.file_type();
        // Some file systems do not store the type in the directory.
        if file_type == FileType::Unknown
            && let Ok(status) = rustix::fs::statat(&directory, entry.file_name(), AtFlags::SYMLINK_NOFOLLOW)
        {
            file_type = FileType::from_raw_mode(status.st_mode);
        }
        let name = entry.file_name().to_bytes();
        visit(DirectoryEntry { inode: entry.ino(), name, kind: kind_of(file_type) });
    }
    Ok(())
}
