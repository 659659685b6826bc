//! Finds the matches of a pattern that has shortest repetitions, by following its NFA from every start at once.
//!
//! The match starts as early as it can. From there it has as few characters as possible inside shortest repetitions,
//! and is then as long as possible. A thread that is worse than a match in hand is dropped, so a search like `<.+?>`
//! reads no further than its match.

use super::interrupt::should_give_up;
use super::nfa::{Closure, Nfa, Purpose, StateId};
use super::shortcut::Starts;
use super::tree::{Side, Tree};
use super::window::{Partial, Window};
use std::sync::Arc;

/// Lower is better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    start: usize,
    cost: u64,
}

#[derive(Clone)]
pub struct ShortestFinder {
    tree: Arc<Tree>,
    nfa: Arc<Nfa>,
    closure: Closure,
    threads: Vec<(Rank, StateId)>,
    moved: Vec<(Rank, StateId)>,
}

impl ShortestFinder {
    pub fn new(tree: &Arc<Tree>) -> ShortestFinder {
        let nfa = Arc::new(Nfa::new(&tree.root, Purpose::Forward));
        ShortestFinder { tree: tree.clone(), nfa, closure: Closure::default(), threads: Vec::new(), moved: Vec::new() }
    }

    /// Returns the result, and where reading stopped.
    pub fn find(&mut self, starts: &Starts, text: &[u8], from: usize, window: Window) -> (Partial, usize) {
        let mut best: Option<(Rank, usize)> = None;
        let mut at = from;
        self.threads.clear();
        loop {
            if self.threads.is_empty() && window.is_last {
                let Some(candidate) = starts.candidate(text, at) else { return (Partial::Undecided(text.len()), at) };
                at = candidate;
            }
            if best.is_none() {
                self.threads.push((Rank { start: at, cost: 0 }, self.nfa.start));
            }
            self.threads.sort_by_key(|thread| thread.0);
            if at == text.len() && !window.is_last {
                return (Partial::Undecided(self.threads[0].0.start), at);
            }
            if let Some(rank) = self.advance(text, at, window) {
                best = Some((rank, at));
            }
            self.threads.retain(|thread| best.is_none_or(|(rank, _)| thread.0 <= rank));
            match best {
                Some((rank, end)) if self.threads.is_empty() => return (Partial::Found(rank.start..end), at),
                None if at == text.len() => return (Partial::Undecided(at), at),
                _ if at.is_multiple_of(256) && should_give_up() => return (Partial::Undecided(at), at),
                _ => at += self.tree.charset.first(&text[at..]).1,
            }
        }
    }

    /// Moves the threads over one character. Returns the rank of the best match that ends before it.
    fn advance(&mut self, text: &[u8], at: usize, window: Window) -> Option<Rank> {
        let ShortestFinder { tree, nfa, closure, threads, moved } = self;
        let char = (at < text.len()).then(|| tree.charset.first(&text[at..]).0);
        let before = if at == 0 && !window.is_first { Side::Other } else { Side::before(text, at, tree.charset) };
        let sides = (before, Side::after(text, at, tree.charset));
        let mut matched = None;
        closure.begin(nfa);
        for (rank, state) in threads.drain(..) {
            let is_match = closure.follow(nfa, state, sides, |from, atom, next| {
                if char.is_some_and(|char| atom.is_none_or(|atom| tree.matches(atom, char))) {
                    moved.push((Rank { cost: rank.cost + u64::from(nfa.cost(from)), ..rank }, next));
                }
            });
            matched = matched.or(is_match.then_some(rank));
        }
        std::mem::swap(threads, moved);
        matched
    }
}
