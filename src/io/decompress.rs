//! Decompresses on other threads, so that the program runs while the next block is unpacked.
//!
//! The input is one part, or several if it is a file that can be cut between frames. Each part has a thread and a
//! bounded queue of its own, and the parts are read in order.

use super::frames::later_frame;
use super::lookahead::read_some;
use super::rescue;
use super::signature::Compression;
use super::sys::Core;
use super::unpacked::Unpacked;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::os::unix::fs::FileExt;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::sync::{Arc, Mutex};
use std::time::Duration;

const BLOCK: usize = 256 << 10;
const BLOCKS_AHEAD: usize = 4;
/// The fewest compressed bytes in a part, and how many of its blocks may wait while earlier parts are read.
const PART: u64 = 256 << 10;
const BLOCKS_OF_A_PART: usize = 12;
const MAX_PARTS_AHEAD: usize = 8;

/// A buffer and how much of it is filled. An empty one ends the part.
type Message = io::Result<(Vec<u8>, usize)>;

/// What the reader and the threads have in common.
#[derive(Clone, Default)]
pub struct Backlog {
    /// The messages that have been sent and not read to their end.
    messages: Arc<AtomicUsize>,
    used: Arc<Mutex<Vec<Vec<u8>>>>,
}

impl Backlog {
    pub fn has_any(&self, patience: Duration) -> bool {
        let has_any = || self.messages.load(Ordering::Relaxed) > 0;
        if !has_any() && !patience.is_zero() {
            std::thread::sleep(patience / 4);
        }
        has_any()
    }
}

pub struct Decompressed {
    parts: Receiver<io::Result<Receiver<Message>>>,
    blocks: Option<Receiver<Message>>,
    backlog: Backlog,
    block: Vec<u8>,
    pending: std::ops::Range<usize>,
}

/// A stretch of a file, read without moving the file's own offset.
struct Part {
    file: Arc<File>,
    range: std::ops::Range<u64>,
}

impl Read for Part {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let len = (out.len() as u64).min(self.range.end - self.range.start) as usize;
        self.file.read_at(&mut out[..len], self.range.start).inspect(|&count| self.range.start += count as u64)
    }
}

fn spawn(work: impl FnOnce() + Send + 'static) -> io::Result<()> {
    let core = Core::current();
    let work = move || {
        core.leave();
        work();
    };
    std::thread::Builder::new().stack_size(1 << 20).spawn(work).map(drop)
}

/// Starts a thread that unpacks `source`, at most `ahead` blocks ahead of the reader.
fn unpack(
    source: impl Read + Send + 'static,
    format: Compression,
    ahead: usize,
    backlog: &Backlog,
) -> io::Result<Receiver<Message>> {
    let (full, blocks) = sync_channel(ahead);
    let mut unpacker = Unpacker { source: Unpacked::new(source, format), full, backlog: backlog.clone() };
    spawn(move || rescue::guarded(&mut unpacker, Unpacker::run_out_of_memory, Unpacker::run))?;
    Ok(blocks)
}

/// Unpacks from `start` to the end of a file. That moves the file's offset, which shows how far it has come.
fn unpack_rest(file: Arc<File>, start: u64, format: Compression, backlog: &Backlog) -> io::Result<Receiver<Message>> {
    (&*file).seek(SeekFrom::Start(start))?;
    unpack(file, format, BLOCKS_AHEAD, backlog)
}

impl Decompressed {
    fn of(parts: Receiver<io::Result<Receiver<Message>>>, backlog: Backlog) -> Decompressed {
        Decompressed { parts, blocks: None, backlog, block: Vec::new(), pending: 0..0 }
    }

    /// `source` starts with a stream in `format`.
    pub fn new(source: impl Read + Send + 'static, format: Compression) -> io::Result<Decompressed> {
        let backlog = Backlog::default();
        let blocks = Some(unpack(source, format, BLOCKS_AHEAD, &backlog)?);
        Ok(Decompressed { blocks, ..Decompressed::of(sync_channel(0).1, backlog) })
    }

    /// The same for a regular file from `start` on, with up to `threads` parts under way.
    pub fn in_parts(file: Arc<File>, mut start: u64, format: Compression, threads: usize) -> io::Result<Decompressed> {
        let backlog = Backlog::default();
        let (queue, parts) = sync_channel(threads.min(MAX_PARTS_AHEAD) - 2);
        let decompressed = Decompressed::of(parts, backlog.clone());
        let mut next = later_frame(&file, start, PART);
        if next.is_none() {
            return Ok(Decompressed { blocks: Some(unpack_rest(file, start, format, &backlog)?), ..decompressed });
        }
        spawn(move || {
            while let Some(end) = next {
                _ = (&*file).seek(SeekFrom::Start(end));
                let part = Part { file: file.clone(), range: start..end };
                if queue.send(unpack(part, format, BLOCKS_OF_A_PART, &backlog)).is_err() {
                    return;
                }
                start = end;
                next = later_frame(&file, start, PART);
            }
            _ = queue.send(unpack_rest(file, start, format, &backlog));
        })?;
        Ok(decompressed)
    }

    pub fn backlog(&self) -> Backlog {
        self.backlog.clone()
    }

    /// Returns whether there is another block.
    fn next_block(&mut self) -> io::Result<bool> {
        loop {
            if self.blocks.is_none() {
                self.blocks = self.parts.recv().ok().transpose()?;
            }
            let Some(blocks) = &self.blocks else { return Ok(false) };
            match blocks.recv().map_err(|_| io::Error::other("decompression stopped early"))?? {
                (_, 0) => {
                    self.blocks = None;
                    self.backlog.messages.fetch_sub(1, Ordering::Relaxed);
                }
                (block, len) => {
                    let used = std::mem::replace(&mut self.block, block);
                    _ = self.backlog.used.lock().map(|mut all| all.push(used));
                    self.pending = 0..len;
                    return Ok(true);
                }
            }
        }
    }
}

impl Read for Decompressed {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.pending.is_empty() && !self.next_block()? {
            return Ok(0);
        }
        let count = (&self.block[self.pending.clone()]).read(out)?;
        self.pending.start += count;
        if self.pending.is_empty() {
            self.backlog.messages.fetch_sub(1, Ordering::Relaxed);
        }
        Ok(count)
    }
}

/// The thread's side. Sending fails only when the program has stopped reading the file, which is no error.
struct Unpacker<R> {
    source: Unpacked<R>,
    full: SyncSender<Message>,
    backlog: Backlog,
}

impl<R: Read> Unpacker<R> {
    fn run(&mut self) {
        let ending = self.unpack_all().map(|()| (Vec::new(), 0));
        _ = self.send(ending);
    }

    fn send(&self, message: Message) -> io::Result<()> {
        self.backlog.messages.fetch_add(1, Ordering::Relaxed);
        self.full.send(message).map_err(|_| io::ErrorKind::BrokenPipe.into())
    }

    fn run_out_of_memory(&mut self) {
        _ = self.send(Err(io::ErrorKind::OutOfMemory.into()));
        rescue::leave_to_main_thread();
    }

    fn unpack_all(&mut self) -> io::Result<()> {
        loop {
            let mut block = self.backlog.used.lock().ok().and_then(|mut used| used.pop()).unwrap_or_default();
            block.resize(BLOCK, 0);
            match read_some(&mut self.source, &mut block)? {
                0 => {
                    _ = self.backlog.used.lock().map(|mut used| used.push(block));
                    return Ok(());
                }
                len => self.send(Ok((block, len)))?,
            }
        }
    }
}
