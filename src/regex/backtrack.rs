//! A backtracking matcher for patterns with back-references, which no finite automaton can match.
//!
//! POSIX asks for the longest match, so the [`Backtracker`] explores every path through the NFA instead of stopping at
//! the first that matches. That can take exponential time, so a search fails with [`TooManySteps`] at a fixed limit.

use super::hir::{Hir, Span};
use super::interrupt::poll_interrupt;
use super::nfa::{Nfa, NfaKind, State, StateId};
use std::fmt;
use std::sync::Arc;

/// The most NFA states that one search may visit.
const STEP_BUDGET: usize = 50_000_000;

/// The number of steps between checks of the interrupt flag.
const INTERRUPT_CHECK_INTERVAL: usize = 4096;

/// The value of a slot that has not been written.
const UNSET: usize = usize::MAX;

/// A search was abandoned: the backtracker reached its step limit, or the run was interrupted. The message describes
/// only the first case, because an interrupted run reports the interrupt instead.
#[derive(Debug, PartialEq)]
pub struct TooManySteps;

impl fmt::Display for TooManySteps {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "a regex with back-references needed over {STEP_BUDGET} steps; make its repetitions less ambiguous")
    }
}

/// An entry of the backtracking stack.
#[derive(Clone)]
enum StackEntry {
    /// Explore an untried alternative: this NFA state at this offset.
    Explore(StateId, usize),
    /// Undo a write: put this value back in this slot.
    RestoreSlot(u32, usize),
}

/// A pattern's NFA, and the scratch space for searching it depth-first.
#[derive(Clone)]
pub struct Backtracker {
    hir: Arc<Hir>,
    nfa: Arc<Nfa>,
    stack: Vec<StackEntry>,
    /// The offsets saved along the current path. Capture group `n` has slots `2n` and `2n + 1`.
    slots: Vec<usize>,
    /// The slots of the best match so far.
    best_slots: Vec<usize>,
    /// The number of steps that the current search has taken.
    steps: usize,
}

impl Backtracker {
    pub fn new(hir: &Arc<Hir>) -> Backtracker {
        let nfa = Arc::new(Nfa::new(&hir.root, NfaKind::Backtrack(hir.group_count)));
        Backtracker { hir: hir.clone(), nfa, stack: Vec::new(), slots: Vec::new(), best_slots: Vec::new(), steps: 0 }
    }

    /// Finds the leftmost-longest match that starts at or after `start`.
    pub fn find(&mut self, haystack: &[u8], mut start: usize) -> Result<Option<Span>, TooManySteps> {
        self.steps = 0;
        loop {
            match self.longest_at(haystack, start)? {
                Some(end) => return Ok(Some(start..end)),
                None if start == haystack.len() => return Ok(None),
                None => start += self.hir.charset.first(&haystack[start..]).1,
            }
        }
    }

    /// Writes the capture groups of the match that starts at `start` to `out[1..]`.
    pub fn captures(&mut self, haystack: &[u8], start: usize, out: &mut [Option<Span>]) -> Result<(), TooManySteps> {
        self.find(haystack, start)?;
        for (group, pair) in out.iter_mut().zip(self.best_slots.chunks_exact(2)).skip(1) {
            *group = if pair[1] == UNSET { None } else { Some(pair[0]..pair[1]) };
        }
        Ok(())
    }

    /// Returns the end of the longest match that starts exactly at `start`, and leaves its slots in `best_slots`.
    fn longest_at(&mut self, haystack: &[u8], start: usize) -> Result<Option<usize>, TooManySteps> {
        self.slots.clear();
        self.slots.resize(self.nfa.slot_count, UNSET);
        self.stack.clear();
        self.stack.push(StackEntry::Explore(self.nfa.start, start));
        let mut longest = None;
        while let Some(entry) = self.stack.pop() {
            let mut thread = match entry {
                StackEntry::Explore(state, at) => Some((state, at)),
                StackEntry::RestoreSlot(slot, value) => {
                    self.slots[slot as usize] = value;
                    None
                }
            };
            while let Some((state, at)) = thread {
                self.steps += 1;
                if self.steps > STEP_BUDGET || (self.steps.is_multiple_of(INTERRUPT_CHECK_INTERVAL) && poll_interrupt())
                {
                    return Err(TooManySteps);
                }
                if matches!(self.nfa.states[state as usize], State::Match) && self.is_better(at, longest) {
                    longest = Some(at);
                    self.best_slots.clone_from(&self.slots);
                }
                thread = self.step(haystack, state, at);
            }
        }
        Ok(longest)
    }

    /// True if the current path, which matches up to `end`, beats the best so far. The longer match wins. Between
    /// matches of equal length, the first capture group that differs in length decides, and the longer wins.
    fn is_better(&self, end: usize, longest: Option<usize>) -> bool {
        let lengths = |slots| group_lengths(slots, self.hir.group_count);
        Some(end) > longest || (Some(end) == longest && lengths(&self.slots).gt(lengths(&self.best_slots)))
    }

    /// Executes one NFA state at offset `at`. Returns the next state and offset, or `None` if this path ends.
    fn step(&mut self, haystack: &[u8], state: StateId, at: usize) -> Option<(StateId, usize)> {
        let charset = self.hir.charset;
        let char_at = |at: usize| (at < haystack.len()).then(|| charset.first(&haystack[at..]));
        match self.nfa.states[state as usize] {
            State::Match => None,
            State::Atom(atom, next) => {
                let (char, len) = char_at(at)?;
                self.hir.matches(atom, char).then_some((next, at + len))
            }
            State::Any(next) => {
                let (_, len) = char_at(at)?;
                Some((next, at + len))
            }
            State::Split(first, second) => {
                self.stack.push(StackEntry::Explore(second, at));
                Some((first, at))
            }
            State::Look(look, next) => look.holds_at(haystack, at, charset).then_some((next, at)),
            State::Save(slot, next) => {
                let previous = std::mem::replace(&mut self.slots[slot as usize], at);
                self.stack.push(StackEntry::RestoreSlot(slot, previous));
                Some((next, at))
            }
            State::LoopCheck { slot, repeat, exit } => {
                Some((if self.slots[slot as usize] == at { exit } else { repeat }, at))
            }
            State::Backreference(group, next) => {
                let start_slot = 2 * group as usize;
                // The range is out of bounds if the group is unset, and the reference then fails.
                let captured = haystack.get(self.slots[start_slot]..self.slots[start_slot + 1])?;
                let fold_case = |char| if self.hir.ignore_case { charset.to_lower(char) } else { char };
                let mut end = at;
                for expected in charset.chars(captured) {
                    self.steps += 1;
                    let (found, len) = char_at(end)?;
                    if fold_case(found) != fold_case(expected) {
                        return None;
                    }
                    end += len;
                }
                Some((next, end))
            }
        }
    }
}

/// The length of each capture group from group 1 on, or `None` for a group that is unset.
fn group_lengths(slots: &[usize], group_count: usize) -> impl Iterator<Item = Option<usize>> {
    slots[2..2 * group_count + 2].chunks_exact(2).map(|pair| (pair[1] != UNSET).then(|| pair[1].wrapping_sub(pair[0])))
}
