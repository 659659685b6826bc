//! Writes what the command itself produces: help, formatted programs, profiles and other reports. The awk program's
//! output does not pass through here.

use super::failure::Failure;
use super::process::OwnProcess;
use crate::io::InPlaceEdit;
use crate::runtime::descriptor;
use crate::sys::descriptor::{Blocking, StandardStream};
use crate::sys::error::reason;
use crate::sys::file_kind::FileKind;
use crate::sys::metadata::FileStatus;
use crate::sys::platform::HAS_DESCRIPTOR_PATHS;
use crate::sys::{self, os_str};
use std::fs::{File, OpenOptions};
use std::io::{self, ErrorKind, Write};
use std::path::Path;

/// How the command ends.
pub enum Ending {
    /// Exit with this status.
    Status(i32),
    /// Standard output is a broken pipe, so the process should end by SIGPIPE.
    OutputClosed,
}

pub fn cannot_write_stdout(error: &io::Error) -> Failure {
    Failure::fatal(format!("cannot write to standard output: {}", reason(error)))
}

fn cannot_write(path: &Path, error: &io::Error) -> Failure {
    Failure::fatal(format!("cannot write {path:?}: {}", reason(error)))
}

pub fn write_stdout(text: impl AsRef<[u8]>) -> Result<Ending, Failure> {
    match StandardStream::Output.write_all(text.as_ref()) {
        Ok(()) => Ok(Ending::Status(0)),
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(Ending::OutputClosed),
        Err(error) => Err(cannot_write_stdout(&error)),
    }
}

/// The destination of a report. It can be opened before the run, so that a wrong path fails at once and a `chdir` does
/// not affect it.
pub enum ReportFile<'p> {
    Stdout,
    File(&'p Path, File),
    /// A name like `/dev/stderr`, on a system whose files do not include it.
    Descriptor(&'p Path, File),
}

impl<'p> ReportFile<'p> {
    /// Opens `path`, where `-` is standard output. A file keeps its contents until [`Self::write`].
    pub fn open(path: &'p Path) -> Result<ReportFile<'p>, Failure> {
        if path.as_os_str() == "-" {
            return Ok(ReportFile::Stdout);
        }
        let name = os_str::to_bytes(path);
        if !HAS_DESCRIPTOR_PATHS && let Some(number) = descriptor(name, 1) {
            let file = sys::descriptor::duplicate(number).map_err(|error| cannot_write(path, &error))?;
            return Ok(ReportFile::Descriptor(path, file));
        }
        let opened = sys::file::open(OpenOptions::new().write(true).create(true).truncate(false), os_str::path(name));
        opened.map(|file| ReportFile::File(path, file)).map_err(|error| cannot_write(path, &error))
    }

    pub fn write(self, contents: &[u8]) -> Result<Ending, Failure> {
        let (path, written) = match self {
            ReportFile::Stdout => return write_stdout(contents),
            ReportFile::File(path, file) => (path, overwrite(file, contents)),
            ReportFile::Descriptor(path, file) => (path, Blocking(file).write_all(contents)),
        };
        written.map_err(|error| cannot_write(path, &error))?;
        Ok(Ending::Status(0))
    }

    /// Like [`Self::write`], but atomic where the folder allows it, because the file may be the only copy of the
    /// program.
    pub fn replace(self, contents: &[u8]) -> Result<Ending, Failure> {
        let ReportFile::File(path, _) = self else { return self.write(contents) };
        let Some(edit) = begin_edit(path).map_err(|error| cannot_write(path, &error))? else {
            return self.write(contents);
        };
        // Windows may refuse to replace a file that is open.
        drop(self);
        commit(edit, contents).map_err(|error| cannot_write(path, &error))?;
        Ok(Ending::Status(0))
    }
}

fn overwrite(file: File, contents: &[u8]) -> io::Result<()> {
    if FileStatus::of(&file)?.kind() == FileKind::Regular {
        file.set_len(0)?;
    }
    Blocking(&file).write_all(contents)?;
    sys::file::close(file)
}

/// Starts an atomic replacement of `path`. Returns `None` for a device or a name like `/dev/stdout`, or if no temporary
/// file can be created beside it.
fn begin_edit(path: &Path) -> io::Result<Option<InPlaceEdit>> {
    let name = os_str::to_bytes(path);
    if descriptor(name, 1).is_some() || FileStatus::at(os_str::path(name))?.kind() != FileKind::Regular {
        return Ok(None);
    }
    // Replace the target of a symbolic link, not the link.
    let target = path.canonicalize()?;
    match InPlaceEdit::begin(&target, &OwnProcess) {
        Err(error) if matches!(error.kind(), ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem) => Ok(None),
        begun => begun.map(Some),
    }
}

fn commit(mut edit: InPlaceEdit, contents: &[u8]) -> io::Result<()> {
    edit.write(|_, out| out.extend_from_slice(contents))?;
    edit.complete()?;
    edit.commit()
}
