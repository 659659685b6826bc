//! Readers that convert input in other encodings to UTF-8, and the byte-order marks (BOMs) that identify some of them.
//!
//! [`StandardDecoder`] handles the encodings of the WHATWG Encoding Standard, and [`DosDecoder`] the code pages of DOS.
//! Both write only whole characters, so each is wrapped in [`AnySizeReads`].

use encoding_rs::{Decoder, DecoderResult};
use std::io::{self, Read};

pub const UTF8_BOM: &[u8] = b"\xef\xbb\xbf";
const UTF16_BOMS: [&[u8]; 2] = [b"\xff\xfe", b"\xfe\xff"];
const UTF32_BOMS: [&[u8]; 2] = [b"\xff\xfe\0\0", b"\0\0\xfe\xff"];

/// True if more bytes after `head` could complete a byte-order mark.
pub fn is_partial_bom(head: &[u8]) -> bool {
    let is_start_of = |bom: &[u8]| bom.len() > head.len() && bom.starts_with(head);
    is_start_of(UTF8_BOM) || UTF16_BOMS.into_iter().any(is_start_of) || UTF32_BOMS.into_iter().any(is_start_of)
}

pub fn has_utf32_bom(head: &[u8]) -> bool {
    UTF32_BOMS.iter().any(|bom| head.starts_with(bom))
}

/// The most UTF-8 that one step of a decoder may need room for.
const MIN_ROOM: usize = 16;

/// Upholds the contract of [`Read`] for a decoder that cannot write part of a character.
///
/// Callers take a read of 0 for the end of the stream, and may offer as little as one byte of room. A small read is
/// therefore served from a staging buffer, so that the decoder always gets at least [`MIN_ROOM`] bytes.
pub struct AnySizeReads<D> {
    decoder: D,
    staged: [u8; MIN_ROOM],
    unread: std::ops::Range<usize>,
}

impl<D> AnySizeReads<D> {
    fn new(decoder: D) -> AnySizeReads<D> {
        AnySizeReads { decoder, staged: [0; MIN_ROOM], unread: 0..0 }
    }
}

/// A source of UTF-8 that writes only whole characters.
trait DecodeChars {
    /// `out` has at least [`MIN_ROOM`] bytes. Returns 0 only at the end of the stream.
    fn decode(&mut self, out: &mut [u8]) -> io::Result<usize>;
}

impl<D: DecodeChars> Read for AnySizeReads<D> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.unread.is_empty() {
            if out.len() >= MIN_ROOM {
                return self.decoder.decode(out);
            }
            self.unread = 0..self.decoder.decode(&mut self.staged)?;
        }
        let count = (&self.staged[self.unread.clone()]).read(out)?;
        self.unread.start += count;
        Ok(count)
    }
}

/// Decodes an encoding of the WHATWG standard. Bytes that are invalid in the encoding are an error rather than
/// replaced.
pub struct StandardDecoder<R> {
    source: R,
    decoder: Decoder,
    raw: Vec<u8>,
    /// The part of `raw` that has not been decoded.
    pending: std::ops::Range<usize>,
    /// The offset in the source of `pending.start`.
    offset: u64,
    source_ended: bool,
    finished: bool,
    /// An error that is held until the text before it has been returned.
    failure: Option<io::Error>,
}

impl<R: Read> StandardDecoder<R> {
    /// A byte-order mark in the source overrides `encoding`.
    pub fn new(source: R, encoding: &'static encoding_rs::Encoding) -> AnySizeReads<StandardDecoder<R>> {
        let (decoder, raw) = (encoding.new_decoder(), vec![0; 64 << 10]);
        AnySizeReads::new(StandardDecoder {
            source,
            decoder,
            raw,
            pending: 0..0,
            offset: 0,
            source_ended: false,
            finished: false,
            failure: None,
        })
    }
}

impl<R: Read> DecodeChars for StandardDecoder<R> {
    fn decode(&mut self, out: &mut [u8]) -> io::Result<usize> {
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

/// Decodes a code page of DOS, in which every byte is a character.
pub struct DosDecoder<R> {
    source: R,
    upper_half: &'static [char; 128],
    raw: Vec<u8>,
}

impl<R: Read> DosDecoder<R> {
    pub fn new(source: R, upper_half: &'static [char; 128]) -> AnySizeReads<DosDecoder<R>> {
        AnySizeReads::new(DosDecoder { source, upper_half, raw: Vec::new() })
    }
}

impl<R: Read> DecodeChars for DosDecoder<R> {
    fn decode(&mut self, out: &mut [u8]) -> io::Result<usize> {
        // No character of these code pages takes more than three bytes in UTF-8.
        self.raw.resize(out.len() / 3, 0);
        let count = self.source.read(&mut self.raw)?;
        let mut written = 0;
        for &byte in &self.raw[..count] {
            let character = if byte.is_ascii() { char::from(byte) } else { self.upper_half[usize::from(byte) - 128] };
            written += character.encode_utf8(&mut out[written..]).len();
        }
        Ok(written)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read_in_steps(mut reader: impl Read, step: usize) -> String {
        let (mut text, mut room) = (Vec::new(), vec![0; step]);
        while let count @ 1.. = reader.read(&mut room).unwrap() {
            text.extend_from_slice(&room[..count]);
        }
        String::from_utf8(text).unwrap()
    }

    #[test]
    fn a_read_of_any_size_returns_zero_only_at_the_end() {
        let text = "aЖ€😀".repeat(9);
        let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let cp437 = b"a\x82\xb0".repeat(9);
        for step in 1..=2 * MIN_ROOM {
            assert_eq!(read_in_steps(StandardDecoder::new(&utf16[..], encoding_rs::UTF_16LE), step), text);
            let decoder = DosDecoder::new(&cp437[..], &oem_cp::code_table::DECODING_TABLE_CP437);
            assert_eq!(read_in_steps(decoder, step), "aé░".repeat(9));
        }
    }
}
