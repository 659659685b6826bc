//! Input in pieces of whole records, which several threads can each read.

use super::cutter::{Cutter, WINDOW};
use super::header::Header;
use super::rows::Rows;
use crate::io::{PlainFile, UTF8_MARK, Verdict, identify};
use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Read};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::FileExt;
use std::sync::Arc;

/// A larger operand is cut up, rather than read by one thread.
pub const SMALL_FILE: u64 = 4 << 20;
/// How far the end of a record is looked for. Past that, the main VM takes over.
const LONGEST_SEARCH: u64 = 1 << 20;

/// The rest of a regular file.
pub struct Stretch {
    file: Arc<File>,
    /// Both ends are starts of records.
    start: u64,
    end: u64,
    size: u64,
    cutter: Cutter,
}

/// An operand that has not been opened yet.
pub struct Operand {
    pub name: Vec<u8>,
    /// Its place in ARGV.
    pub index: usize,
}

pub enum Chunk<'c> {
    /// The part with this number.
    Of(&'c Stretch, usize),
    /// A small file, which must have this header if there is one.
    Whole(&'c Operand, Option<&'c Header>),
    /// Text that the main thread has read.
    Text(&'c [u8]),
}

/// The place after the last line end from `floor` on.
fn last_line_end(file: &File, floor: u64, mut end: u64, line_end: u8) -> Option<u64> {
    let mut block = [0; WINDOW];
    while end > floor {
        let start = end.saturating_sub(block.len() as u64).max(floor);
        let block = &mut block[..(end - start) as usize];
        file.read_exact_at(block, start).ok()?;
        if let Some(at) = memchr::memrchr(line_end, block) {
            return Some(start + at as u64 + 1);
        }
        end = start;
    }
    None
}

impl Stretch {
    /// The whole lines that `rows` has yet to give. `None` unless it reads a regular file as it is.
    pub fn of(rows: &Rows, cutter: Cutter, size: usize) -> Option<Stretch> {
        let PlainFile { file, offset: start, length } = rows.input.plain_file()?;
        let end = last_line_end(file, start, length, cutter.line_end)?;
        Some(Stretch { file: file.clone(), start, end, size: size as u64, cutter })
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
            self.file.read_exact_at(window, from).ok()?;
            if let Some(cut) = self.cutter.first_cut(window) {
                return Some(from + cut as u64);
            }
        }
        None
    }
}

impl Chunk<'_> {
    /// Leaves the chunk's records in `rows`. `None` if the main VM must read them.
    pub fn load(&self, rows: &mut Rows) -> Option<()> {
        match *self {
            Chunk::Text(mut text) => rows.load(text.len(), |room| text.read_exact(room)).ok(),
            Chunk::Of(stretch, number) => {
                let start = stretch.cut(number)?;
                let len = stretch.cut(number + 1)?.checked_sub(start)?;
                rows.load(len as usize, |room| stretch.file.read_exact_at(room, start)).ok()
            }
            Chunk::Whole(operand, header) => {
                let path = OsStr::from_bytes(&operand.name);
                // Opening anything but a regular file may have effects. One that claims to be empty may not be.
                let is_small =
                    |metadata: &std::fs::Metadata| metadata.is_file() && (1..=SMALL_FILE).contains(&metadata.len());
                let len = std::fs::metadata(path).ok().filter(is_small)?.len();
                let mut file = File::open(path).ok()?;
                rows.load(len as usize, |room| read_to_its_end(&mut file, room)).ok()?;
                pass_start(rows, header)
            }
        }
    }
}

fn read_to_its_end(file: &mut File, room: &mut [u8]) -> io::Result<()> {
    file.read_exact(room)?;
    if file.read(&mut [0])? == 0 { Ok(()) } else { Err(io::ErrorKind::FileTooLarge.into()) }
}

/// Passes over the header. `None` if there is anything else about the file's start to decode or to remark on.
fn pass_start(rows: &mut Rows, header: Option<&Header>) -> Option<()> {
    let text = rows.input.reader.unread();
    let first = text.split_inclusive(|&byte| byte == b'\n').next()?;
    let line = first.strip_suffix(b"\r\n").filter(|_| rows.drops_cr()).or(first.strip_suffix(b"\n")).unwrap_or(first);
    let is_marked = text.starts_with(UTF8_MARK) || matches!(text, [0 | 0xfe | 0xff, ..]);
    if is_marked || line.contains(&b'\r') || matches!(identify(text), Verdict::Is(_)) {
        return None;
    }
    if let Some(header) = header {
        let len = Some(first.len()).filter(|_| line == header.text())?;
        rows.input.reader.skip(len);
    }
    Some(())
}
