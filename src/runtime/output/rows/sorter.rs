//! `--sort`: a stage that holds rows, and passes them on in the order of their keys.
//!
//! Each frame is a normalised key and the row's bytes for the next stage. Frames lie in one arena. The sort moves only
//! 16-byte entries, each with some bytes of a key and the frame's offset, which breaks ties and so makes it stable.
//! Rows that tie in those bytes are sorted again by the next ones, as in a most-significant-digit radix sort.

use super::varint::read_bytes;
use crate::io::{Output, Stage};
use crate::value::parallel_sort;
use std::io::{self, Write};
use std::num::NonZero;

/// The low bits of an entry, which hold an offset in the arena.
const OFFSET_BITS: u32 = 40;
/// The number of a key's bytes that fit in the rest of an entry.
const DIGIT_LEN: usize = (u128::BITS - OFFSET_BITS) as usize / 8;
/// Under a limit, at least this many rows are added between two selections of the best.
const MIN_BATCH: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Entry(u128);

impl Entry {
    /// `key` is the part of the row's key that has not been compared yet.
    #[inline]
    fn new(key: &[u8], offset: usize) -> Entry {
        let mut digit = [0; 16];
        let len = key.len().min(DIGIT_LEN);
        digit[..len].copy_from_slice(&key[..len]);
        Entry(u128::from_be_bytes(digit) | offset as u128)
    }

    fn digit(self) -> u128 {
        self.0 >> OFFSET_BITS
    }

    fn offset(self) -> usize {
        (self.0 & ((1 << OFFSET_BITS) - 1)) as usize
    }
}

struct Frame<'f> {
    key: &'f [u8],
    row: &'f [u8],
    whole: &'f [u8],
}

impl Frame<'_> {
    #[inline]
    fn at(frames: &[u8], offset: usize) -> Frame<'_> {
        let mut rest = &frames[offset..];
        let (key, row) = (read_bytes(&mut rest), read_bytes(&mut rest));
        Frame { key, row, whole: &frames[offset..frames.len() - rest.len()] }
    }
}

pub struct Sorter {
    arena: Vec<u8>,
    entries: Vec<Entry>,
    limit: usize,
    /// Once `limit` rows have been selected: the key of the last. Only a row with a lesser key can displace one.
    cutoff: Option<Vec<u8>>,
    /// How many threads may sort.
    jobs: Option<NonZero<usize>>,
    next: Option<Box<dyn Stage>>,
}

impl Sorter {
    pub fn new(limit: Option<usize>, jobs: Option<NonZero<usize>>, next: Option<Box<dyn Stage>>) -> Sorter {
        let cutoff = (limit == Some(0)).then(Vec::new);
        Sorter { arena: Vec::new(), entries: Vec::new(), limit: limit.unwrap_or(usize::MAX), cutoff, jobs, next }
    }

    #[inline]
    fn add(&mut self, frame: &Frame) {
        self.entries.push(Entry::new(frame.key, self.arena.len()));
        self.arena.extend_from_slice(frame.whole);
    }

    /// Sorts the entries, and drops those beyond the limit. Their digits are no longer those at the start of the keys.
    fn sort(&mut self) {
        let mut pending = vec![(0..self.entries.len(), 0)];
        while let Some((range, compared)) = pending.pop() {
            let mut start = range.start;
            let entries = &mut self.entries[range];
            parallel_sort(entries, self.jobs);
            let compared = compared + DIGIT_LEN;
            for run in entries.chunk_by_mut(|a, b| a.digit() == b.digit()) {
                // No key is a prefix of another, so if one key of the run ends here, all are equal.
                if run.len() > 1 && start < self.limit && Frame::at(&self.arena, run[0].offset()).key.len() > compared {
                    for entry in run.iter_mut() {
                        *entry = Entry::new(&Frame::at(&self.arena, entry.offset()).key[compared..], entry.offset());
                    }
                    pending.push((start..start + run.len(), compared));
                }
                start += run.len();
            }
        }
        self.entries.truncate(self.limit);
    }

    /// Keeps only the first `limit` rows. They are copied in sorted order, so ties keep the order of their arrival.
    fn select(&mut self) {
        self.sort();
        let (arena, entries) = (std::mem::take(&mut self.arena), std::mem::take(&mut self.entries));
        for entry in &entries {
            self.add(&Frame::at(&arena, entry.offset()));
        }
        self.cutoff = entries.last().map(|last| Frame::at(&arena, last.offset()).key.into());
    }
}

impl Stage for Sorter {
    fn write(&mut self, frames: &[u8], _: &mut dyn Write) -> io::Result<()> {
        let most = self.limit.saturating_add(MIN_BATCH.max(self.limit / 2));
        let mut offset = 0;
        while offset < frames.len() {
            let frame = Frame::at(frames, offset);
            offset += frame.whole.len();
            if self.cutoff.as_deref().is_some_and(|cutoff| frame.key >= cutoff) {
                continue;
            }
            if self.arena.len() >> OFFSET_BITS != 0 {
                return Err(io::Error::other("--sort cannot hold more than a terabyte of rows"));
            }
            self.add(&frame);
            if self.entries.len() == most {
                self.select();
            }
        }
        Ok(())
    }

    fn finish(mut self: Box<Self>, sink: &mut dyn Write) -> io::Result<()> {
        self.sort();
        let Sorter { arena, entries, mut next, limit: _, cutoff: _, jobs: _ } = *self;
        let mut buffer = Vec::new();
        for (index, entry) in entries.iter().enumerate() {
            buffer.extend_from_slice(Frame::at(&arena, entry.offset()).row);
            if buffer.len() >= Output::LARGE || index + 1 == entries.len() {
                match &mut next {
                    Some(next) => next.write(&buffer, sink)?,
                    None => sink.write_all(&buffer)?,
                }
                buffer.clear();
            }
        }
        drop((arena, entries));
        next.map_or(Ok(()), |next| next.finish(sink))
    }

    fn holds_rows(&self) -> bool {
        true
    }
}
