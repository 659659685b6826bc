//! Carries CSV text from decoder threads to the reading thread, in order.
//!
//! A table is a sequence of *parts*, such as Parquet's row groups. Of `n` threads, the one with index `k` decodes parts
//! `k`, `k + n` and so on into its [`BlockWriter`]. [`BlockReader`] takes a part from each thread in turn. A block
//! holds whole rows, so an error never follows half a row.

use super::decoder_thread::{Decoded, DecoderThread, Queue};
use std::io::{self, Read};

/// A block is sent once it is this long.
const BLOCK_SIZE: usize = 128 << 10;
/// The room for the row that completes a block.
const BLOCK_SLACK: usize = 8 << 10;
/// The capacity of the queue of the only thread.
pub const BLOCKS_AHEAD: usize = 4;

pub struct Block {
    text: Vec<u8>,
    ends_part: bool,
}

pub struct BlockWriter<'q> {
    /// The rows that have not been sent. Call [`Self::end_row`] after appending each.
    pub text: Vec<u8>,
    /// The length of the whole rows in `text`.
    row_start: usize,
    queue: &'q Queue<Block>,
}

impl BlockWriter<'_> {
    /// Sends the rows that `write` appends as one part. If it fails, the rows that it has completed are sent first.
    pub fn write_part(queue: &Queue<Block>, write: impl FnOnce(&mut BlockWriter) -> Decoded) -> Decoded {
        let mut writer = BlockWriter { text: Vec::with_capacity(BLOCK_SIZE + BLOCK_SLACK), row_start: 0, queue };
        let result = write(&mut writer);
        writer.text.truncate(writer.row_start);
        queue.send(Block { text: writer.text, ends_part: result.is_ok() })?;
        result
    }

    /// Follows a row and its newline.
    #[inline(always)]
    pub fn end_row(&mut self) -> Decoded {
        self.row_start = self.text.len();
        if self.row_start >= BLOCK_SIZE { self.send_block() } else { Ok(()) }
    }

    #[cold]
    fn send_block(&mut self) -> Decoded {
        self.row_start = 0;
        let text = std::mem::replace(&mut self.text, Vec::with_capacity(BLOCK_SIZE + BLOCK_SLACK));
        self.queue.send(Block { text, ends_part: false })
    }
}

pub struct BlockReader {
    threads: Vec<DecoderThread<Block>>,
    /// The parts that have not been received whole.
    parts: std::ops::Range<usize>,
    block: io::Cursor<Vec<u8>>,
}

impl BlockReader {
    /// Reads `header`, and then `part_count` parts from `threads`.
    pub fn new(header: Vec<u8>, threads: Vec<DecoderThread<Block>>, part_count: usize) -> BlockReader {
        BlockReader { threads, parts: 0..part_count, block: io::Cursor::new(header) }
    }
}

impl Read for BlockReader {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.block.read(out)?;
            if count > 0 || out.is_empty() || self.parts.is_empty() {
                return Ok(count);
            }
            let block = self.threads[self.parts.start % self.threads.len()].receive()?;
            self.parts.start += usize::from(block.ends_part);
            self.block = io::Cursor::new(block.text);
        }
    }
}
