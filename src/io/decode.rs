//! Turns input in other encodings into UTF-8.

use super::encodings::Encoding;
use encoding_rs::{Decoder, DecoderResult};
use std::io::{self, Read};

/// What is done to a file's bytes before they are cut into records.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Decoding {
    pub decompress: bool,
    /// How many threads may do that. `None` for one on each core.
    pub threads: Option<std::num::NonZero<usize>>,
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

/// A reader that decodes a code page of DOS, in which every byte is a character.
pub struct DosDecoded<R> {
    source: R,
    upper_half: &'static [char; 128],
    raw: Vec<u8>,
}

impl<R: Read> DosDecoded<R> {
    pub fn new(source: R, upper_half: &'static [char; 128]) -> DosDecoded<R> {
        DosDecoded { source, upper_half, raw: Vec::new() }
    }
}

impl<R: Read> Read for DosDecoded<R> {
    /// `out` must have room for a character, as a record reader's does.
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.raw.resize(out.len() / 3, 0);
        let count = self.source.read(&mut self.raw)?;
        let char_of = |&byte: &u8| if byte.is_ascii() { byte.into() } else { self.upper_half[usize::from(byte) - 128] };
        Ok(self.raw[..count]
            .iter()
            .map(char_of)
            .fold(0, |len, char: char| len + char.encode_utf8(&mut out[len..]).len()))
    }
}
