//! Finds the terminators of records in batches, where RS is a regex.

use crate::regex::{Regex, Span, StreamMatch, StreamWindow, TooManySteps};
use crate::simd::Offsets;

/// The most matches in a batch of single searches. At this size, a character class uses one vectorised scan instead.
const MAX_BATCH: usize = 256;

/// The buffered input. The next record starts at `block[start]`.
#[derive(Clone, Copy)]
pub struct Unread<'b> {
    pub block: &'b [u8],
    pub start: usize,
    /// Whether `block[start..]` is at the start or the end of the stream.
    pub window: StreamWindow,
}

/// A queue of the terminators that have been found, as spans of a block.
#[derive(Default)]
pub struct MatchIndex {
    /// The start and the end of each terminator.
    offsets: Offsets,
    /// How many of `offsets` have been popped.
    consumed: usize,
    /// The size of the last batch. It doubles from one, so that a program that often changes RS wastes few searches.
    batch: usize,
}

impl MatchIndex {
    #[inline(always)]
    pub fn pop(&mut self) -> Option<Span> {
        let &[start, end] = self.offsets.get(self.consumed..)?.first_chunk()?;
        self.consumed += 2;
        Some(start as usize..end as usize)
    }

    pub fn is_empty(&self) -> bool {
        self.consumed == self.offsets.len()
    }

    /// Discards the terminators, and starts again with small batches.
    pub fn restart(&mut self) {
        self.offsets.clear();
        (self.consumed, self.batch) = (0, 0);
    }

    /// Finds the next batch, which is empty if more input could change the first match. The search starts at the offset
    /// `scanned`, which it advances.
    pub fn refill(&mut self, regex: &mut Regex, mut unread: Unread, scanned: &mut usize) -> Result<(), TooManySteps> {
        self.offsets.clear();
        self.consumed = 0;
        self.batch = (2 * self.batch).clamp(1, MAX_BATCH);
        if self.batch == MAX_BATCH {
            regex.find_classes_in_stream(unread.block, *scanned, &mut self.offsets);
            if let Some(&end) = self.offsets.last() {
                *scanned = end as usize;
                return Ok(());
            }
        }
        while self.offsets.len() < 2 * self.batch {
            match find_terminator(regex, unread, scanned) {
                Ok(Some(terminator)) => {
                    (unread.start, *scanned) = (terminator.end, terminator.end);
                    unread.window.is_first = false;
                    self.offsets.push_span(terminator);
                }
                Err(error) if self.offsets.is_empty() => return Err(error),
                // An error is deferred: the next refill repeats the search, after the earlier records have run.
                Ok(None) | Err(_) => break,
            }
        }
        Ok(())
    }
}

/// Returns the first non-empty match. If more input could still change it, sets `scanned` to where the search must
/// resume.
fn find_terminator(regex: &mut Regex, unread: Unread, scanned: &mut usize) -> Result<Option<Span>, TooManySteps> {
    let Unread { block, start, window } = unread;
    let mut text = &block[start..];
    if !window.is_last {
        text = regex.charset().without_partial_char(text);
    }
    let mut from = (*scanned - start).min(text.len());
    loop {
        match regex.find_in_stream(text, from, window)? {
            StreamMatch::Found(span) if !span.is_empty() => return Ok(Some(start + span.start..start + span.end)),
            StreamMatch::Found(span) if span.end < text.len() => {
                from = span.end + regex.charset().first(&text[span.end..]).1
            }
            StreamMatch::Found(Span { start: resume, .. }) | StreamMatch::Undecided(resume) => {
                *scanned = start + resume;
                return Ok(None);
            }
        }
    }
}
