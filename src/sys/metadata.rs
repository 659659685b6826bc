//! What the system records about files, directories and file systems, for the extensions that show it to a program.
//!
//! Numbers come as lists of names and values, because each system has its own set of them.

use rustix::fs::{AtFlags, Dir, FileType};
use std::fs::{File, Metadata};
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

#[derive(Clone, Copy, PartialEq)]
pub enum FileKind {
    Regular,
    Directory,
    Symlink,
    BlockDevice,
    CharacterDevice,
    Socket,
    Fifo,
    Unknown,
}

impl FileKind {
    pub fn of(metadata: &Metadata) -> FileKind {
        FileKind::from_type(FileType::from_raw_mode(metadata.mode() as _))
    }

    fn from_type(file_type: FileType) -> FileKind {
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
}

/// The permission bits, with set-user-ID, set-group-ID and sticky, as `chmod` numbers them.
pub fn permission_bits(metadata: &Metadata) -> u32 {
    metadata.mode() & 0o7777
}

/// The fields of `struct stat`, named without `st_`. `devbsize` is the unit of `blocks`.
pub fn file_numbers(metadata: &Metadata) -> Vec<(&'static str, f64)> {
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
    if matches!(FileKind::of(metadata), FileKind::BlockDevice | FileKind::CharacterDevice) {
        let device = metadata.rdev() as _;
        let (major, minor) = (rustix::fs::major(device), rustix::fs::minor(device));
        numbers.extend([("rdev", metadata.rdev() as f64), ("major", major.into()), ("minor", minor.into())]);
    }
    numbers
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

pub struct DirectoryEntry<'a> {
    pub inode: u64,
    pub name: &'a [u8],
    /// A symbolic link is not followed.
    pub kind: FileKind,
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
        visit(DirectoryEntry { inode: entry.ino(), name, kind: FileKind::from_type(file_type) });
    }
    Ok(())
}
