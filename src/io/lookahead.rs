//! A buffered reader that can peek at a prefix of its input.
//!
//! Detecting a magic number, a byte-order mark or a comment needs several bytes, which may arrive in separate reads.
//! `BufReader` cannot add to a buffer that is not empty, and [`Lookahead`] can.

use std::io::{self, BufRead, Read};

/// Reads once, and retries if a signal interrupts the read.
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
    /// The part of `buffer` that has not been consumed.
    pending: std::ops::Range<usize>,
    /// Whether the source has reported its end. A terminal does so only once, so it must not be read again.
    ended: bool,
}

impl<R: Read> Lookahead<R> {
    pub fn new(source: R, capacity: usize) -> Lookahead<R> {
        Lookahead { source, buffer: vec![0; capacity].into(), pending: 0..0, ended: false }
    }

    /// The bytes that are buffered and not yet consumed.
    pub fn ahead(&self) -> &[u8] {
        &self.buffer[self.pending.clone()]
    }

    /// Returns the next bytes without consuming them. It reads more only while `is_undecided` is true of the buffered
    /// bytes, so that it does not block on a pipe for input that cannot change the answer.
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
