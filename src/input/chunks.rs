//! The middle of a regular file, cut at record boundaries so that several threads can each read a part.

use super::rows::Rows;
use crate::io::PlainFile;
use std::fs::File;
use std::io;
use std::os::unix::fs::FileExt;
use std::sync::Arc;

pub struct Chunks {
    file: Arc<File>,
    /// The bytes to process. Both ends are starts of records.
    start: u64,
    end: u64,
    size: u64,
    terminator: u8,
}

/// The start of the last record that begins after `floor`.
fn last_record(file: &File, floor: u64, length: u64, terminator: u8) -> Option<u64> {
    let mut block = [0; 4096];
    let mut end = length.checked_sub(1)?;
    while end > floor {
        let start = end.saturating_sub(block.len() as u64).max(floor);
        let block = &mut block[..(end - start) as usize];
        file.read_exact_at(block, start).ok()?;
        if let Some(at) = memchr::memrchr(terminator, block) {
            return Some(start + at as u64 + 1);
        }
        end = start;
    }
    None
}

impl Chunks {
    /// All the records that `rows` has yet to give, but the last. `None` unless they can be cut up.
    pub fn of(rows: &Rows, size: usize) -> Option<Chunks> {
        let PlainFile { file, offset: start, length } = rows.input.plain_file()?;
        let terminator = rows.input.reader.terminator_byte()?;
        let end = last_record(file, start, length, terminator)?;
        Some(Chunks { file: file.clone(), start, end, size: size as u64, terminator })
    }

    /// The offset of the first record.
    pub fn start(&self) -> u64 {
        self.start
    }

    pub fn count(&self) -> usize {
        (self.end - self.start).div_ceil(self.size) as usize
    }

    /// Leaves in `rows` exactly the records that start within a chunk.
    pub fn read(&self, chunk: usize, rows: &mut Rows) -> io::Result<()> {
        let reader = &mut rows.input.reader;
        // The byte before a chunk shows whether a record starts with it.
        let from = self.start + chunk as u64 * self.size - 1;
        let mut next = (from + self.size + 1).min(self.end);
        let len = (next - from) as usize;
        // The extra room is for the rest of the last record.
        reader.restart_at(from, len + (16 << 10));
        reader.fill(len, |room| self.file.read_exact_at(&mut room[..len], from).map(|()| len))?;
        let first = memchr::memchr(self.terminator, reader.unread());
        reader.skip(first.map_or(len, |at| at + 1));
        let mut step = 512;
        while reader.unread().last().is_some_and(|&byte| byte != self.terminator) {
            let len = step.min((self.end - next) as usize);
            next += reader.fill(len, |room| {
                let room = room.get_mut(..len).filter(|room| !room.is_empty()).ok_or(io::ErrorKind::UnexpectedEof)?;
                self.file.read_exact_at(room, next)?;
                Ok(memchr::memchr(self.terminator, room).map_or(len, |at| at + 1))
            })? as u64;
            step *= 2;
        }
        reader.index(usize::MAX);
        Ok(())
    }
}
