//! Writes what the command itself produces: help, formatted programs, profiles and other reports.

use super::failure::Failure;
use super::process::OwnProcess;
use crate::io::InPlaceEdit;
use crate::runtime::descriptor;
use crate::sys::descriptor::StandardStream;
use crate::sys::error::reason;
use crate::sys::{self, os_str};
use std::fs::{File, OpenOptions};
use std::io::{self, ErrorKind, Write};
use std::path::Path;

/// How the command ends.
pub enum Ending {
    Status(i32),
    /// Nothing reads standard output any more.
    OutputClosed,
}

pub fn cannot_write_stdout(error: &io::Error) -> Failure {
    Failure::fatal(format!("cannot write to standard output: {}", reason(error)))
}

fn cannot_write(path: &Path, error: &io::Error) -> Failure {
    Failure::fatal(format!("cannot write {path:?}: {}", reason(error)))
}

pub fn show(text: impl AsRef<[u8]>) -> Result<Ending, Failure> {
    match StandardStream::Output.write_all(text.as_ref()) {
        Ok(()) => Ok(Ending::Status(0)),
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(Ending::OutputClosed),
        Err(error) => Err(cannot_write_stdout(&error)),
    }
}

/// A place for a report. Opened before a run, it shows a wrong path at once, and does not follow a `chdir`.
pub enum Report<'p> {
    Stdout,
    File(&'p Path, File),
}

impl<'p> Report<'p> {
    /// The path `-` is standard output. A file keeps its contents until `write`.
    pub fn open(path: &'p Path) -> Result<Report<'p>, Failure> {
        if path.as_os_str() == "-" {
            return Ok(Report::Stdout);
        }
        let opened = OpenOptions::new().write(true).create(true).truncate(false).open(path);
        opened.map(|file| Report::File(path, file)).map_err(|error| cannot_write(path, &error))
    }

    pub fn write(self, contents: &[u8]) -> Result<Ending, Failure> {
        let Report::File(path, file) = self else { return show(contents) };
        overwrite(file, contents).map_err(|error| cannot_write(path, &error))?;
        Ok(Ending::Status(0))
    }

    /// Like `write`, but where the folder allows it a failure leaves the file as it was. It may be the only copy of
    /// the program.
    pub fn replace(self, contents: &[u8]) -> Result<Ending, Failure> {
        let Report::File(path, _) = self else { return show(contents) };
        let Some(edit) = begin_edit(path).map_err(|error| cannot_write(path, &error))? else {
            return self.write(contents);
        };
        commit(edit, contents).map_err(|error| cannot_write(path, &error))?;
        Ok(Ending::Status(0))
    }
}

fn overwrite(mut file: File, contents: &[u8]) -> io::Result<()> {
    if file.metadata()?.is_file() {
        file.set_len(0)?;
    }
    file.write_all(contents)?;
    sys::file::close(file)
}

/// Gives no edit for a device or a name like `/dev/stdout`, nor where the folder takes no new file.
fn begin_edit(path: &Path) -> io::Result<Option<InPlaceEdit>> {
    let is_descriptor = descriptor(os_str::to_bytes(path), 1).is_some();
    if is_descriptor || !path.metadata()?.is_file() {
        return Ok(None);
    }
    // A symbolic link stays one.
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
