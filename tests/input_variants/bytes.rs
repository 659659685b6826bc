//! Turns text into the bytes of a file: in each encoding, with or without a byte-order mark, and compressed.

use encoding_rs::Encoding;
use fastrand::Rng;
use liblzma::stream::{LzmaOptions, Stream};
use oem_cp::code_table::{DECODING_TABLE_CP437, DECODING_TABLE_CP850};
use std::io::Read;

#[derive(Clone, Copy)]
pub enum Charset {
    /// UTF-8, with no option.
    Plain,
    /// Each file is UTF-8, or has the byte-order mark of UTF-8 or UTF-16.
    Marked,
    Utf16 {
        is_big_endian: bool,
    },
    /// An encoding, and some of its letters.
    Legacy(&'static Encoding, &'static str),
    Dos(&'static str, &'static [char; 128]),
}

fn utf16(text: &str, is_big_endian: bool) -> Vec<u8> {
    text.encode_utf16().flat_map(if is_big_endian { u16::to_be_bytes } else { u16::to_le_bytes }).collect()
}

impl Charset {
    pub fn draw(rng: &mut Rng) -> Charset {
        match rng.u8(..10) {
            0..3 => Charset::Plain,
            3 => Charset::Marked,
            4 => Charset::Utf16 { is_big_endian: rng.bool() },
            5 => Charset::Legacy(encoding_rs::WINDOWS_1252, "éü€ß"),
            6 => Charset::Legacy(encoding_rs::WINDOWS_1251, "ждЯ№"),
            7 => Charset::Legacy(encoding_rs::SHIFT_JIS, "表ソあｱ"),
            8 => Charset::Dos("cp437", &DECODING_TABLE_CP437),
            _ => Charset::Dos("cp850", &DECODING_TABLE_CP850),
        }
    }

    /// Characters beyond ASCII that it can encode.
    pub fn letters(self) -> &'static str {
        match self {
            Charset::Plain | Charset::Marked | Charset::Utf16 { .. } => "éЖд€😀",
            Charset::Legacy(_, letters) => letters,
            Charset::Dos(..) => "éü░ß",
        }
    }

    pub fn options(self) -> Vec<String> {
        let name = match self {
            Charset::Plain => return Vec::new(),
            Charset::Marked => "auto",
            Charset::Utf16 { is_big_endian: true } => "utf-16be",
            Charset::Utf16 { is_big_endian: false } => "utf-16le",
            Charset::Legacy(encoding, _) => encoding.name(),
            Charset::Dos(name, _) => name,
        };
        vec![format!("--encoding={name}")]
    }

    pub fn encode(self, text: &str, rng: &mut Rng) -> Vec<u8> {
        let marked = || format!("\u{feff}{text}");
        match self {
            Charset::Plain => text.into(),
            Charset::Marked => match rng.u8(..3) {
                0 => text.into(),
                1 => marked().into(),
                _ => utf16(&marked(), rng.bool()),
            },
            Charset::Utf16 { is_big_endian } if rng.bool() => utf16(&marked(), is_big_endian),
            Charset::Utf16 { is_big_endian } => utf16(text, is_big_endian),
            Charset::Legacy(encoding, _) => encoding.encode(text).0.into_owned(),
            Charset::Dos(_, upper_half) => {
                let upper = |char| 128 + upper_half.iter().position(|&known| known == char).unwrap() as u8;
                text.chars().map(|char| if char.is_ascii() { char as u8 } else { upper(char) }).collect()
            }
        }
    }
}

/// Compresses in one stream or several, which are cut anywhere, even inside a character.
pub fn compress(mut bytes: &[u8], rng: &mut Rng) -> Vec<u8> {
    // The slow compressors are left to small inputs.
    let format = if bytes.len() > 1 << 20 { rng.u8(..3) } else { rng.u8(..8) };
    match format {
        0 => return bytes.into(),
        7 => return compress_literals(bytes),
        _ => {}
    }
    let longest = if rng.bool() { usize::MAX } else { 1 + bytes.len() / 5 };
    let mut out = Vec::new();
    loop {
        let piece = bytes.split_off(..rng.usize(1..=longest).min(bytes.len())).unwrap();
        out.extend(match format {
            1 => read_all(flate2::read::GzEncoder::new(piece, flate2::Compression::fast())),
            2 => zstd::encode_all(piece, 1).unwrap(),
            3 => read_all(liblzma::read::XzEncoder::new(piece, 0)),
            4 => read_all(bzip2::read::BzEncoder::new(piece, bzip2::Compression::fast())),
            5 => lzma(piece, [rng.u32(1..3), rng.u32(..3), rng.u32(..5)]),
            _ => lzip(piece),
        });
        if bytes.is_empty() {
            return out;
        }
    }
}

fn read_all(mut reader: impl Read) -> Vec<u8> {
    let mut bytes = Vec::new();
    reader.read_to_end(&mut bytes).unwrap();
    bytes
}

const DICTIONARY_BITS: u8 = 16;

fn lzma(bytes: &[u8], [lc, lp, pb]: [u32; 3]) -> Vec<u8> {
    let mut options = LzmaOptions::new_preset(0).unwrap();
    options.dict_size(1 << DICTIONARY_BITS).literal_context_bits(lc).literal_position_bits(lp).position_bits(pb);
    read_all(liblzma::read::XzEncoder::new_stream(bytes, Stream::new_lzma_encoder(&options).unwrap()))
}

/// An lzip member is the data of an `.lzma` file, after its 13-byte header, between another header and a trailer.
fn lzip(bytes: &[u8]) -> Vec<u8> {
    let mut member = [b"LZIP\x01", &[DICTIONARY_BITS][..], &lzma(bytes, [3, 0, 2])[13..]].concat();
    let mut checksum = flate2::Crc::new();
    checksum.update(bytes);
    member.extend(checksum.sum().to_le_bytes());
    member.extend((bytes.len() as u64).to_le_bytes());
    member.extend((member.len() as u64 + 8).to_le_bytes());
    member
}

/// A `.Z` file with one 9-bit code for each byte. It clears the table at the end of every 31st group of eight codes,
/// before the codes would widen.
fn compress_literals(bytes: &[u8]) -> Vec<u8> {
    const CLEAR: u128 = 256;
    let mut codes = Vec::new();
    for run in bytes.chunks(247) {
        if !codes.is_empty() {
            codes.push(CLEAR);
        }
        codes.extend(run.iter().map(|&byte| u128::from(byte)));
    }
    let mut out = vec![0x1f, 0x9d, 0x90];
    for group in codes.chunks(8) {
        let bits = group.iter().rev().fold(0, |bits, code| bits << 9 | code);
        out.extend(&bits.to_le_bytes()[..(9 * group.len()).div_ceil(8)]);
    }
    out
}
