//! Decompresses a sequence of streams, in any mix of the supported formats.
//!
//! Concatenated compressed files are a valid input, so [`Decompressor`] runs one [`StreamDecoder`] to the end of its
//! stream, and then identifies the format of whatever follows.

use super::lzip::Lzip;
use super::lzw::Lzw;
use super::magic::{Compression, peek_compression};
use crate::io::lookahead::Lookahead;
use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;
use liblzma::bufread::XzDecoder;
use liblzma::stream::Stream;
use std::io::{self, BufRead, Read};

/// Reads one stream, and nothing after it.
enum StreamDecoder<R> {
    Gzip(GzDecoder<R>),
    Compress(Lzw<R>),
    Bzip2(BzDecoder<R>),
    Lzip(Lzip<R>),
    Xz(XzDecoder<R>),
    Zstd(zstd::Decoder<'static, R>),
}

impl<R: BufRead> StreamDecoder<R> {
    fn new(source: R, format: Compression) -> io::Result<StreamDecoder<R>> {
        Ok(match format {
            Compression::Gzip => StreamDecoder::Gzip(GzDecoder::new(source)),
            Compression::Compress => StreamDecoder::Compress(Lzw::new(source)?),
            Compression::Bzip2 => StreamDecoder::Bzip2(BzDecoder::new(source)),
            Compression::Lzip => StreamDecoder::Lzip(Lzip::new(source)?),
            Compression::Xz => {
                StreamDecoder::Xz(XzDecoder::new_stream(source, Stream::new_stream_decoder(u64::MAX, 0)?))
            }
            Compression::Lzma => StreamDecoder::Xz(XzDecoder::new_stream(source, Stream::new_lzma_decoder(u64::MAX)?)),
            Compression::Zstd => {
                let mut decoder = zstd::Decoder::with_buffer(source)?.single_frame();
                // Accepts what `zstd --long` writes.
                decoder.window_log_max(31)?;
                StreamDecoder::Zstd(decoder)
            }
        })
    }

    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        match self {
            StreamDecoder::Gzip(decoder) => decoder.read(out),
            StreamDecoder::Compress(decoder) => decoder.read(out),
            StreamDecoder::Bzip2(decoder) => decoder.read(out),
            StreamDecoder::Lzip(decoder) => decoder.read(out),
            StreamDecoder::Xz(decoder) => decoder.read(out),
            StreamDecoder::Zstd(decoder) => decoder.read(out),
        }
    }

    fn into_source(self) -> R {
        match self {
            StreamDecoder::Gzip(decoder) => decoder.into_inner(),
            StreamDecoder::Compress(decoder) => decoder.into_source(),
            StreamDecoder::Bzip2(decoder) => decoder.into_inner(),
            StreamDecoder::Lzip(decoder) => decoder.into_source(),
            StreamDecoder::Xz(decoder) => decoder.into_inner(),
            StreamDecoder::Zstd(decoder) => decoder.finish(),
        }
    }
}

enum State<R> {
    AtStreamStart(Lookahead<R>),
    InStream(Box<StreamDecoder<Lookahead<R>>>),
    Ended,
}

pub struct Decompressor<R> {
    state: State<R>,
    /// The format of the current stream.
    format: Compression,
}

impl<R: Read> Decompressor<R> {
    /// `source` starts with a stream in `format`.
    pub fn new(source: R, format: Compression) -> Decompressor<R> {
        Decompressor { state: State::AtStreamStart(Lookahead::new(source, 64 << 10)), format }
    }

    /// Moves to the next stream, if there is one. It skips zeros, with which tapes and xz pad a stream.
    fn find_next_stream(&mut self, mut source: Lookahead<R>) -> io::Result<State<R>> {
        while let zeros @ 1.. = source.fill_buf()?.iter().take_while(|&&byte| byte == 0).count() {
            source.consume(zeros);
        }
        let Some(format) = peek_compression(&mut source)? else {
            if source.ahead().is_empty() {
                return Ok(State::Ended);
            }
            return Err(io::Error::other(format!("other bytes follow the {} data", self.format.name())));
        };
        self.format = format;
        Ok(State::AtStreamStart(source))
    }

    /// Rewords a decoder's error as damage to the data. An error from the system is left as it is.
    fn describe_failure(&self, error: io::Error) -> io::Error {
        match error.raw_os_error() {
            Some(_) => error,
            None => io::Error::other(format!("the {} data is truncated or corrupt ({error})", self.format.name())),
        }
    }
}

impl<R: Read> Read for Decompressor<R> {
    /// After an error, every later read returns 0.
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while !out.is_empty() {
            let mut decoder = match std::mem::replace(&mut self.state, State::Ended) {
                State::AtStreamStart(source) => {
                    Box::new(StreamDecoder::new(source, self.format).map_err(|error| self.describe_failure(error))?)
                }
                State::InStream(decoder) => decoder,
                State::Ended => break,
            };
            let count = decoder.read(out).map_err(|error| self.describe_failure(error))?;
            if count > 0 {
                self.state = State::InStream(decoder);
                return Ok(count);
            }
            self.state = self.find_next_stream(decoder.into_source())?;
        }
        Ok(0)
    }
}
