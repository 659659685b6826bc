//! `stat`, `statvfs` and `fts`.

use crate::io::{reason, stack};
use crate::syntax::FTS_FLAGS;
use crate::value::{Array, Key, Value};
use std::ffi::OsStr;
use std::fs::{self, Metadata};
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::path::Path;

fn text(name: impl AsRef<OsStr>) -> Value {
    Value::text(name.as_ref().as_bytes())
}

fn set_numbers(numbers: &[(&str, f64)], out: &mut Array) {
    numbers.iter().for_each(|&(name, number)| out.set(&Key::named(name), Value::number(number)));
}

/// The name of a file's type, and the letter that `ls` shows for it.
fn kind(metadata: &Metadata) -> (&'static str, char) {
    let kind = metadata.file_type();
    let kinds = [
        (kind.is_file(), ("file", '-')),
        (kind.is_dir(), ("directory", 'd')),
        (kind.is_symlink(), ("symlink", 'l')),
        (kind.is_block_device(), ("blockdev", 'b')),
        (kind.is_char_device(), ("chardev", 'c')),
        (kind.is_socket(), ("socket", 's')),
        (kind.is_fifo(), ("fifo", 'p')),
    ];
    kinds.into_iter().find(|row| row.0).map_or(("unknown", '?'), |row| row.1)
}

/// The mode as `ls -l` shows it.
fn printable_mode(metadata: &Metadata) -> String {
    let has = |bit: u32| metadata.mode() & bit != 0;
    let mut letters = String::from(kind(metadata).1);
    for (shift, special, mark) in [(6, 0o4000, 's'), (3, 0o2000, 's'), (0, 0o1000, 't')] {
        letters.push(if has(4 << shift) { 'r' } else { '-' });
        letters.push(if has(2 << shift) { 'w' } else { '-' });
        letters.push(match (has(special), has(1 << shift)) {
            (true, true) => mark,
            (true, false) => mark.to_ascii_uppercase(),
            (false, true) => 'x',
            (false, false) => '-',
        });
    }
    letters
}

fn metadata_of(path: &Path, follows_link: bool) -> io::Result<Metadata> {
    if follows_link { fs::metadata(path) } else { fs::symlink_metadata(path) }
}

pub fn describe(path: &Path, follows_link: bool, out: &mut Array) -> io::Result<()> {
    describe_known(path, path.as_os_str(), &metadata_of(path, follows_link)?, out);
    Ok(())
}

fn describe_known(path: &Path, name: &OsStr, file: &Metadata, out: &mut Array) {
    out.set(&Key::named("name"), text(name));
    let numbers = [
        ("dev", file.dev() as f64),
        ("ino", file.ino() as f64),
        ("mode", file.mode().into()),
        ("nlink", file.nlink() as f64),
        ("uid", file.uid().into()),
        ("gid", file.gid().into()),
        ("size", file.size() as f64),
        ("blocks", file.blocks() as f64),
        ("atime", file.atime() as f64),
        ("mtime", file.mtime() as f64),
        ("ctime", file.ctime() as f64),
        ("blksize", file.blksize() as f64),
        ("devbsize", 512.0),
    ];
    set_numbers(&numbers, out);
    if matches!(kind(file).1, 'b' | 'c') {
        let device = file.rdev() as _;
        let (major, minor) = (rustix::fs::major(device), rustix::fs::minor(device));
        set_numbers(&[("rdev", file.rdev() as f64), ("major", major.into()), ("minor", minor.into())], out);
    }
    out.set(&Key::named("pmode"), text(printable_mode(file)));
    if let Some(Ok(target)) = file.is_symlink().then(|| fs::read_link(path)) {
        out.set(&Key::named("linkval"), text(target));
    }
    out.set(&Key::named("type"), text(kind(file).0));
}

pub fn describe_file_system(path: &Path, out: &mut Array) -> io::Result<()> {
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
    set_numbers(&numbers.map(|(name, number)| (name, number as f64)), out);
    Ok(())
}

struct Walk {
    flags: u32,
    /// The device and the inode of each directory that is being walked, the root first.
    open: Vec<(u64, u64)>,
}

/// `fts`. A file that cannot be looked at gets an element "error", and is no failure of the whole.
pub fn walk<'p>(roots: impl Iterator<Item = &'p Path>, flags: u32, out: &mut Array) -> io::Result<()> {
    let mut walk = Walk { flags, open: Vec::new() };
    let known = FTS_FLAGS.iter().fold(0, |all, flag| all | flag.1);
    if walk.has("FTS_LOGICAL") == walk.has("FTS_PHYSICAL") || flags & !known != 0 {
        return Err(io::Error::from_raw_os_error(libc::EINVAL));
    }
    for root in roots {
        let name = root.as_os_str().as_bytes();
        let last = name.rsplit(|&byte| byte == b'/').next().filter(|last| !last.is_empty()).unwrap_or(name);
        walk.add(root, OsStr::from_bytes(last), out);
    }
    Ok(())
}

impl Walk {
    fn has(&self, name: &str) -> bool {
        FTS_FLAGS.iter().any(|flag| flag.0 == name && self.flags & flag.1 != 0)
    }

    fn add(&mut self, path: &Path, name: &OsStr, out: &mut Array) {
        let follows_link = self.has("FTS_LOGICAL") || (self.open.is_empty() && self.has("FTS_COMFOLLOW"));
        // A link that leads nowhere is described itself.
        let metadata = metadata_of(path, follows_link).or_else(|_| fs::symlink_metadata(path));
        let is_new = |file: &Metadata| !self.open.contains(&(file.dev(), file.ino()));
        let is_dot = !self.open.is_empty() && name == "..";
        let element = match metadata {
            Ok(file) if file.is_dir() && is_new(&file) && !is_dot => {
                stack::with_room(|| self.directory(path, name, &file))
            }
            Ok(file) => entry(path, name, Some(&file), None),
            Err(error) => entry(path, name, None, Some(error)),
        };
        out.set(&Key::from_text(text(name)), element);
    }

    fn directory(&mut self, path: &Path, name: &OsStr, directory: &Metadata) -> Value {
        let is_foreign = self.has("FTS_XDEV") && self.open.first().is_some_and(|root| root.0 != directory.dev());
        let names = if is_foreign || self.has("FTS_SKIP") { Ok(Vec::new()) } else { self.names_in(path) };
        let mut contents = Array::default();
        self.open.push((directory.dev(), directory.ino()));
        names.iter().flatten().for_each(|name| self.add(&path.join(name), name, &mut contents));
        self.open.pop();
        contents.set(&Key::named("."), entry(path, name, Some(directory), names.err()));
        contents.into_value()
    }

    fn names_in(&self, path: &Path) -> io::Result<Vec<std::ffi::OsString>> {
        let parent = self.has("FTS_SEEDOT").then(|| Ok("..".into()));
        parent.into_iter().chain(fs::read_dir(path)?.map(|entry| Ok(entry?.file_name()))).collect()
    }
}

fn entry(path: &Path, name: &OsStr, metadata: Option<&Metadata>, error: Option<io::Error>) -> Value {
    let mut entry = Array::default();
    entry.set(&Key::named("path"), text(path));
    if let Some(metadata) = metadata {
        let mut status = Array::default();
        describe_known(path, name, metadata, &mut status);
        entry.set(&Key::named("stat"), status.into_value());
    }
    if let Some(error) = error {
        entry.set(&Key::named("error"), text(reason(&error)));
    }
    entry.into_value()
}
