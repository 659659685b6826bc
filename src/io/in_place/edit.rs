//! Replaces a file atomically with a program's output.
//!
//! [`InPlaceEdit::begin`] creates a temporary file beside the original, with the same access rights. The output goes
//! there. [`InPlaceEdit::complete`] syncs it to disk, and [`InPlaceEdit::commit`] renames it over the original. After a
//! failure or a crash at any step, the file therefore has either all of its old contents or all of the new.

use super::preserve::FormatPreserver;
use crate::io::host::Process;
use crate::io::line_ends::{starts_with_crlf_line, write_crlf};
use crate::sys::permissions::copy_access;
use crate::sys::{self, os_str};
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use tempfile::TempPath;

/// An edit under way. Dropping it leaves the original as it was, and no other file.
pub struct InPlaceEdit {
    /// The original's name as the program gave it, for messages.
    name: PathBuf,
    /// The original's absolute path.
    path: PathBuf,
    /// The open temporary file.
    file: File,
    temporary: TempPath,
    /// Declared after `temporary` and so dropped after it: a signal removes the file for as long as it exists.
    _cleanup: SignalCleanup,
    preserver: FormatPreserver,
    /// The first failure that may have left the new contents incomplete.
    failure: Option<String>,
    scratch: Vec<u8>,
    /// Whether LF is written as CRLF.
    is_text_mode: bool,
}

/// Cancels the removal of the temporary file by a fatal signal when it is dropped.
struct SignalCleanup(&'static dyn Process);

impl Drop for SignalCleanup {
    fn drop(&mut self) {
        self.0.set_temporary_file(None);
    }
}

impl InPlaceEdit {
    pub fn begin(name: &Path, process: &'static dyn Process) -> io::Result<InPlaceEdit> {
        // The program may change its directory before the edit ends.
        let path = &std::path::absolute(name)?;
        // A missing file must fail before anything is created.
        fs::metadata(path)?;
        let cleanup = SignalCleanup(process);
        let create = |temporary: &Path| {
            process.set_temporary_file(Some(temporary));
            sys::file::create_private(temporary)
        };
        // The temporary file is in the same folder, because a rename cannot cross file systems.
        let folder = path.parent().unwrap_or(path);
        let (file, temporary) = tempfile::Builder::new().prefix(".rawk").make_in(folder, create)?.into_parts();
        copy_access(path, &file)?;
        let preserver = FormatPreserver::new();
        Ok(InPlaceEdit {
            name: name.into(),
            path: path.into(),
            file,
            temporary,
            _cleanup: cleanup,
            preserver,
            failure: None,
            scratch: Vec::new(),
            is_text_mode: false,
        })
    }

    /// For a file that is read in text mode: writes each LF as CRLF, if that is how the original's first line ends.
    pub fn restore_crlf(&mut self) -> io::Result<()> {
        self.is_text_mode = starts_with_crlf_line(File::open(&self.path)?)?;
        Ok(())
    }

    pub fn name(&self) -> &Path {
        &self.name
    }

    pub fn line_end(&self) -> &'static [u8] {
        self.preserver.line_end()
    }

    pub fn awaits_first_line(&self) -> bool {
        self.preserver.awaits_first_line()
    }

    /// Writes the bytes that `step` appends to its buffer. After a failure the edit cannot be committed.
    pub fn write(&mut self, step: impl FnOnce(&mut FormatPreserver, &mut Vec<u8>)) -> io::Result<()> {
        self.scratch.clear();
        step(&mut self.preserver, &mut self.scratch);
        let result = if self.is_text_mode {
            write_crlf(&self.scratch, &mut self.file)
        } else {
            self.file.write_all(&self.scratch)
        };
        if let Err(error) = &result {
            self.mark_failed(error);
        }
        result
    }

    /// Records a failure that may have left the new contents incomplete, so that they never replace the original.
    pub fn mark_failed(&mut self, error: &io::Error) {
        self.failure.get_or_insert_with(|| sys::error::reason(error));
    }

    /// Returns another handle on the temporary file, to be the standard output of a command.
    pub fn file_for_command(&mut self) -> io::Result<File> {
        self.write(|preserver, out| preserver.flush_pending(None, out))?;
        self.file.try_clone()
    }

    /// Keeps the original under its name plus `suffix`: as a hard link if possible, and otherwise as a copy.
    pub fn back_up(&self, suffix: &[u8]) -> io::Result<()> {
        sys::file::check_suffix(suffix)?;
        let mut backup = self.path.clone().into_os_string();
        backup.push(os_str::from_bytes(suffix));
        _ = fs::remove_file(&backup);
        if fs::hard_link(&self.path, &backup).is_ok() {
            return Ok(());
        }
        let mut copy = sys::file::create_private(Path::new(&backup))?;
        copy_access(&self.path, &copy)?;
        io::copy(&mut File::open(&self.path)?, &mut copy)?;
        copy.sync_all()
    }

    /// Writes what is still pending and syncs the temporary file. Fails if there was an earlier failure.
    pub fn complete(&mut self) -> io::Result<()> {
        self.write(|preserver, out| preserver.flush_pending(None, out))?;
        match &self.failure {
            Some(failure) => {
                Err(io::Error::other(format!("it is left as it was, after an earlier failure: {failure}")))
            }
            None => self.file.sync_all(),
        }
    }

    /// Renames the temporary file over the original. `complete` must have succeeded.
    pub fn commit(self) -> io::Result<()> {
        sys::file::close(self.file)?;
        sys::file::replace(self.temporary, &self.path)
    }
}
