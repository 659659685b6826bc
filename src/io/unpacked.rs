//! Reads compressed streams that follow one another, in any of the formats.

use super::lookahead::Lookahead;
use super::lzip::Lzip;
use super::lzw::Lzw;
use super::signature::{Compression, Container, Verdict, identify};
use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;
use liblzma::bufread::XzDecoder;
use liblzma::stream::Stream;
use std::io::{self, BufRead, Read};

/// Reads one stream, and nothing after it.
enum Decoder<R> {
    Gzip(GzDecoder<R>),
    Compress(Lzw<R>),
    Bzip2(BzDecoder<R>),
    Lzip(Lzip<R>),
    Xz(XzDecoder<R>),
    Zstd(zstd::Decoder<'static, R>),
}

impl<R: BufRead> Decoder<R> {
    fn new(source: R, format: Compression) -> io::Result<Decoder<R>> {
        Ok(match format {
            Compression::Gzip => Decoder::Gzip(GzDecoder::new(source)),
            Compression::Compress => Decoder::Compress(Lzw::new(source)?),
            Compression::Bzip2 => Decoder::Bzip2(BzDecoder::new(source)),
            Compression::Lzip => Decoder::Lzip(Lzip::new(source)?),
            Compression::Xz => Decoder::Xz(XzDecoder::new_stream(source, Stream::new_stream_decoder(u64::MAX, 0)?)),
            Compression::Lzma => Decoder::Xz(XzDecoder::new_stream(source, Stream::new_lzma_decoder(u64::MAX)?)),
            Compression::Zstd => {
                let mut decoder = zstd::Decoder::with_buffer(source)?.single_frame();
                // Accepts what `zstd --long` writes.
                decoder.window_log_max(31)?;
                Decoder::Zstd(decoder)
            }
        })
    }

    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        match self {
            Decoder::Gzip(decoder) => decoder.read(out),
            Decoder::Compress(decoder) => decoder.read(out),
            Decoder::Bzip2(decoder) => decoder.read(out),
            Decoder::Lzip(decoder) => decoder.read(out),
            Decoder::Xz(decoder) => decoder.read(out),
            Decoder::Zstd(decoder) => decoder.read(out),
        }
    }

    fn into_source(self) -> R {
        match self {
            Decoder::Gzip(decoder) => decoder.into_inner(),
            Decoder::Compress(decoder) => decoder.into_source(),
            Decoder::Bzip2(decoder) => decoder.into_inner(),
            Decoder::Lzip(decoder) => decoder.into_source(),
            Decoder::Xz(decoder) => decoder.into_inner(),
            Decoder::Zstd(decoder) => decoder.finish(),
        }
    }
}

enum Stage<R> {
    Before(Lookahead<R>),
    Within(Box<Decoder<Lookahead<R>>>),
    Ended,
}

pub struct Unpacked<R> {
    stage: Stage<R>,
    /// That of the current stream.
    format: Compression,
}

impl<R: Read> Unpacked<R> {
    /// `source` starts with a stream in `format`.
    pub fn new(source: R, format: Compression) -> Unpacked<R> {
        Unpacked { stage: Stage::Before(Lookahead::new(source, 64 << 10)), format }
    }

    /// Zeros between and after streams are padding, as tapes and xz have.
    fn look_for_next(&mut self, mut source: Lookahead<R>) -> io::Result<Stage<R>> {
        while let zeros @ 1.. = source.fill_buf()?.iter().take_while(|&&byte| byte == 0).count() {
            source.consume(zeros);
        }
        let head = source.peek(|head| identify(head) == Verdict::Undecided)?;
        self.format = match identify(head) {
            _ if head.is_empty() => return Ok(Stage::Ended),
            Verdict::Is(Container::Compressed(next)) => next,
            _ => return Err(io::Error::other(format!("other bytes follow the {} data", self.format.name()))),
        };
        Ok(Stage::Before(source))
    }

    fn blame_data(&self, error: io::Error) -> io::Error {
        match error.raw_os_error() {
            Some(_) => error,
            None => io::Error::other(format!("the {} data is truncated or corrupt ({error})", self.format.name())),
        }
    }
}

impl<R: Read> Read for Unpacked<R> {
    /// After a failure, it is at its end.
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while !out.is_empty() {
            let mut decoder = match std::mem::replace(&mut self.stage, Stage::Ended) {
                Stage::Before(source) => {
                    Box::new(Decoder::new(source, self.format).map_err(|error| self.blame_data(error))?)
                }
                Stage::Within(decoder) => decoder,
                Stage::Ended => break,
            };
            let count = decoder.read(out).map_err(|error| self.blame_data(error))?;
            if count > 0 {
                self.stage = Stage::Within(decoder);
                return Ok(count);
            }
            self.stage = self.look_for_next(decoder.into_source())?;
        }
        Ok(0)
    }
}
