//! Decompresses on a thread of its own, so that the program runs while the next block is unpacked.

use super::lookahead::{Lookahead, read_some};
use super::lzip::Lzip;
use super::lzw::Lzw;
use super::rescue;
use super::signature::{Compression, Container, Verdict, identify};
use super::sys::Core;
use liblzma::bufread::XzDecoder;
use liblzma::stream::Stream;
use std::io::{self, BufRead, Read};
use std::sync::mpsc::{Receiver, Sender, SyncSender, channel, sync_channel};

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
    /// `source` starts with a stream in `format`.
    pub fn new(source: impl Read + Send + 'static, format: Compression) -> io::Result<Decompressed> {
        let (full, blocks) = sync_channel(BLOCKS_AHEAD);
        let (used, empty) = channel();
        let mut unpacker = Unpacker { source: Lookahead::new(source, 64 << 10), full, empty };
        let core = Core::current();
        std::thread::Builder::new().stack_size(1 << 20).spawn(move || {
            core.leave();
            rescue::guarded(&mut unpacker, Unpacker::run_out_of_memory, |unpacker| unpacker.run(format));
        })?;
        Ok(Decompressed { blocks, used, block: Vec::new(), pending: 0..0, finished: false })
    }
}

impl Read for Decompressed {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.pending.is_empty() && !self.finished {
            let (block, len) = self.blocks.recv().map_err(|_| io::Error::other("decompression stopped early"))??;
            _ = self.used.send(std::mem::replace(&mut self.block, block));
            self.pending = 0..len;
            self.finished = len == 0;
        }
        let count = (&self.block[self.pending.clone()]).read(out)?;
        self.pending.start += count;
        Ok(count)
    }
}

/// The thread's side. Sending fails only when the program has stopped reading the file, which is no error.
struct Unpacker<R> {
    source: Lookahead<R>,
    full: SyncSender<Message>,
    empty: Receiver<Vec<u8>>,
}

impl<R: Read> Unpacker<R> {
    fn run(&mut self, format: Compression) {
        let ending = self.unpack_all(format).map(|()| (Vec::new(), 0));
        _ = self.full.send(ending);
    }

    fn run_out_of_memory(&mut self) {
        _ = self.full.send(Err(io::ErrorKind::OutOfMemory.into()));
        rescue::leave_to_main_thread();
    }

    /// Unpacks one stream after another. Zeros between and after them are padding, as tapes and xz have.
    fn unpack_all(&mut self, mut format: Compression) -> io::Result<()> {
        loop {
            self.unpack_one(format).map_err(|error| blame_data(error, format))?;
            while let zeros @ 1.. = self.source.fill_buf()?.iter().take_while(|&&byte| byte == 0).count() {
                self.source.consume(zeros);
            }
            let head = self.source.peek(|head| identify(head) == Verdict::Undecided)?;
            format = match identify(head) {
                _ if head.is_empty() => return Ok(()),
                Verdict::Is(Container::Compressed(next)) => next,
                _ => return Err(io::Error::other(format!("other bytes follow the {} data", format.name()))),
            };
        }
    }

    fn unpack_one(&mut self, format: Compression) -> io::Result<()> {
        let mut decoder = decoder(&mut self.source, format)?;
        loop {
            let mut block = self.empty.try_recv().unwrap_or_default();
            block.resize(BLOCK, 0);
            match read_some(&mut decoder, &mut block)? {
                0 => return Ok(()),
                len => self.full.send(Ok((block, len))).map_err(|_| io::ErrorKind::BrokenPipe)?,
            }
        }
    }
}

/// Reads one stream, and nothing after it.
fn decoder<'s>(source: &'s mut dyn BufRead, format: Compression) -> io::Result<Box<dyn Read + 's>> {
    Ok(match format {
        Compression::Gzip => Box::new(flate2::bufread::GzDecoder::new(source)),
        Compression::Compress => Box::new(Lzw::new(source)?),
        Compression::Bzip2 => Box::new(bzip2::bufread::BzDecoder::new(source)),
        Compression::Lzip => Box::new(Lzip::new(source)?),
        Compression::Xz | Compression::Lzma => {
            Box::new(XzDecoder::new_stream(source, Stream::new_auto_decoder(u64::MAX, 0)?))
        }
        Compression::Zstd => {
            let mut decoder = zstd::Decoder::with_buffer(source)?.single_frame();
            // Accepts what `zstd --long` writes.
            decoder.window_log_max(31)?;
            Box::new(decoder)
        }
    })
}

fn blame_data(error: io::Error, format: Compression) -> io::Error {
    match error.raw_os_error() {
        Some(_) => error,
        None => io::Error::other(format!("the {} data is truncated or corrupt ({error})", format.name())),
    }
}
