//! Turns input in other encodings into UTF-8.

use encoding_rs::{Decoder, DecoderResult};
use std::io::{self, Read};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Encoding {
    /// Bytes pass through untouched.
    #[default]
    Raw,
    /// A byte-order mark decides, and is dropped. Without one, bytes pass through.
    Marked,
    Named(&'static encoding_rs::Encoding),
}

impl Encoding {
    pub fn named(name: &[u8]) -> Option<Encoding> {
        match name {
            b"auto" => Some(Encoding::Marked),
            _ => encoding_rs::Encoding::for_label_no_replacement(name).map(Encoding::Named),
        }
    }
}

/// What is done to a file's bytes before they are cut into records.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Decoding {
    pub decompress: bool,
    pub encoding: Encoding,
}

pub const UTF8_MARK: &[u8] = b"\xef\xbb\xbf";
/// The marks of UTF-8, then UTF-16 and UTF-32 in both byte orders.
pub const MARKS: [&[u8]; 5] = [UTF8_MARK, b"\xff\xfe", b"\xfe\xff", b"\xff\xfe\0\0", b"\0\0\xfe\xff"];

/// A reader that decodes. Bytes that are invalid in the encoding are an error rather than replaced.
pub struct Decoded<R> {
    source: R,
    decoder: Decoder,
    raw: Vec<u8>,
    pending: std::ops::Range<usize>,
    /// The offset in the source of `pending.start`.
    offset: u64,
    source_ended: bool,
    finished: bool,
    failure: Option<io::Error>,
}

impl<R: Read> Decoded<R> {
    /// A byte-order mark in the source overrides `encoding`.
    pub fn new(source: R, encoding: &'static encoding_rs::Encoding) -> Decoded<R> {
        let (decoder, raw) = (encoding.new_decoder(), vec![0; 64 << 10]);
        Decoded { source, decoder, raw, pending: 0..0, offset: 0, source_ended: false, finished: false, failure: None }
    }
}

impl<R: Read> Read for Decoded<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while !self.finished {
            if self.pending.is_empty() && !self.source_ended {
                self.pending = 0..self.source.read(&mut self.raw)?;
                self.source_ended = self.pending.is_empty();
            }
            let raw = &self.raw[self.pending.clone()];
            let (result, read, written) = self.decoder.decode_to_utf8_without_replacement(raw, out, self.source_ended);
            self.pending.start += read;
            self.offset += read as u64;
            if let DecoderResult::Malformed(len, after) = result {
                let (at, name) = (self.offset.saturating_sub(u64::from(len + after)), self.decoder.encoding().name());
                self.failure = Some(io::Error::other(format!("the bytes at offset {at} are not valid {name}")));
            }
            self.finished = self.failure.is_some() || (self.source_ended && result == DecoderResult::InputEmpty);
            if written > 0 {
                return Ok(written);
            }
        }
        self.failure.take().map_or(Ok(0), Err)
    }
}
