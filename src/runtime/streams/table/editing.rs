//! Standard output during an edit in place.

use super::Streams;
use crate::io::{FormatPreserver, InPlaceEdit, WriteDestination, WriteError};
use crate::runtime::streams::names::path;
use std::io;

impl Streams<'_> {
    pub fn edit(&mut self) -> Option<&mut InPlaceEdit> {
        self.stdout.edit()
    }

    /// Sends standard output to a new version of a file, until the edit is committed or the run ends.
    pub fn begin_edit(&mut self, name: &[u8]) -> io::Result<()> {
        let mut edit = self.retrying(|streams| InPlaceEdit::begin(path(name), streams.process))?;
        if self.text_modes.restores_line_ends() {
            edit.restore_crlf()?;
        }
        self.stdout.redirect_to_edit(edit);
        Ok(())
    }

    /// Lets `step` add to the edited file, after what the program has printed so far.
    pub fn add_to_edit(&mut self, step: impl FnOnce(&mut FormatPreserver, &mut Vec<u8>)) -> Result<(), WriteError> {
        let flushed = self.flush_stdout();
        let written = match self.edit() {
            Some(edit) => edit.write(step),
            None => Ok(()),
        };
        flushed.and(written.map_err(|error| self.stdout.failed(error)))
    }

    /// Keeps the edit, if there is one, from being committed.
    pub fn fail_edit(&mut self, error: &io::Error) {
        if let Some(edit) = self.edit() {
            edit.mark_failed(error);
        }
    }

    /// Puts the new version in place, keeping the old under `suffix` if that is not empty.
    pub fn commit_edit(&mut self, suffix: &[u8]) -> Result<(), WriteError> {
        self.flush_stdout()?;
        let Some(mut edit) = self.stdout.restore() else { return Ok(()) };
        let destination = WriteDestination::File(edit.name().display().to_string());
        let commit = || {
            edit.complete()?;
            if !suffix.is_empty() {
                self.with_descriptor(|| edit.back_up(suffix))?;
            }
            edit.commit()
        };
        commit().map_err(|error| WriteError { destination, error })
    }
}
