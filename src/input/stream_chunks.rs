//! Divides input that cannot be read at an offset, such as a pipe or a decoder's output, into chunks.
//!
//! The main thread reads ahead through [`StreamChunks`]. A stream cannot be read twice, so each chunk is kept until its
//! result has been merged. If parallel execution stops, the main VM continues from the unmerged text.

use super::chunk_splitter::{ChunkSplitter, WINDOW};
use crate::io::Input;
use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Duration;

/// A record that is longer than this is left to the main VM.
const MAX_RECORD: usize = 1 << 20;

pub enum NextChunk {
    Chunk(Arc<Vec<u8>>),
    /// No whole chunk has arrived yet.
    Pending,
    /// No more chunks will come: the stream has ended or failed, or no record boundary was found.
    Done,
}

pub struct StreamChunks {
    splitter: ChunkSplitter,
    /// The minimum size of a chunk.
    size: usize,
    /// The chunks that have been returned and not merged, oldest first.
    in_flight: VecDeque<Arc<Vec<u8>>>,
    /// `next[..filled]` is the text that has been read after those chunks.
    next: Vec<u8>,
    filled: usize,
    /// The buffers of merged chunks, for reuse.
    spare: Vec<Vec<u8>>,
    has_ended: bool,
}

impl StreamChunks {
    /// Starts with a copy of the input's unread bytes.
    pub fn new(input: &mut Input, splitter: ChunkSplitter, size: usize) -> StreamChunks {
        input.enlarge_pipe();
        let next = input.reader.unread().to_vec();
        StreamChunks {
            splitter,
            size,
            in_flight: VecDeque::new(),
            filled: next.len(),
            next,
            spare: Vec::new(),
            has_ended: false,
        }
    }

    /// Reads until a chunk is complete, waiting at most `timeout` for the input to be ready. With a non-zero timeout it
    /// also returns after a short read, so that a slow stream cannot hold up the caller.
    pub fn next(&mut self, input: &mut Input, timeout: Duration) -> NextChunk {
        let mut wanted = self.size + WINDOW;
        loop {
            if self.filled >= wanted || self.has_ended {
                let from = self.size - 1;
                let window = self.next.get(from..self.filled.min(wanted)).unwrap_or_default();
                if let Some(boundary) = self.splitter.first_boundary(window) {
                    return NextChunk::Chunk(self.split_off(from + boundary));
                }
                if self.filled < wanted || wanted > self.size + MAX_RECORD {
                    return NextChunk::Done;
                }
                // Double the window.
                wanted += wanted - self.size;
                continue;
            }
            if !input.is_ready(timeout) {
                return NextChunk::Pending;
            }
            self.next.resize(wanted.max(self.next.len()), 0);
            let count = input.read_ahead(&mut self.next[self.filled..wanted]);
            self.filled += count;
            self.has_ended = count == 0;
            if self.filled < wanted && !self.has_ended && !timeout.is_zero() {
                return NextChunk::Pending;
            }
        }
    }

    /// Makes the first `len` buffered bytes a chunk, and moves the others to a new buffer.
    fn split_off(&mut self, len: usize) -> Arc<Vec<u8>> {
        let mut rest = self.spare.pop().unwrap_or_default();
        let carried = &self.next[len..self.filled];
        rest.resize(rest.len().max(carried.len()), 0);
        rest[..carried.len()].copy_from_slice(carried);
        self.filled = carried.len();
        let mut chunk = std::mem::replace(&mut self.next, rest);
        chunk.truncate(len);
        let chunk = Arc::new(chunk);
        self.in_flight.push_back(chunk.clone());
        chunk
    }

    /// Releases the oldest chunk, which has been merged.
    pub fn release_oldest(&mut self) {
        let Some(chunk) = self.in_flight.pop_front() else { return };
        if let Some(buffer) = Arc::into_inner(chunk) {
            self.spare.push(buffer);
        }
    }

    /// All the text that was read and not merged, in input order.
    pub fn unmerged(&self) -> impl Iterator<Item = &[u8]> + Clone {
        self.in_flight.iter().map(|chunk| &chunk[..]).chain([&self.next[..self.filled]])
    }
}
