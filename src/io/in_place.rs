//! Replaces a file with a program's output, all at once or not at all.

use super::access::copy_access;
use super::host::Process;
use super::likeness::Likeness;
use super::sys;
use std::ffi::OsStr;
use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};
use tempfile::TempPath;

/// An edit under way. Dropping it leaves the original as it was, and no other file.
pub struct Edit {
    /// As the program names it, and in full.
    name: PathBuf,
    path: PathBuf,
    file: File,
    temporary: TempPath,
    /// Dropped after `temporary`, so that no signal finds that file unwatched.
    _watch: Watch,
    likeness: Likeness,
    /// Why the new contents are not whole, if they are not.
    flaw: Option<String>,
    scratch: Vec<u8>,
}

struct Watch(&'static dyn Process);

impl Drop for Watch {
    fn drop(&mut self) {
        self.0.set_temporary_file(None);
    }
}

impl Edit {
    pub fn begin(name: &Path, process: &'static dyn Process) -> io::Result<Edit> {
        // The program may change its directory before the edit ends.
        let path = &std::path::absolute(name)?;
        // A missing file must fail before anything is created.
        fs::metadata(path)?;
        let watch = Watch(process);
        let create = |temporary: &Path| {
            process.set_temporary_file(Some(temporary));
            OpenOptions::new().write(true).create_new(true).mode(0o600).open(temporary)
        };
        // In the same folder, because a rename cannot cross file systems.
        let folder = path.parent().unwrap_or(path);
        let (file, temporary) = tempfile::Builder::new().prefix(".rawk").make_in(folder, create)?.into_parts();
        copy_access(path, &file)?;
        let likeness = Likeness::new();
        Ok(Edit {
            name: name.into(),
            path: path.into(),
            file,
            temporary,
            _watch: watch,
            likeness,
            flaw: None,
            scratch: Vec::new(),
        })
    }

    pub fn name(&self) -> &Path {
        &self.name
    }

    pub fn line_end(&self) -> &'static [u8] {
        self.likeness.line_end()
    }

    pub fn awaits_first_line(&self) -> bool {
        self.likeness.awaits_first_line()
    }

    /// Writes what `step` gives out. After a failure the edit cannot be committed.
    pub fn write(&mut self, step: impl FnOnce(&mut Likeness, &mut Vec<u8>)) -> io::Result<()> {
        self.scratch.clear();
        step(&mut self.likeness, &mut self.scratch);
        self.file.write_all(&self.scratch).inspect_err(|error| self.spoil(error))
    }

    /// Notes a failure after which the new contents may lack something.
    pub fn spoil(&mut self, error: &io::Error) {
        self.flaw.get_or_insert_with(|| sys::reason(error));
    }

    /// A handle on the new contents, for a command to print to.
    pub fn share(&mut self) -> io::Result<File> {
        self.write(|likeness, out| likeness.release(None, out))?;
        self.file.try_clone()
    }

    /// Keeps the original under its name with a suffix.
    pub fn back_up(&self, suffix: &[u8]) -> io::Result<()> {
        let mut backup = self.path.clone().into_os_string();
        backup.push(OsStr::from_bytes(suffix));
        _ = fs::remove_file(&backup);
        if fs::hard_link(&self.path, &backup).is_ok() {
            return Ok(());
        }
        let mut copy = OpenOptions::new().write(true).create_new(true).mode(0o600).open(&backup)?;
        copy_access(&self.path, &copy)?;
        io::copy(&mut File::open(&self.path)?, &mut copy)?;
        copy.sync_all()
    }

    /// Makes sure that the new contents are whole, and on the disk.
    pub fn complete(&mut self) -> io::Result<()> {
        self.write(|likeness, out| likeness.release(None, out))?;
        match &self.flaw {
            Some(flaw) => Err(io::Error::other(format!("it is left as it was, after an earlier failure: {flaw}"))),
            None => self.file.sync_all(),
        }
    }

    /// Puts the completed contents in place.
    pub fn commit(self) -> io::Result<()> {
        sys::close(self.file)?;
        self.temporary.persist(&self.path).map_err(|failure| failure.error)
    }
}
