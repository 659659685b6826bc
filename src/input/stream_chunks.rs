//! Reads a pipe or a decoder ahead, and cuts what arrives into chunks.

use super::chunk_splitter::{ChunkSplitter, WINDOW};
use crate::io::Input;
use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Duration;

/// A record that is longer than this is left to the main VM.
const LONGEST_RECORD: usize = 1 << 20;

pub enum NextChunk {
    Chunk(Arc<Vec<u8>>),
    /// The source has nothing more just now.
    NotYet,
    /// It has ended or failed, or cannot be cut.
    Done,
}

pub struct StreamChunks {
    cutter: ChunkSplitter,
    size: usize,
    /// The chunks that have been handed out and not merged.
    in_flight: VecDeque<Arc<Vec<u8>>>,
    /// What follows them is `next[..filled]`.
    next: Vec<u8>,
    filled: usize,
    spare: Vec<Vec<u8>>,
    has_ended: bool,
}

impl StreamChunks {
    /// Takes over what the input has buffered.
    pub fn new(input: &mut Input, cutter: ChunkSplitter, size: usize) -> StreamChunks {
        input.enlarge_pipe();
        let next = input.reader.unread().to_vec();
        StreamChunks {
            cutter,
            size,
            in_flight: VecDeque::new(),
            filled: next.len(),
            next,
            spare: Vec::new(),
            has_ended: false,
        }
    }

    /// Reads for as long as each read would return within `patience`, until there is a chunk.
    pub fn next(&mut self, input: &mut Input, patience: Duration) -> NextChunk {
        let mut wanted = self.size + WINDOW;
        loop {
            if self.filled >= wanted || self.has_ended {
                let from = self.size - 1;
                let window = self.next.get(from..self.filled.min(wanted)).unwrap_or_default();
                match self.cutter.first_cut(window) {
                    Some(cut) => return NextChunk::Chunk(self.split_off(from + cut)),
                    None if self.filled < wanted || wanted > self.size + LONGEST_RECORD => return NextChunk::Done,
                    None => wanted += wanted - self.size,
                }
                continue;
            }
            if !input.is_ready(patience) {
                return NextChunk::NotYet;
            }
            self.next.resize(wanted.max(self.next.len()), 0);
            let count = input.read_ahead(&mut self.next[self.filled..wanted]);
            self.filled += count;
            self.has_ended = count == 0;
            if self.filled < wanted && !self.has_ended && !patience.is_zero() {
                return NextChunk::NotYet;
            }
        }
    }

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

    /// Lets go of the oldest chunk, which has been merged.
    pub fn retire(&mut self) {
        self.spare.extend(self.in_flight.pop_front().and_then(Arc::into_inner));
    }

    /// All that was read and not merged.
    pub fn rest(&self) -> impl Iterator<Item = &[u8]> + Clone {
        self.in_flight.iter().map(|chunk| &chunk[..]).chain([&self.next[..self.filled]])
    }
}
