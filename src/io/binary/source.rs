//! [`Source`], a file that several threads can read at any offset.
//!
//! Parquet and zip archives have their index at the end, so neither can be read as a stream. Input that is not a plain
//! regular file is therefore spooled to a temporary file, which has no name and so cannot be left behind.

use crate::io::lookahead::read_some;
use crate::sys::{self, error::reason};
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::sync::Arc;

const SPOOL_BLOCK_SIZE: usize = 256 << 10;

/// A range of a file. Each clone has its own position for [`Read`] and [`Seek`].
#[derive(Clone)]
pub struct Source {
    file: Arc<File>,
    range: Range<u64>,
    position: u64,
}

impl Source {
    pub fn new(file: Arc<File>, range: Range<u64>) -> Source {
        Source { file, range, position: 0 }
    }

    /// Copies all of `stream` to a temporary file.
    pub fn spool(stream: &mut dyn Read) -> io::Result<Source> {
        let cannot_spool = |error: io::Error| {
            io::Error::other(format!(
                "cannot copy it to a temporary file in {:?}: {}",
                std::env::temp_dir(),
                reason(&error)
            ))
        };
        let mut file = tempfile::tempfile().map_err(cannot_spool)?;
        let mut block = vec![0; SPOOL_BLOCK_SIZE];
        let mut len = 0;
        while let count @ 1.. = read_some(stream, &mut block)? {
            file.write_all(&block[..count]).map_err(cannot_spool)?;
            len += count as u64;
        }
        Ok(Source::new(Arc::new(file), 0..len))
    }

    pub fn len(&self) -> u64 {
        self.range.end.saturating_sub(self.range.start)
    }

    /// Moves the file's own offset, which only `--progress` uses, to show that `done` of `total` parts have been read.
    pub fn show_progress(&self, done: usize, total: usize) {
        let distance = (self.len() as f64 * done as f64 / total as f64) as u64;
        _ = (&*self.file).seek(SeekFrom::Start(self.range.start + distance));
    }

    /// A reader of the same bytes that starts at `position`.
    pub fn at(&self, position: u64) -> Source {
        Source { position, ..self.clone() }
    }

    /// Up to `len` bytes from `position` on. The result is shorter only if the file ends first.
    pub fn bytes_at(&self, position: u64, len: usize) -> io::Result<Vec<u8>> {
        let available = self.len().saturating_sub(position);
        let mut bytes = vec![0; available.min(len as u64) as usize];
        self.at(position).read_exact(&mut bytes)?;
        Ok(bytes)
    }
}

impl Read for Source {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let len = self.len().saturating_sub(self.position).min(out.len() as u64) as usize;
        if len == 0 {
            return Ok(0);
        }
        let count = sys::file::read_at(&self.file, &mut out[..len], self.range.start + self.position)?;
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for Source {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let position = match target {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(distance) => self.len().checked_add_signed(distance),
            SeekFrom::Current(distance) => self.position.checked_add_signed(distance),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
