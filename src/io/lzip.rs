//! Unpacks one member of an lzip file, which `xz -d` reads and the liblzma crate is built without.
//!
//! A member is LZMA data between a header and a checksum. With another header in its place, it is an `.lzma` stream.

use flate2::CrcReader;
use liblzma::bufread::XzDecoder;
use liblzma::stream::Stream;
use std::io::{self, BufRead, Chain, Cursor, Read};

pub struct Lzip<R>(CrcReader<XzDecoder<Chain<Cursor<Vec<u8>>, R>>>);

impl<R: BufRead> Lzip<R> {
    pub fn new(mut source: R) -> io::Result<Lzip<R>> {
        let mut header = [0; 6];
        source.read_exact(&mut header)?;
        let dictionary_size = 1u32 << (header[5] & 0x1f);
        let unknown_length = [0xff; 8];
        let header = [&[0x5d][..], &dictionary_size.to_le_bytes(), &unknown_length].concat();
        let decoder = XzDecoder::new_stream(Cursor::new(header).chain(source), Stream::new_lzma_decoder(u64::MAX)?);
        Ok(Lzip(CrcReader::new(decoder)))
    }

    pub fn into_source(self) -> R {
        self.0.into_inner().into_inner().into_inner().1
    }
}

impl<R: BufRead> Read for Lzip<R> {
    /// It must not be called again once it has returned 0.
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(out)?;
        if count == 0 {
            let mut trailer = [0; 20];
            self.0.get_mut().get_mut().read_exact(&mut trailer)?;
            if trailer[..4] != self.0.crc().sum().to_le_bytes() {
                return Err(io::Error::new(io::ErrorKind::InvalidData, "wrong checksum"));
            }
        }
        Ok(count)
    }
}
