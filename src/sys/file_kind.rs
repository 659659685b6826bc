//! The kinds of file, and an entry of a directory.

#[derive(Clone, Copy, PartialEq)]
#[cfg_attr(windows, expect(dead_code, reason = "Windows has no block devices or sockets among its files"))]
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

pub struct DirectoryEntry<'a> {
    pub inode: u64,
    pub name: &'a [u8],
    /// A symbolic link is not followed.
    pub kind: FileKind,
}
