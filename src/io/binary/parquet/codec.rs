//! Decompresses a Parquet page, and never produces more than the size that its header states.

use super::error::damaged;
use crate::io::binary::decoder_thread::Decoded;
use parquet::basic::Compression;
use std::io::{self, Read};

const BROTLI_BUFFER_SIZE: usize = 16 << 10;

/// The state that is worth keeping from one page to the next.
#[derive(Default)]
pub struct PageDecompressor {
    zstd: Option<zstd::bulk::Decompressor<'static>>,
}

impl PageDecompressor {
    /// Fills `out` with what `input` decompresses to.
    pub fn decompress(&mut self, codec: Compression, mut input: &[u8], out: &mut [u8]) -> Decoded {
        if out.is_empty() {
            return Ok(());
        }
        let len = match codec {
            Compression::UNCOMPRESSED => fill(&mut input, out),
            Compression::SNAPPY => snap::raw::Decoder::new().decompress(input, out).ok(),
            Compression::GZIP(_) => fill(&mut flate2::bufread::MultiGzDecoder::new(input), out),
            Compression::BROTLI(_) => fill(&mut brotli_decompressor::Decompressor::new(input, BROTLI_BUFFER_SIZE), out),
            Compression::ZSTD(_) => self.decompress_zstd(input, out).ok(),
            Compression::LZ4_RAW => lz4_flex::decompress_into(input, out).ok(),
            // Some writers give this codec's name to a raw block.
            Compression::LZ4 => {
                decompress_hadoop_lz4(input, out).or_else(|| lz4_flex::decompress_into(input, out).ok())
            }
            Compression::LZO => return Err("it is compressed with LZO, which rawk does not read".into()),
        };
        if len == Some(out.len()) { Ok(()) } else { Err(damaged("a page does not decompress to its stated size")) }
    }

    fn decompress_zstd(&mut self, input: &[u8], out: &mut [u8]) -> io::Result<usize> {
        let context = match &mut self.zstd {
            Some(context) => context,
            absent => absent.insert(zstd::bulk::Decompressor::new()?),
        };
        context.decompress_to_buffer(input, out)
    }
}

/// Returns the length of `out`, if that is exactly the length of `stream`.
fn fill(stream: &mut dyn Read, out: &mut [u8]) -> Option<usize> {
    stream.read_exact(out).ok()?;
    // Reading the end also verifies a checksum.
    let has_ended = stream.read(&mut [0]).ok()? == 0;
    has_ended.then_some(out.len())
}

/// Hadoop puts two big-endian lengths before each LZ4 block: decompressed, and then compressed.
fn decompress_hadoop_lz4(mut input: &[u8], out: &mut [u8]) -> Option<usize> {
    let mut filled = 0;
    while !input.is_empty() {
        let (&expected, rest) = input.split_first_chunk()?;
        let (&stored, rest) = rest.split_first_chunk()?;
        let (block, rest) = rest.split_at_checked(u32::from_be_bytes(stored) as usize)?;
        let len = lz4_flex::decompress_into(block, &mut out[filled..]).ok()?;
        if len != u32::from_be_bytes(expected) as usize {
            return None;
        }
        filled += len;
        input = rest;
    }
    Some(filled)
}
