//! Reads gzip and zstd on a thread of their own, so that the program runs while the next block is unpacked.

use super::decode::read_some;
use super::sys::Core;
use std::io::{self, BufReader, Read};
use std::sync::mpsc::{Receiver, Sender, SyncSender, channel, sync_channel};

const GZIP: &[u8] = b"\x1f\x8b\x08";
const ZSTD: &[u8] = b"\x28\xb5\x2f\xfd";
/// A zstd frame that holds no data, as parallel compressors write first.
const ZSTD_SKIPPABLE: &[u8] = b"\x50\x2a\x4d\x18";
pub const MAGIC: [&[u8]; 3] = [GZIP, ZSTD, ZSTD_SKIPPABLE];

const BLOCK: usize = 256 << 10;
const BLOCKS_AHEAD: usize = 4;

/// A buffer and how much of it is filled. An empty one ends the stream.
type Message = io::Result<(Vec<u8>, usize)>;

pub struct Decompressed {
    blocks: Receiver<Message>,
    used: Sender<Vec<u8>>,
    block: Vec<u8>,
    pending: std::ops::Range<usize>,
    finished: bool,
}

impl Decompressed {
    /// `head` is the start of the stream, and begins with one of `MAGIC`.
    pub fn new(head: Vec<u8>, rest: impl Read + Send + 'static) -> io::Result<Decompressed> {
        let (full, blocks) = sync_channel(BLOCKS_AHEAD);
        let (used, empty) = channel();
        let core = Core::current();
        std::thread::Builder::new().spawn(move || {
            core.leave();
            let gzip = head.starts_with(GZIP);
            let source = BufReader::with_capacity(64 << 10, io::Cursor::new(head).chain(rest));
            if let Err(error) = unpack(source, gzip, &full, &empty) {
                let format = if gzip { "gzip" } else { "zstd" };
                let error = match error.raw_os_error() {
                    Some(_) => error,
                    None => io::Error::other(format!("the {format} data is truncated or corrupt ({error})")),
                };
                // If nothing is listening, the program has stopped reading this file.
                _ = full.send(Err(error));
            }
        })?;
        Ok(Decompressed { blocks, used, block: Vec::new(), pending: 0..0, finished: false })
    }
}

fn unpack(
    source: impl io::BufRead,
    gzip: bool,
    full: &SyncSender<Message>,
    empty: &Receiver<Vec<u8>>,
) -> io::Result<()> {
    let mut decoder: Box<dyn Read> = if gzip {
        Box::new(flate2::bufread::MultiGzDecoder::new(source))
    } else {
        let mut decoder = zstd::Decoder::with_buffer(source)?;
        // Accepts what `zstd --long` writes.
        decoder.window_log_max(31)?;
        Box::new(decoder)
    };
    loop {
        let mut block = empty.try_recv().unwrap_or_default();
        block.resize(BLOCK, 0);
        let len = read_some(&mut decoder, &mut block)?;
        if full.send(Ok((block, len))).is_err() || len == 0 {
            return Ok(());
        }
    }
}

impl Read for Decompressed {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.pending.is_empty() && !self.finished {
            let (block, len) = self.blocks.recv().map_err(|_| io::Error::other("decompression stopped early"))??;
            _ = self.used.send(std::mem::replace(&mut self.block, block));
            (self.pending, self.finished) = (0..len, len == 0);
        }
        let count = (&self.block[self.pending.clone()]).read(out)?;
        self.pending.start += count;
        Ok(count)
    }
}
