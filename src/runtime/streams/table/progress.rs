//! Tracks how much of the main input has been read, for `--progress` and for the JIT's estimate of the work left.

use super::Streams;
use crate::input::RowReader;
use crate::io::ProgressLine;

impl Streams<'_> {
    pub(super) fn draw(&mut self, change: impl FnOnce(&mut ProgressLine) -> Option<String>) {
        if let Some(text) = self.progress.as_mut().and_then(change) {
            _ = self.stderr.write_through(text.as_bytes());
        }
    }

    /// Tells `--progress` how far the current file has been read.
    pub fn show_progress(&mut self, position: impl FnOnce(&RowReader) -> u64) {
        if self.progress.is_some()
            && let Some(rows) = &self.main
        {
            let position = position(rows);
            self.draw(|progress| progress.advance(position));
        }
    }

    /// Counts a file argument that a worker has read whole. `stored_len` is its size on disk, before decompression.
    pub fn count_whole_file(&mut self, len: u64, stored_len: u64) {
        self.consumed += len;
        self.draw(|progress| progress.advance(stored_len));
        if let Some(progress) = &mut self.progress {
            progress.end_file();
        }
    }

    /// How many bytes of records have been read, in all the file arguments.
    pub fn consumed(&self) -> u64 {
        self.consumed + self.main.as_ref().map_or(0, |rows| rows.input.reader.offset())
    }

    /// The ratio of the bytes left in the current file to all the bytes read so far. Zero if its length is unknown.
    #[cfg(feature = "native")]
    pub fn unread_ratio(&self) -> f64 {
        let file = self.main.as_ref().and_then(|rows| rows.input.plain_file());
        file.map_or(0.0, |file| file.length.saturating_sub(file.offset) as f64 / self.consumed().max(1) as f64)
    }
}
