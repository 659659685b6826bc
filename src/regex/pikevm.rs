//! A Pike VM for patterns with non-greedy repetitions: it simulates the NFA from every start at once.
//!
//! The best match is the leftmost. Among those it has the lowest *cost*, which is the number of characters that
//! non-greedy repetitions consume, and among those it is the longest. A DFA cannot track costs. A thread that ranks
//! below a match already found is dropped, so a search like `<.+?>` reads no further than its match.

use super::hir::{Hir, Neighbor};
use super::interrupt::poll_interrupt;
use super::nfa::{EpsilonClosure, Nfa, NfaKind, StateId};
use super::prefilter::Prefilter;
use super::stream::{StreamMatch, StreamWindow};
use std::sync::Arc;

/// The number of bytes between checks of the interrupt flag.
const INTERRUPT_CHECK_INTERVAL: usize = 256;

/// The priority of a thread: its match's start, then its cost so far. Lower is better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Priority {
    start: usize,
    cost: u64,
}

/// A pattern's NFA, and the scratch space for simulating it.
#[derive(Clone)]
pub struct PikeVm {
    hir: Arc<Hir>,
    nfa: Arc<Nfa>,
    closure: EpsilonClosure,
    /// The threads at the current offset.
    threads: Vec<(Priority, StateId)>,
    /// The threads that have consumed the character at the current offset.
    next_threads: Vec<(Priority, StateId)>,
}

impl PikeVm {
    pub fn new(hir: &Arc<Hir>) -> PikeVm {
        let nfa = Arc::new(Nfa::new(&hir.root, NfaKind::Forward));
        PikeVm {
            hir: hir.clone(),
            nfa,
            closure: EpsilonClosure::default(),
            threads: Vec::new(),
            next_threads: Vec::new(),
        }
    }

    /// Finds the best match that starts at or after `from`. Also returns the offset at which it stopped reading.
    pub fn find(
        &mut self,
        prefilter: &Prefilter,
        haystack: &[u8],
        from: usize,
        window: StreamWindow,
    ) -> (StreamMatch, usize) {
        let mut best: Option<(Priority, usize)> = None;
        let mut at = from;
        self.threads.clear();
        loop {
            if self.threads.is_empty() && window.is_last {
                let Some(candidate) = prefilter.candidate(haystack, at) else {
                    return (StreamMatch::Undecided(haystack.len()), at);
                };
                at = candidate;
            }
            if best.is_none() {
                self.threads.push((Priority { start: at, cost: 0 }, self.nfa.start));
            }
            // The first thread to reach an NFA state keeps it, so the best must run first.
            self.threads.sort_by_key(|&(priority, _)| priority);
            if at == haystack.len() && !window.is_last {
                return (StreamMatch::Undecided(self.threads[0].0.start), at);
            }
            if let Some(priority) = self.advance(haystack, at, window) {
                best = Some((priority, at));
            }
            self.threads.retain(|&(priority, _)| best.is_none_or(|(best_priority, _)| priority <= best_priority));
            match best {
                Some((priority, end)) if self.threads.is_empty() => {
                    return (StreamMatch::Found(priority.start..end), at);
                }
                None if at == haystack.len() => return (StreamMatch::Undecided(at), at),
                _ => {}
            }
            if at.is_multiple_of(INTERRUPT_CHECK_INTERVAL) && poll_interrupt() {
                return (StreamMatch::Undecided(at), at);
            }
            at += self.hir.charset.first(&haystack[at..]).1;
        }
    }

    /// Moves the threads over the character at `at`. Returns the priority of the best match that ends at `at`.
    fn advance(&mut self, haystack: &[u8], at: usize, window: StreamWindow) -> Option<Priority> {
        let PikeVm { hir, nfa, closure, threads, next_threads } = self;
        let char = (at < haystack.len()).then(|| hir.charset.first(&haystack[at..]).0);
        let before =
            if at == 0 && !window.is_first { Neighbor::NonWord } else { Neighbor::before(haystack, at, hir.charset) };
        let neighbors = (before, Neighbor::after(haystack, at, hir.charset));
        let mut matched = None;
        closure.clear(nfa);
        for (priority, state) in threads.drain(..) {
            let is_match = closure.follow(nfa, state, neighbors, |from, atom, next| {
                if char.is_some_and(|char| atom.is_none_or(|atom| hir.matches(atom, char))) {
                    next_threads.push((Priority { cost: priority.cost + u64::from(nfa.cost(from)), ..priority }, next));
                }
            });
            if is_match && matched.is_none() {
                matched = Some(priority);
            }
        }
        std::mem::swap(threads, next_threads);
        matched
    }
}
