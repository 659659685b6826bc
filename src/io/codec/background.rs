//! Decompresses on background threads, so that the program runs while the next block is being decompressed.
//!
//! The input is one *part*, or several if it is a file that a [`Dispatcher`] can split between frames. Each part has a
//! [`Producer`] thread that fills a bounded queue of blocks, and [`BackgroundDecompressor`] reads the parts in order.
//! If no thread can start for a part, the reading thread decompresses that part itself.

use super::decompress::Decompressor;
use super::frames::next_split_point;
use super::magic::Compression;
use crate::io::interruptible::{InterruptFlag, Interruptible};
use crate::io::lookahead::read_some;
use crate::sys::cpu::Cpu;
use crate::sys::{self, oom};
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::sync::{Arc, Mutex};
use std::time::Duration;

const BLOCK_SIZE: usize = 256 << 10;
/// The capacity of the block queue of the only part, or of the last.
const BLOCKS_AHEAD: usize = 4;
/// The fewest compressed bytes in a part.
const MIN_PART_SIZE: u64 = 256 << 10;
/// The capacity of the block queue of any other part, which fills while earlier parts are being read.
const PART_BLOCKS_AHEAD: usize = 12;
/// The most parts that are decompressed at once.
const MAX_PARTS_AHEAD: usize = 8;

/// A buffer and how much of it is filled. A length of 0 ends the part.
type Message = io::Result<(Vec<u8>, usize)>;

/// The state that the reader and all the producers of one input share.
#[derive(Clone, Default)]
pub struct BlockQueueState {
    /// How many messages have been sent and not yet read to their end.
    unread_messages: Arc<AtomicUsize>,
    /// Buffers that have been read, for producers to reuse.
    free_blocks: Arc<Mutex<Vec<Vec<u8>>>>,
}

impl BlockQueueState {
    /// Reads into a recycled buffer, if there is one.
    fn read_block(&self, source: &mut dyn Read) -> Message {
        let mut block = self.free_blocks.lock().ok().and_then(|mut free_blocks| free_blocks.pop()).unwrap_or_default();
        block.resize(BLOCK_SIZE, 0);
        let len = read_some(source, &mut block)?;
        Ok((block, len))
    }

    fn recycle(&self, block: Vec<u8>) {
        if let Ok(mut free_blocks) = self.free_blocks.lock() {
            free_blocks.push(block);
        }
    }

    /// True if decompressed data is waiting. If none is, it sleeps for part of `timeout` and checks once more.
    pub fn has_data(&self, timeout: Duration) -> bool {
        let has_data = || self.unread_messages.load(Ordering::Relaxed) > 0;
        if !has_data() && !timeout.is_zero() {
            std::thread::sleep(timeout / 4);
        }
        has_data()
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
    queue_state: BlockQueueState,
}

impl PartConfig {
    pub fn new(format: Compression, interrupt: Option<InterruptFlag>) -> PartConfig {
        PartConfig { format, interrupt, queue_state: BlockQueueState::default() }
    }
}

/// Reads the decompressed blocks of each part in turn.
pub struct BackgroundDecompressor {
    /// The parts after the current one, in file order.
    parts: Receiver<io::Result<PartOutput>>,
    current: Option<PartOutput>,
    queue_state: BlockQueueState,
    block: Vec<u8>,
    /// The unread range of `block`.
    pending: std::ops::Range<usize>,
}

/// A byte range of a file, read without moving the file's own offset.
struct Part {
    file: Arc<File>,
    range: std::ops::Range<u64>,
}

impl Read for Part {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let len = (out.len() as u64).min(self.range.end - self.range.start) as usize;
        let count = sys::file::read_at(&self.file, &mut out[..len], self.range.start)?;
        self.range.start += count as u64;
        Ok(count)
    }
}

/// Runs `work` on `state` in a new thread. If none can start, returns the state.
fn spawn_with<S: Send + 'static>(state: S, work: fn(S)) -> Result<(), S> {
    let core = Cpu::current();
    // The state is sent after the thread has started, because a failed `spawn` would drop what its closure holds.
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

/// Starts to decompress `source`, at most `ahead` blocks ahead of the reader.
fn start_part(source: impl Read + Send + 'static, ahead: usize, config: &PartConfig) -> PartOutput {
    let (sender, blocks) = sync_channel(ahead);
    let source = Decompressor::new(Interruptible::new(source, &config.interrupt), config.format);
    let producer = Producer { source, sender, queue_state: config.queue_state.clone() };
    match spawn_with(producer, Producer::run) {
        Ok(()) => PartOutput::Thread(blocks),
        Err(producer) => PartOutput::Inline(Box::new(producer.source)),
    }
}

/// Starts the part from `start` to the end of a file. It reads through the file's own offset, which `--progress` shows.
fn start_last_part(file: Arc<File>, start: u64, config: &PartConfig) -> io::Result<PartOutput> {
    Ok(start_part(sys::file::FileTail::new(file, start)?, BLOCKS_AHEAD, config))
}

/// Splits a file into parts, and starts each as soon as the queue of parts has room.
struct Dispatcher {
    file: Arc<File>,
    start: u64,
    config: PartConfig,
    queue: SyncSender<io::Result<PartOutput>>,
}

impl Dispatcher {
    fn run(self) {
        let Dispatcher { file, mut start, config, queue } = self;
        while let Some(end) = next_split_point(&file, start, MIN_PART_SIZE) {
            // Only `--progress` uses this offset.
            _ = (&*file).seek(SeekFrom::Start(end));
            let part = Part { file: file.clone(), range: start..end };
            if queue.send(Ok(start_part(part, PART_BLOCKS_AHEAD, &config))).is_err() {
                return;
            }
            start = end;
        }
        _ = queue.send(start_last_part(file, start, &config));
    }
}

impl BackgroundDecompressor {
    fn from_parts(
        parts: Receiver<io::Result<PartOutput>>,
        current: Option<PartOutput>,
        config: PartConfig,
    ) -> BackgroundDecompressor {
        BackgroundDecompressor { parts, current, queue_state: config.queue_state, block: Vec::new(), pending: 0..0 }
    }

    /// Decompresses `source` as one part.
    pub fn new(source: impl Read + Send + 'static, config: PartConfig) -> BackgroundDecompressor {
        BackgroundDecompressor::from_parts(sync_channel(0).1, Some(start_part(source, BLOCKS_AHEAD, &config)), config)
    }

    /// Decompresses a regular file from `start` on, with up to `threads` parts under way, which must be two or more.
    pub fn in_parts(
        file: Arc<File>,
        start: u64,
        config: PartConfig,
        threads: usize,
    ) -> io::Result<BackgroundDecompressor> {
        // Two running parts are outside the queue: the one being read, and the one that the dispatcher waits to send.
        let (queue, parts) = sync_channel(threads.min(MAX_PARTS_AHEAD) - 2);
        let dispatcher = Dispatcher { file: file.clone(), start, config: config.clone(), queue };
        let is_split =
            next_split_point(&file, start, MIN_PART_SIZE).is_some() && spawn_with(dispatcher, Dispatcher::run).is_ok();
        let whole = if is_split { None } else { Some(start_last_part(file, start, &config)?) };
        Ok(BackgroundDecompressor::from_parts(parts, whole, config))
    }

    pub fn queue_state(&self) -> BlockQueueState {
        self.queue_state.clone()
    }

    /// Makes the next block the current one. Returns false at the end of the input.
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
                    self.queue_state.unread_messages.fetch_add(1, Ordering::Relaxed);
                    self.queue_state.read_block(source)?
                }
            };
            match message {
                (block, 0) => {
                    self.current = None;
                    self.queue_state.recycle(block);
                    self.queue_state.unread_messages.fetch_sub(1, Ordering::Relaxed);
                }
                (block, len) => {
                    self.queue_state.recycle(std::mem::replace(&mut self.block, block));
                    self.pending = 0..len;
                    return Ok(true);
                }
            }
        }
    }
}

impl Read for BackgroundDecompressor {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.pending.is_empty() && !self.next_block()? {
            return Ok(0);
        }
        let count = (&self.block[self.pending.clone()]).read(out)?;
        self.pending.start += count;
        if self.pending.is_empty() {
            self.queue_state.unread_messages.fetch_sub(1, Ordering::Relaxed);
        }
        Ok(count)
    }
}

/// The thread that decompresses one part.
struct Producer<R> {
    source: Decompressor<R>,
    sender: SyncSender<Message>,
    queue_state: BlockQueueState,
}

impl<R: Read> Producer<R> {
    fn run(self) {
        let Producer { mut source, sender, queue_state } = self;
        // Sending fails only when the program has stopped reading the file, which is not an error.
        let send = |message: Message| {
            queue_state.unread_messages.fetch_add(1, Ordering::Relaxed);
            sender.send(message).is_ok()
        };
        let report_out_of_memory = || {
            send(Err(io::ErrorKind::OutOfMemory.into()));
            oom::wait_for_exit();
        };
        oom::with_handler(report_out_of_memory, || {
            loop {
                let message = queue_state.read_block(&mut source);
                let is_last = !matches!(message, Ok((_, 1..)));
                if !send(message) || is_last {
                    return;
                }
            }
        });
    }
}
