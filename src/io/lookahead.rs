//! A reader whose next bytes can be looked at before they are read.

use std::io::{self, BufRead, Read};

/// Reads again after an interruption.
pub fn read_some(source: &mut dyn Read, buffer: &mut [u8]) -> io::Result<usize> {
    loop {
        match source.read(buffer) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => return result,
        }
    }
}

pub struct Lookahead<R> {
    source: R,
    buffer: Box<[u8]>,
    pending: std::ops::Range<usize>,
    /// A terminal reports its end only once, so the source is not asked again.
    ended: bool,
}

impl<R: Read> Lookahead<R> {
    pub fn new(source: R, capacity: usize) -> Lookahead<R> {
        Lookahead { source, buffer: vec![0; capacity].into(), pending: 0..0, ended: false }
    }

    /// The bytes that have been looked at and not read.
    pub fn ahead(&self) -> &[u8] {
        &self.buffer[self.pending.clone()]
    }

    /// The next bytes. It reads only while `is_undecided` says so of them, so a live pipe is not held up.
    pub fn peek(&mut self, is_undecided: impl Fn(&[u8]) -> bool) -> io::Result<&[u8]> {
        while !self.ended && is_undecided(self.ahead()) {
            self.buffer.copy_within(self.pending.clone(), 0);
            self.pending = 0..self.pending.len();
            let count = read_some(&mut self.source, &mut self.buffer[self.pending.end..])?;
            self.pending.end += count;
            self.ended = count == 0;
        }
        Ok(self.ahead())
    }
}

impl<R: Read> Read for Lookahead<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.pending.is_empty() && !self.ended {
            return read_some(&mut self.source, out);
        }
        let count = self.ahead().read(out)?;
        self.consume(count);
        Ok(count)
    }
}

impl<R: Read> BufRead for Lookahead<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.peek(<[u8]>::is_empty)
    }

    fn consume(&mut self, count: usize) {
        self.pending.start += count;
    }
}
