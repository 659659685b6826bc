//! Decompresses one member of an lzip file, which `xz -d` reads and the liblzma crate is built without.
//!
//! A member is LZMA data between a header and a checksum. With another header in its place, it is an `.lzma` stream.

use flate2::CrcReader;
use liblzma::bufread::XzDecoder;
use liblzma::stream::Stream;
use std::io::{self, BufRead, Chain, Cursor, Read};

const HEADER_LEN: usize = 6;
const TRAILER_LEN: usize = 20;
/// The length of the `.lzma` header that stands in for the member's own.
const LZMA_HEADER_LEN: u64 = 13;

pub struct Lzip<R>(CrcReader<XzDecoder<Chain<Cursor<Vec<u8>>, R>>>);

fn corrupt(what: &str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, what)
}

impl<R: BufRead> Lzip<R> {
    pub fn new(mut source: R) -> io::Result<Lzip<R>> {
        let mut header = [0; HEADER_LEN];
        source.read_exact(&mut header)?;
        let dictionary_bits = header[5] & 0x1f;
        if !(12..=29).contains(&dictionary_bits) {
            return Err(corrupt("invalid dictionary size"));
        }
        let dictionary_size = 1u32 << dictionary_bits;
        let unknown_length = [0xff; 8];
        let header = [&[0x5d][..], &dictionary_size.to_le_bytes(), &unknown_length].concat();
        let decoder = XzDecoder::new_stream(Cursor::new(header).chain(source), Stream::new_lzma_decoder(u64::MAX)?);
        Ok(Lzip(CrcReader::new(decoder)))
    }

    /// The trailer holds the CRC and the size of the data, and the size of the whole member.
    fn check_trailer(&mut self) -> io::Result<()> {
        let checksum = self.0.crc().sum();
        let decoder = self.0.get_mut();
        let data_size = decoder.total_out();
        let member_size = decoder.total_in() - LZMA_HEADER_LEN + (HEADER_LEN + TRAILER_LEN) as u64;
        let mut trailer = [0; TRAILER_LEN];
        decoder.get_mut().read_exact(&mut trailer)?;
        if trailer[..4] != checksum.to_le_bytes() {
            Err(corrupt("wrong checksum"))
        } else if trailer[4..12] != data_size.to_le_bytes() {
            Err(corrupt("wrong data size"))
        } else if trailer[12..] != member_size.to_le_bytes() {
            Err(corrupt("wrong member size"))
        } else {
            Ok(())
        }
    }

    pub fn into_source(self) -> R {
        self.0.into_inner().into_inner().into_inner().1
    }
}

impl<R: BufRead> Read for Lzip<R> {
    /// The read that returns 0 consumes the trailer, so it must be the last.
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(out)?;
        if count == 0 {
            self.check_trailer()?;
        }
        Ok(count)
    }
}
