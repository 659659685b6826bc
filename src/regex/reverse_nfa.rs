//! A reverse NFA simulation that starts from many end positions at once, in time linear in the haystack.
//!
//! Given the positions where a subexpression may end, [`ReverseSearch`] finds every position where it can start, each
//! with its best end. The result is a [`MatchTable`]. Its starts are the possible ends of the preceding subexpression,
//! so searches can be chained from right to left to resolve capture groups.
//!
//! The *cost* of a match is the number of its characters that non-greedy repetitions consume. The best end is the one
//! with the lowest cost, and among those the farthest.

use super::hir::{Hir, Neighbor};
use super::interrupt::poll_interrupt;
use super::nfa::{EpsilonClosure, Nfa, NfaKind, StateId};
use std::cmp::Reverse;

/// The number of bytes between checks of the interrupt flag.
const INTERRUPT_CHECK_INTERVAL: u32 = 256;

/// A position where a subexpression can start, with the best end from there.
#[derive(Clone, Copy)]
pub struct SubMatch {
    pub start: u32,
    pub end: u32,
    /// The cost of this match plus the cost of the rest of the pattern after it.
    pub cost: u64,
}

impl SubMatch {
    /// An empty match at offset `at`.
    pub fn empty(at: usize) -> SubMatch {
        SubMatch { start: at as u32, end: at as u32, cost: 0 }
    }
}

/// The best match at each possible start, in descending order of start.
pub type MatchTable = Vec<SubMatch>;

/// Looks up the match that starts at `start`.
pub fn match_at(table: &MatchTable, start: usize) -> Option<SubMatch> {
    let index = table.binary_search_by(|entry| (start as u32).cmp(&entry.start)).ok()?;
    Some(table[index])
}

/// Finds the best match of the whole pattern at every start from `from` on. The matches may overlap.
pub fn all_matches(hir: &Hir, haystack: &[u8], from: usize) -> MatchTable {
    let ends =
        (from..=haystack.len()).rev().filter(|&at| at == haystack.len() || hir.charset.is_boundary(haystack, at));
    let nfa = Nfa::new(&hir.root, NfaKind::Reverse);
    let mut closure = EpsilonClosure::default();
    let mut search = ReverseSearch::new(hir, &mut closure, haystack);
    search.run(&nfa, from, ends.map(SubMatch::empty), SubexprRole::Once)
}

/// How a search treats the subexpression.
#[derive(Clone, Copy, PartialEq)]
pub enum SubexprRole {
    /// The subexpression matches once.
    Once,
    /// The subexpression is one iteration of a repetition. An empty match is chosen only if every non-empty one costs
    /// more.
    Iteration,
    /// The subexpression is iterated any number of times: the start of each non-empty match is also a possible end.
    /// Each result is the first iteration from its start, and is empty only if every non-empty one costs more.
    Iterations,
}

/// One path through the reversed NFA.
#[derive(Clone, Copy)]
struct Thread {
    state: StateId,
    /// The offset where the thread began, which is the end of its match.
    end: u32,
    /// The cost of the characters consumed so far, plus `suffix_cost`.
    cost: u64,
    /// The cost of the rest of the pattern, after `end`.
    suffix_cost: u64,
}

/// The scratch space for reverse searches in one haystack.
pub struct ReverseSearch<'a> {
    hir: &'a Hir,
    closure: &'a mut EpsilonClosure,
    haystack: &'a [u8],
    /// True if the pattern has non-greedy repetitions. Otherwise every cost is zero.
    has_costs: bool,
    /// The threads at the current offset, best first, so that the first to reach an NFA state is the one to keep.
    threads: Vec<Thread>,
    /// The threads that have consumed the character before the current offset.
    next_threads: Vec<Thread>,
}

impl<'a> ReverseSearch<'a> {
    pub fn new(hir: &'a Hir, closure: &'a mut EpsilonClosure, haystack: &'a [u8]) -> ReverseSearch<'a> {
        ReverseSearch {
            hir,
            closure,
            haystack,
            has_costs: hir.root.has_non_greedy(),
            threads: Vec::new(),
            next_threads: Vec::new(),
        }
    }

    /// Runs the reversed `nfa` back to offset `min_start`. A match may end wherever one of `successors` starts, and
    /// those must be in descending order. Returns an empty table if the run is interrupted.
    pub fn run(
        &mut self,
        nfa: &Nfa,
        min_start: usize,
        successors: impl Iterator<Item = SubMatch>,
        role: SubexprRole,
    ) -> MatchTable {
        let mut successors = successors.peekable();
        let mut table = MatchTable::new();
        let mut at = 0;
        loop {
            if self.threads.is_empty() {
                // With no live thread, skip to the next possible end.
                let Some(successor) = successors.peek() else { return table };
                at = successor.start;
            }
            if at.is_multiple_of(INTERRUPT_CHECK_INTERVAL) && poll_interrupt() {
                self.threads.clear();
                return MatchTable::new();
            }
            let nonempty = self.advance(nfa, min_start, at);

            // A match may end here if a successor, or a further iteration, starts here.
            let successor = successors.next_if(|successor| successor.start == at);
            let next_iteration = if role == SubexprRole::Iterations { nonempty } else { None };
            let suffix_cost = successor.into_iter().chain(next_iteration).map(|next| next.cost).min();
            let maybe_empty = match suffix_cost {
                Some(suffix_cost) => self.start_thread(nfa, min_start, at, suffix_cost),
                None => None,
            };

            let best = match (nonempty, maybe_empty) {
                (Some(nonempty), Some(other)) if role != SubexprRole::Once && nonempty.cost <= other.cost => {
                    Some(nonempty)
                }
                _ => maybe_empty.or(nonempty),
            };
            table.extend(best);
            std::mem::swap(&mut self.threads, &mut self.next_threads);
            if at as usize > min_start {
                let (_, len) = self.hir.charset.last(&self.haystack[min_start..at as usize]);
                at -= len as u32;
            }
        }
    }

    /// Adds a thread whose match ends at `at`, and returns the best match that this finds starting at `at`.
    ///
    /// Without costs the new thread has the lowest priority, so it runs alone. With costs it may outrank others, so all
    /// threads run again.
    fn start_thread(&mut self, nfa: &Nfa, min_start: usize, at: u32, suffix_cost: u64) -> Option<SubMatch> {
        let thread = Thread { state: nfa.start, end: at, cost: suffix_cost, suffix_cost };
        if !self.has_costs {
            return self.advance_thread(nfa, min_start, at, thread);
        }
        self.threads.push(thread);
        self.advance(nfa, min_start, at)
    }

    /// Moves all threads back over one character, into `next_threads`. Returns the best match that starts at `at`.
    fn advance(&mut self, nfa: &Nfa, min_start: usize, at: u32) -> Option<SubMatch> {
        if self.has_costs {
            self.threads.sort_by_key(|thread| (thread.cost, Reverse(thread.suffix_cost), Reverse(thread.end)));
        }
        self.next_threads.clear();
        self.closure.clear(nfa);
        let mut best = None;
        for index in 0..self.threads.len() {
            let found = self.advance_thread(nfa, min_start, at, self.threads[index]);
            best = best.or(found);
        }
        best
    }

    /// Moves one thread through its epsilon closure and back over one character. Returns its match, if it is the first
    /// thread to reach the match state at `at`.
    #[inline]
    fn advance_thread(&mut self, nfa: &Nfa, min_start: usize, at: u32, thread: Thread) -> Option<SubMatch> {
        let (hir, haystack, offset) = (self.hir, self.haystack, at as usize);
        let previous = (offset > min_start).then(|| hir.charset.last(&haystack[min_start..offset]).0);
        // The reversed NFA has mirrored assertions, so the neighbours are swapped too.
        let neighbors =
            (Neighbor::after(haystack, offset, hir.charset), Neighbor::before(haystack, offset, hir.charset));
        let matched = self.closure.follow(nfa, thread.state, neighbors, |from, atom, state| {
            if previous.is_some_and(|char| atom.is_none_or(|atom| hir.matches(atom, char))) {
                self.next_threads.push(Thread { state, cost: thread.cost + u64::from(nfa.cost(from)), ..thread });
            }
        });
        matched.then_some(SubMatch { start: at, end: thread.end, cost: thread.cost })
    }
}
