//! How far the operands have been read.

use super::Streams;
use crate::input::RowReader;
use crate::io::ProgressLine;

impl Streams<'_> {
    pub(super) fn draw(&mut self, change: impl FnOnce(&mut ProgressLine) -> Option<String>) {
        if let Some(text) = self.progress.as_mut().and_then(change) {
            _ = self.stderr.write_through(text.as_bytes());
        }
    }

    /// Tells `--progress` how far the operand has been read.
    pub fn show_progress(&mut self, position: impl FnOnce(&RowReader) -> u64) {
        if let Some(position) = self.main.as_ref().filter(|_| self.progress.is_some()).map(position) {
            self.draw(|progress| progress.advance(position));
        }
    }

    /// Counts an operand that a worker has read.
    pub fn note_whole_file(&mut self, len: u64, stored_len: u64) {
        self.consumed += len;
        self.draw(|progress| progress.advance(stored_len));
        self.progress.iter_mut().for_each(ProgressLine::end_file);
    }

    /// How many bytes of records have been read, in all the operands.
    pub fn consumed(&self) -> u64 {
        self.consumed + self.main.as_ref().map_or(0, |rows| rows.input.reader.offset())
    }

    /// How many times as much of the current operand is known to follow as has been read of all.
    #[cfg(feature = "native")]
    pub fn share_ahead(&self) -> f64 {
        let file = self.main.as_ref().and_then(|rows| rows.input.plain_file());
        file.map_or(0.0, |file| file.length.saturating_sub(file.offset) as f64 / self.consumed().max(1) as f64)
    }
}
