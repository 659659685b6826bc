//! Text mode, in which a program sees LF where a file has CRLF, as on Windows.
//!
//! [`CrlfReader`] and [`write_crlf`] translate. [`TextMode`] says in which directions they apply, which a program
//! controls through BINMODE.

use super::lookahead::Lookahead;
use std::io::{self, BufRead, Read, Write};

const READ_BUFFER_SIZE: usize = 64 << 10;
const WRITE_BUFFER_SIZE: usize = 32 << 10;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct TextMode {
    pub reads: bool,
    pub writes: bool,
}

impl TextMode {
    pub const BOTH: TextMode = TextMode { reads: true, writes: true };

    /// The mode for a number in BINMODE, a bit mask in which 1 means binary reads and 2 binary writes.
    pub fn from_number(binmode: f64) -> TextMode {
        let bits = binmode.clamp(0.0, 3.0) as u8;
        TextMode { reads: bits & 1 == 0, writes: bits & 2 == 0 }
    }

    /// The mode for a string in BINMODE. `None` if it has no meaning.
    pub fn from_text(binmode: &[u8]) -> Option<TextMode> {
        let number = match binmode {
            b"" | b"0" => 0.0,
            b"r" | b"1" => 1.0,
            b"w" | b"2" => 2.0,
            b"rw" | b"wr" | b"3" => 3.0,
            _ => return None,
        };
        Some(TextMode::from_number(number))
    }
}

/// Drops the CR of each CRLF.
pub struct CrlfReader<R>(Lookahead<R>);

impl<R: Read> CrlfReader<R> {
    pub fn new(source: R) -> CrlfReader<R> {
        CrlfReader(Lookahead::new(source, READ_BUFFER_SIZE))
    }
}

impl<R: Read> Read for CrlfReader<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        // A trailing CR stays buffered until the next byte, or the end of the stream, shows whether it starts a CRLF.
        let ahead = self.0.peek(|ahead| matches!(ahead, [] | [b'\r']))?;
        let decided = ahead.strip_suffix(b"\r").filter(|decided| !decided.is_empty()).unwrap_or(ahead);
        let len = decided.len().min(out.len());
        if ahead.starts_with(b"\r\n") && len == 1 {
            out[0] = b'\n';
            self.0.consume(2);
            return Ok(1);
        }
        let (mut copied, mut written) = (0, 0);
        let dropped = memchr::memchr_iter(b'\r', &ahead[..len]).filter(|&at| ahead.get(at + 1) == Some(&b'\n'));
        for end in dropped.chain([len]) {
            let piece = &ahead[copied.min(end)..end];
            out[written..][..piece.len()].copy_from_slice(piece);
            written += piece.len();
            copied = end + 1;
        }
        self.0.consume(len);
        Ok(written)
    }
}

/// Writes `bytes` with a CR before each LF. It does not allocate, so that it works when memory has run out.
pub fn write_crlf(bytes: &[u8], sink: &mut impl Write) -> io::Result<()> {
    let mut buffer = [0; WRITE_BUFFER_SIZE];
    for block in bytes.chunks(WRITE_BUFFER_SIZE / 2) {
        let mut room = &mut buffer[..];
        let mut copied = 0;
        for at in memchr::memchr_iter(b'\n', block) {
            room.write_all(&block[copied..at])?;
            room.write_all(b"\r")?;
            copied = at;
        }
        room.write_all(&block[copied..])?;
        let len = WRITE_BUFFER_SIZE - room.len();
        sink.write_all(&buffer[..len])?;
    }
    Ok(())
}

/// Whether the first line of `source` ends in CRLF.
pub fn starts_with_crlf_line(source: impl Read) -> io::Result<bool> {
    let mut line = Vec::new();
    io::BufReader::new(source).read_until(b'\n', &mut line)?;
    Ok(line.ends_with(b"\r\n"))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Gives at most this many bytes at a time.
    struct Trickle<'t>(&'t [u8], usize);

    impl Read for Trickle<'_> {
        fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
            let len = out.len().min(self.1);
            self.0.read(&mut out[..len])
        }
    }

    #[test]
    fn crlf_is_read_as_lf_wherever_reads_end() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..5000 {
            let text: String = (0..rng.usize(..12)).map(|_| ['a', '\r', '\n'][rng.usize(..3)]).collect();
            let mut reader = CrlfReader::new(Trickle(text.as_bytes(), rng.usize(1..6)));
            let (mut read, mut room) = (Vec::new(), vec![0; rng.usize(1..6)]);
            while let count @ 1.. = reader.read(&mut room).unwrap() {
                read.extend_from_slice(&room[..count]);
            }
            assert_eq!(read, text.replace("\r\n", "\n").as_bytes(), "{text:?}");
        }
    }

    #[test]
    fn every_lf_is_written_as_crlf() {
        for text in ["", "a", "a\r\nb\n", &"\n".repeat(WRITE_BUFFER_SIZE + 1)] {
            let mut written = Vec::new();
            write_crlf(text.as_bytes(), &mut written).unwrap();
            assert_eq!(written, text.replace('\n', "\r\n").as_bytes());
        }
    }
}
