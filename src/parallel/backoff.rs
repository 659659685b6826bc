//! Decides when threads are tried, and backs off while they do not pay. Positions are in bytes of all the input.

use std::time::{Duration, Instant};

/// How much longer the main VM goes on alone after each try that has not paid.
const BACK_OFF: u64 = 4;
/// A crew that gets through this many chunks has paid for its start.
const WORTHWHILE_CHUNKS: u64 = 16;
/// Threads stop if they take this much longer than the main VM took alone.
const TOLERANCE: f64 = 1.05;

/// Why a crew stopped.
#[derive(Clone, Copy, PartialEq)]
pub enum Outcome {
    Finished,
    HandedBack,
    Unprofitable,
}

pub struct Pacer {
    chunk_size: u64,
    next_try: u64,
    pause: u64,
    /// When and where the main VM began to run alone.
    alone_since: Option<(Instant, u64)>,
    /// Its time for a byte then.
    pace: Option<f64>,
    has_changed_file: bool,
}

impl Pacer {
    pub fn new(chunk_size: usize) -> Pacer {
        let chunk_size = chunk_size as u64;
        Pacer {
            chunk_size,
            next_try: chunk_size,
            pause: chunk_size,
            alone_since: None,
            pace: None,
            has_changed_file: false,
        }
    }

    #[inline]
    pub fn is_due(&mut self, position: u64) -> bool {
        if self.alone_since.is_none() && position > 0 {
            self.alone_since = Some((Instant::now(), position));
        }
        position >= self.next_try
    }

    /// In a join, what held for the first file says nothing of the second.
    pub fn end_file(&mut self, position: u64) {
        if position > 0 && !std::mem::replace(&mut self.has_changed_file, true) {
            self.pause = self.chunk_size;
            self.next_try = self.next_try.min(position + self.pause);
            self.alone_since = None;
        }
    }

    /// No crew could start here.
    pub fn wait(&mut self, position: u64) {
        self.next_try = position.saturating_add(self.pause);
        self.pause = self.pause.saturating_mul(2);
    }

    pub fn start(&mut self, position: u64) {
        if let Some((time, start)) = self.alone_since.take().filter(|since| position >= since.1 + self.chunk_size / 2) {
            self.pace = Some(time.elapsed().as_secs_f64() / (position - start) as f64);
        }
    }

    /// Whether a crew that has taken this long for this many bytes should go on.
    pub fn is_paying(&self, elapsed: Duration, bytes: u64) -> bool {
        self.pace.is_none_or(|pace| elapsed.as_secs_f64() < TOLERANCE * pace * bytes as f64)
    }

    /// A crew has run `bytes`, up to `position`.
    pub fn stop(&mut self, outcome: Outcome, bytes: u64, position: u64) {
        self.pause = match outcome {
            Outcome::Finished => self.pause,
            Outcome::HandedBack if bytes >= WORTHWHILE_CHUNKS * self.chunk_size => self.chunk_size,
            Outcome::HandedBack => self.pause.saturating_mul(BACK_OFF),
            Outcome::Unprofitable => self.pause.saturating_mul(2 * BACK_OFF),
        };
        self.next_try = if outcome == Outcome::Finished { position } else { position.saturating_add(self.pause) };
    }
}
