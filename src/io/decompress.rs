//! Decompresses on other threads, so that the program runs while the next block is unpacked.
//!
//! The input is one part, or several if it is a file that can be cut between frames. Each part has a thread and a
//! bounded queue of its own, and the parts are read in order. A part for which no thread can start is decompressed by
//! the reader itself.

use super::frames::later_frame;
use super::interruptible::{InterruptFlag, Interruptible};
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
    /// Reads into a recycled buffer, if there is one.
    fn read_block(&self, source: &mut dyn Read) -> Message {
        let mut block = self.used.lock().ok().and_then(|mut used| used.pop()).unwrap_or_default();
        block.resize(BLOCK, 0);
        let len = read_some(source, &mut block)?;
        Ok((block, len))
    }

    fn recycle(&self, block: Vec<u8>) {
        if let Ok(mut used) = self.used.lock() {
            used.push(block);
        }
    }
    pub fn has_any(&self, patience: Duration) -> bool {
        let has_any = || self.messages.load(Ordering::Relaxed) > 0;
        if !has_any() && !patience.is_zero() {
            std::thread::sleep(patience / 4);
        }
        has_any()
    }
}

/// Where the text of one part comes from.
enum PartOutput {
    Thread(Receiver<Message>),
    Inline(Box<dyn Read + Send>),
}

/// What every part of one input is decompressed with.
#[derive(Clone)]
pub struct PartConfig {
    format: Compression,
    interrupt: Option<InterruptFlag>,
    backlog: Backlog,
}

impl PartConfig {
    pub fn new(format: Compression, interrupt: Option<InterruptFlag>) -> PartConfig {
        PartConfig { format, interrupt, backlog: Backlog::default() }
    }
}

pub struct Decompressed {
    parts: Receiver<io::Result<PartOutput>>,
    current: Option<PartOutput>,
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

/// Runs `work` on `state` in a new thread. If none can start, returns the state.
fn spawn<S: Send + 'static>(state: S, work: fn(S)) -> Result<(), S> {
    let core = Core::current();
    let (sender, receiver) = sync_channel(1);
    let run = move || {
        core.leave();
        if let Ok(state) = receiver.recv() {
            work(state);
        }
    };
    match std::thread::Builder::new().stack_size(1 << 20).spawn(run) {
        Ok(_) => sender.send(state).map_err(|unsent| unsent.0),
        Err(_) => Err(state),
    }
}

/// Starts to unpack `source`, at most `ahead` blocks ahead of the reader.
fn unpack(source: impl Read + Send + 'static, ahead: usize, config: &PartConfig) -> PartOutput {
    let (full, blocks) = sync_channel(ahead);
    let source = Unpacked::new(Interruptible::new(source, &config.interrupt), config.format);
    let unpacker = Unpacker { source, full, backlog: config.backlog.clone() };
    match spawn(unpacker, |mut unpacker| rescue::guarded(&mut unpacker, Unpacker::run_out_of_memory, Unpacker::run)) {
        Ok(()) => PartOutput::Thread(blocks),
        Err(unpacker) => PartOutput::Inline(Box::new(unpacker.source)),
    }
}

/// Unpacks from `start` to the end of a file. That moves the file's offset, which shows how far it has come.
fn unpack_rest(file: Arc<File>, start: u64, config: &PartConfig) -> io::Result<PartOutput> {
    (&*file).seek(SeekFrom::Start(start))?;
    Ok(unpack(file, BLOCKS_AHEAD, config))
}

/// Cuts a file into parts, and starts each as soon as the queue of parts has room.
struct Dispatcher {
    file: Arc<File>,
    start: u64,
    config: PartConfig,
    queue: SyncSender<io::Result<PartOutput>>,
}

impl Dispatcher {
    fn run(self) {
        let Dispatcher { file, mut start, config, queue } = self;
        while let Some(end) = later_frame(&file, start, PART) {
            _ = (&*file).seek(SeekFrom::Start(end));
            let part = Part { file: file.clone(), range: start..end };
            if queue.send(Ok(unpack(part, BLOCKS_OF_A_PART, &config))).is_err() {
                return;
            }
            start = end;
        }
        _ = queue.send(unpack_rest(file, start, &config));
    }
}

impl Decompressed {
    fn of(parts: Receiver<io::Result<PartOutput>>, current: Option<PartOutput>, config: PartConfig) -> Decompressed {
        Decompressed { parts, current, backlog: config.backlog, block: Vec::new(), pending: 0..0 }
    }

    /// Decompresses `source` as one part.
    pub fn new(source: impl Read + Send + 'static, config: PartConfig) -> Decompressed {
        Decompressed::of(sync_channel(0).1, Some(unpack(source, BLOCKS_AHEAD, &config)), config)
    }

    /// Decompresses a regular file from `start` on, with up to `threads` parts under way, which must be two or more.
    pub fn in_parts(file: Arc<File>, start: u64, config: PartConfig, threads: usize) -> io::Result<Decompressed> {
        let (queue, parts) = sync_channel(threads.min(MAX_PARTS_AHEAD) - 2);
        let dispatcher = Dispatcher { file: file.clone(), start, config: config.clone(), queue };
        let is_split = later_frame(&file, start, PART).is_some() && spawn(dispatcher, Dispatcher::run).is_ok();
        let whole = if is_split { None } else { Some(unpack_rest(file, start, &config)?) };
        Ok(Decompressed::of(parts, whole, config))
    }

    pub fn backlog(&self) -> Backlog {
        self.backlog.clone()
    }

    /// Returns whether there is another block.
    fn next_block(&mut self) -> io::Result<bool> {
        loop {
            if self.current.is_none() {
                self.current = self.parts.recv().ok().transpose()?;
            }
            let message = match &mut self.current {
                None => return Ok(false),
                Some(PartOutput::Thread(blocks)) => {
                    blocks.recv().map_err(|_| io::Error::other("decompression stopped early"))??
                }
                Some(PartOutput::Inline(source)) => {
                    self.backlog.messages.fetch_add(1, Ordering::Relaxed);
                    self.backlog.read_block(source)?
                }
            };
            match message {
                (block, 0) => {
                    self.current = None;
                    self.backlog.recycle(block);
                    self.backlog.messages.fetch_sub(1, Ordering::Relaxed);
                }
                (block, len) => {
                    self.backlog.recycle(std::mem::replace(&mut self.block, block));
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
        loop {
            let message = self.backlog.read_block(&mut self.source);
            let is_last = !matches!(message, Ok((_, 1..)));
            if self.send(message).is_err() || is_last {
                return;
            }
        }
    }

    fn send(&self, message: Message) -> io::Result<()> {
        self.backlog.messages.fetch_add(1, Ordering::Relaxed);
        self.full.send(message).map_err(|_| io::ErrorKind::BrokenPipe.into())
    }

    fn run_out_of_memory(&mut self) {
        _ = self.send(Err(io::ErrorKind::OutOfMemory.into()));
        rescue::leave_to_main_thread();
    }
}
