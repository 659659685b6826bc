//! A [`RowReader`] on a worker thread, which reads one chunk at a time from memory.
//!
//! The main thread has read the preamble and the header, so this reader starts at the data rows. It can count a chunk's
//! rows and lines, from which later chunks get their NR and line numbers.

use super::{RowReader, Stage};
use crate::config::{InputFormat, InputOptions};
use crate::input::chunk_splitter::ChunkSplitter;
use crate::input::row_filter::FilterMode;
use crate::input::step::InputRole;
use crate::io::Input;

impl<'a> RowReader<'a> {
    /// Creates a reader that is empty until [`Self::load`] gives it a chunk. `separator` is the field separator, if
    /// that is one byte.
    pub fn for_chunks(splitter: ChunkSplitter, separator: Option<u8>, options: &'a InputOptions) -> RowReader<'a> {
        let terminator = options.terminator(splitter.csv_separator, splitter.line_end);
        let mut input = Input::from_reader(Box::new(std::io::empty()), terminator, Default::default());
        input.reader.set_lines_before(None);
        if options.format.is_csv() && options.format.has_header() {
            input.reader.index_fields();
        }
        if let InputFormat::Binary(_) = options.format {
            input.reader.count_rows_as_lines();
        }
        let mut rows =
            RowReader { stage: Stage::Data, ..RowReader::new(input, String::new(), InputRole::Main, options) };
        // Comments that are not records have been filtered out of the chunks already.
        rows.filter.set_terminator(rows.input.reader.terminator());
        rows.filter.restart(separator);
        rows
    }

    /// Tells the reader how many columns the header has, which the main thread has read.
    pub fn set_width(&mut self, width: usize) {
        self.filter.set_width(width);
    }

    /// Replaces the input with a chunk of `len` bytes, which `read` must write.
    pub fn load(&mut self, len: usize, read: impl FnOnce(&mut [u8]) -> std::io::Result<()>) -> std::io::Result<()> {
        let reader = &mut self.input.reader;
        // Rounding the size up lets the next chunk reuse the block, even if it is a little longer.
        reader.restart_at(0, (len + (16 << 10)).next_multiple_of(64 << 10));
        reader.fill(len, |room| read(&mut room[..len]).map(|()| len))?;
        // An empty read marks the end of the input.
        reader.fill(0, |_| Ok(0))?;
        self.filter.restart(self.filter.separator());
        Ok(())
    }

    /// Counts the buffered rows without consuming them. Text after the last terminator counts as a record.
    pub fn count_buffered_rows(&mut self) -> usize {
        let reader = &mut self.input.reader;
        reader.index(usize::MAX);
        let (bytes, ends) = (reader.bytes(), reader.indexed_ends());
        let first = bytes.len() - reader.unread().len();
        let rest = ends.last().map_or(first, |&end| end as usize + 1);
        let ends = ends.iter().map(|&end| end as usize).chain((rest < bytes.len()).then_some(bytes.len()));
        if self.filter.mode() == FilterMode::Off {
            return ends.count();
        }
        let mut start = first;
        let mut count = 0;
        for end in ends {
            count += usize::from(self.filter.trim(bytes, start..end).is_some());
            start = end + 1;
        }
        count
    }

    /// Counts the buffered line ends, in the formats whose warnings give a line number. Returns 0 in the others.
    pub fn count_line_ends(&self) -> usize {
        let reader = &self.input.reader;
        if self.drops_cr() { reader.line_at(reader.bytes().len()) - 1 } else { 0 }
    }
}
