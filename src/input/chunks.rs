//! Chunks: runs of whole records that worker threads read independently.
//!
//! A [`Chunk`] is a small file or a [`FilePart`] of a large one. [`FileChunks`] divides a regular file without reading
//! it through: each worker finds both boundaries of its own chunk, near multiples of the chunk size, and reads the
//! bytes between them.

use super::chunk_splitter::{ChunkSplitter, WINDOW};
use super::row_reader::RowReader;
use crate::io::PlainFile;
use crate::sys::file::read_exact_at;
use crate::value::{TextOrigin, Value};
use std::fs::File;
use std::io::Read;
use std::sync::Arc;

/// The largest file, in bytes, that a worker opens and runs whole, as one chunk.
pub const SMALL_FILE: u64 = 4 << 20;
/// How many bytes are searched for a record's end, before the chunk is left to the main VM.
const MAX_BOUNDARY_SEARCH: u64 = 1 << 20;

/// The unread part of a regular file, as numbered chunks.
pub struct FileChunks {
    file: Arc<File>,
    /// `start` and `end` are file offsets at which a record starts.
    start: u64,
    end: u64,
    /// The nominal size of a chunk.
    size: u64,
    splitter: ChunkSplitter,
}

/// An element of ARGV that names a file, which has not been opened yet.
pub struct FileArgument {
    pub name: Vec<u8>,
    /// Decides whether FILENAME compares as a number.
    pub origin: TextOrigin,
    /// The argument's index in ARGV.
    pub index: usize,
}

impl FileArgument {
    /// The element of ARGV, which becomes FILENAME.
    pub fn to_value(&self) -> Value {
        Value::copied(&self.name, self.origin)
    }
}

/// One unit of work for a worker.
#[derive(Clone, Copy)]
pub enum Chunk<'c> {
    Part(FilePart<'c>),
    /// A small file, which a worker opens just as the main VM would.
    WholeFile(&'c FileArgument),
}

/// Some whole records of the file that the main VM has open.
#[derive(Clone, Copy)]
pub enum FilePart<'c> {
    /// The chunk with this number, which the worker reads from the file.
    InFile(&'c FileChunks, usize),
    /// Text that the main thread has read from a stream.
    InMemory(&'c [u8]),
}

/// The offset after the last line end in `floor..end`. `None` if there is none, or reading fails.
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
    /// Divides the whole lines that `rows` has not returned yet. `None` if there are none, or the input is not a
    /// regular file that is read without decoding.
    pub fn of(rows: &RowReader, splitter: ChunkSplitter, size: usize) -> Option<FileChunks> {
        let PlainFile { file, offset: start, length } = rows.input.plain_file()?;
        let end = last_line_end(file, start, length, splitter.line_end)?;
        Some(FileChunks { file: file.clone(), start, end, size: size as u64, splitter })
    }

    /// The offset of the first record.
    pub fn start(&self) -> u64 {
        self.start
    }

    pub fn count(&self) -> usize {
        (self.end - self.start).div_ceil(self.size) as usize
    }

    /// The offset at which `chunk` starts, or `None` if none is found. It depends only on the file, so adjacent chunks
    /// agree on it. In CSV it is a guess, which the worker of the previous chunk confirms by ending outside quotes.
    fn boundary(&self, chunk: usize) -> Option<u64> {
        if chunk == 0 {
            return Some(self.start);
        }
        // The search starts one byte early, in case a record starts exactly at the nominal offset.
        let earliest = self.start + chunk as u64 * self.size - 1;
        let mut window = [0; WINDOW];
        for from in (earliest..earliest + MAX_BOUNDARY_SEARCH).step_by(WINDOW) {
            if from >= self.end {
                return Some(self.end);
            }
            let window = &mut window[..WINDOW.min((self.end - from) as usize)];
            read_exact_at(&self.file, window, from).ok()?;
            if let Some(boundary) = self.splitter.first_boundary(window) {
                return Some(from + boundary as u64);
            }
        }
        None
    }
}

impl FilePart<'_> {
    /// Loads the records into `rows`. Returns `None` if that fails, and then the main VM must read them.
    pub fn load(&self, rows: &mut RowReader) -> Option<()> {
        match *self {
            FilePart::InMemory(mut text) => rows.load(text.len(), |room| text.read_exact(room)).ok(),
            FilePart::InFile(chunks, number) => {
                let start = chunks.boundary(number)?;
                let len = chunks.boundary(number + 1)?.checked_sub(start)?;
                rows.load(len as usize, |room| read_exact_at(&chunks.file, room, start)).ok()
            }
        }
    }
}
