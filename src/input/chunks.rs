//! Input in pieces of whole records, which several threads can each read.

use super::chunk_splitter::{ChunkSplitter, WINDOW};
use super::row_reader::RowReader;
use crate::io::PlainFile;
use crate::sys::file::read_exact_at;
use crate::value::{TextOrigin, Value};
use std::fs::File;
use std::io::Read;

use std::sync::Arc;

/// A larger operand is cut up, rather than read by one thread.
pub const SMALL_FILE: u64 = 4 << 20;
/// How far the end of a record is looked for. Past that, the main VM takes over.
const LONGEST_SEARCH: u64 = 1 << 20;

/// The rest of a regular file.
pub struct FileChunks {
    file: Arc<File>,
    /// Both ends are starts of records.
    start: u64,
    end: u64,
    size: u64,
    cutter: ChunkSplitter,
}

/// An operand that has not been opened yet.
pub struct FileArgument {
    pub name: Vec<u8>,
    /// Decides whether FILENAME compares as a number.
    pub origin: TextOrigin,
    /// Its place in ARGV.
    pub index: usize,
}

impl FileArgument {
    /// Its element of ARGV, which becomes FILENAME.
    pub fn to_value(&self) -> Value {
        Value::copied(&self.name, self.origin)
    }
}

#[derive(Clone, Copy)]
pub enum Chunk<'c> {
    Part(Part<'c>),
    /// A small file, which a worker opens just as the main VM would.
    Whole(&'c FileArgument),
}

/// Some whole records of the file that the main VM has open.
#[derive(Clone, Copy)]
pub enum Part<'c> {
    /// The part with this number.
    Of(&'c FileChunks, usize),
    /// Text that the main thread has read.
    Text(&'c [u8]),
}

/// The place after the last line end from `floor` on.
fn last_line_end(file: &File, floor: u64, mut end: u64, line_end: u8) -> Option<u64> {
    let mut block = [0; WINDOW];
    while end > floor {
        let start = end.saturating_sub(block.len() as u64).max(floor);
        let block = &mut block[..(end - start) as usize];
        read_exact_at(file, block, start).ok()?;
        if let Some(at) = memchr::memrchr(line_end, block) {
            return Some(start + at as u64 + 1);
        }
        end = start;
    }
    None
}

impl FileChunks {
    /// The whole lines that `rows` has yet to give. `None` unless it reads a regular file as it is.
    pub fn of(rows: &RowReader, cutter: ChunkSplitter, size: usize) -> Option<FileChunks> {
        let PlainFile { file, offset: start, length } = rows.input.plain_file()?;
        let end = last_line_end(file, start, length, cutter.line_end)?;
        Some(FileChunks { file: file.clone(), start, end, size: size as u64, cutter })
    }

    /// The offset of the first record.
    pub fn start(&self) -> u64 {
        self.start
    }

    pub fn count(&self) -> usize {
        (self.end - self.start).div_ceil(self.size) as usize
    }

    /// Where a chunk starts. The one before it comes to the same place, and confirms that a record ends there.
    fn cut(&self, chunk: usize) -> Option<u64> {
        let Some(earliest) = (self.start + chunk as u64 * self.size).checked_sub(1).filter(|_| chunk > 0) else {
            return Some(self.start);
        };
        let mut window = [0; WINDOW];
        for from in (earliest..earliest + LONGEST_SEARCH).step_by(WINDOW) {
            if from >= self.end {
                return Some(self.end);
            }
            let window = &mut window[..WINDOW.min((self.end - from) as usize)];
            read_exact_at(&self.file, window, from).ok()?;
            if let Some(cut) = self.cutter.first_cut(window) {
                return Some(from + cut as u64);
            }
        }
        None
    }
}

impl Part<'_> {
    /// Leaves the records in `rows`. `None` if the main VM must read them.
    pub fn load(&self, rows: &mut RowReader) -> Option<()> {
        match *self {
            Part::Text(mut text) => rows.load(text.len(), |room| text.read_exact(room)).ok(),
            Part::Of(stretch, number) => {
                let start = stretch.cut(number)?;
                let len = stretch.cut(number + 1)?.checked_sub(start)?;
                rows.load(len as usize, |room| read_exact_at(&stretch.file, room, start)).ok()
            }
        }
    }
}
