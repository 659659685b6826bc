//! Detects one file that a run has open twice: under two names, or as standard output or the current input too.
//!
//! What such a file ends up holding depends on when each buffer is flushed. Merging workers' output flushes at other
//! points than one thread does, so a run stays on one thread once it has an alias.

use super::{StreamId, Streams};
use crate::runtime::streams::inet::Endpoint;
use crate::runtime::streams::names::{descriptor, path};
use crate::sys::file_kind::FileKind;
use crate::sys::metadata::{FileId, FileStatus};

impl Streams<'_> {
    fn is_stdout(&self, file: FileId) -> bool {
        *self.aliases.stdout_file.get_or_init(|| self.process.stdout_file()) == Some(file)
    }

    fn input_file(&self) -> Option<FileId> {
        self.main.as_ref()?.input.file_id()
    }

    /// Records which file a new stream writes.
    pub(super) fn register_output(&mut self, id: StreamId) {
        let Some(file) = self.streams[id.0].as_ref().and_then(|stream| stream.file_id) else { return };
        let first = *self.aliases.writers.entry(file).or_insert(id);
        if first == id && !self.is_stdout(file) {
            return;
        }
        self.aliases.has_collided = true;
        // Once the older output has been written to, how much of it is still buffered depends on whether threads ran.
        // An empty buffer is the same either way. A failure to write recurs at the output's next flush.
        let older = if first == id { None } else { Some(first) };
        if let Some(output) = self.output_or_stdout(older)
            && output.has_written
        {
            let pending = output.buffer.clone();
            if output.flush().is_err() {
                output.buffer = pending;
            }
        }
    }

    pub fn has_aliased_output(&self) -> bool {
        self.aliases.has_collided || self.input_file().is_some_and(|file| self.aliases.writers.contains_key(&file))
    }

    /// Whether a merge may open this output for a whole chunk: opening it cannot block, and it is no alias.
    pub fn can_open_ahead(&self, name: &[u8]) -> bool {
        if descriptor(name, 1).is_some() || Endpoint::parse(name).is_some() {
            return false;
        }
        let Ok(status) = FileStatus::at(path(name)) else { return true };
        let file = status.id();
        let is_alias =
            self.aliases.writers.contains_key(&file) || self.is_stdout(file) || self.input_file() == Some(file);
        name == b"/dev/null" || (status.kind() == FileKind::Regular && !is_alias)
    }
}
