//! [`DocumentReader`], which adapts the parser to [`Read`].
//!
//! The start of a long record is returned before its end has been validated. That is safe because a record gets its
//! newline only once it is complete, and a fault is returned by every later read, so the stream never appears to end
//! after half a record.

use super::error::DocumentError;
use super::parser::Parser;
use super::selector::Selection;
use crate::io::lookahead::Lookahead;
use std::io::{self, BufRead, Read};

const BLOCK_SIZE: usize = 64 << 10;

pub struct DocumentReader<R> {
    source: Lookahead<R>,
    parser: Parser,
    /// How much of the parser's output has been returned.
    returned: usize,
    /// How the input ended, once it has. It is reported after the output that precedes it.
    ending: Option<Result<(), DocumentError>>,
}

impl<R: Read> DocumentReader<R> {
    pub fn new(source: R, selection: Selection) -> DocumentReader<R> {
        let source = Lookahead::new(source, BLOCK_SIZE);
        DocumentReader { source, parser: Parser::new(selection), returned: 0, ending: None }
    }

    /// Reads once, so that a live pipe is not held up, and replaces the parser's output.
    fn parse_block(&mut self) -> io::Result<()> {
        let block = self.source.fill_buf()?;
        let len = block.len();
        self.returned = 0;
        self.ending = if len == 0 { Some(self.parser.finish()) } else { self.parser.parse(block).err().map(Err) };
        self.source.consume(len);
        Ok(())
    }
}

impl<R: Read> Read for DocumentReader<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while self.returned == self.parser.output().len() {
            match &self.ending {
                None => self.parse_block()?,
                Some(Ok(())) => return Ok(0),
                Some(Err(error)) => return Err(io::Error::other(error.clone())),
            }
        }
        let count = (&self.parser.output()[self.returned..]).read(out)?;
        self.returned += count;
        Ok(count)
    }
}
