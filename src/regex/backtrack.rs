//! Matches patterns with back-references, by trying every way through them under a step budget.

use super::Span;
use super::interrupt::should_give_up;
use super::nfa::{Nfa, Purpose, State, StateId};
use super::tree::Tree;
use std::fmt;
use std::sync::Arc;

/// The steps allowed for one search.
const STEP_BUDGET: usize = 50_000_000;

const UNSET: usize = usize::MAX;

#[derive(Debug, PartialEq)]
pub struct TooManySteps;

impl fmt::Display for TooManySteps {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "a regex with back-references needed over {STEP_BUDGET} steps; make its repetitions less ambiguous")
    }
}

#[derive(Clone)]
enum Job {
    Try(StateId, usize),
    Restore(u32, usize),
}

#[derive(Clone)]
pub struct Backtracker {
    tree: Arc<Tree>,
    nfa: Arc<Nfa>,
    jobs: Vec<Job>,
    registers: Vec<usize>,
    /// The registers of the longest match so far.
    best: Vec<usize>,
    steps: usize,
}

impl Backtracker {
    pub fn new(tree: &Arc<Tree>) -> Backtracker {
        let nfa = Arc::new(Nfa::new(&tree.root, Purpose::Backtrack(tree.groups)));
        Backtracker { tree: tree.clone(), nfa, jobs: Vec::new(), registers: Vec::new(), best: Vec::new(), steps: 0 }
    }

    pub fn find(&mut self, text: &[u8], mut start: usize) -> Result<Option<Span>, TooManySteps> {
        self.steps = 0;
        loop {
            match self.longest(text, start)? {
                Some(end) => return Ok(Some(start..end)),
                None if start == text.len() => return Ok(None),
                None => start += self.tree.charset.first(&text[start..]).1,
            }
        }
    }

    /// The groups of the match that starts at `start`.
    pub fn groups(&mut self, text: &[u8], start: usize, out: &mut [Option<Span>]) -> Result<(), TooManySteps> {
        self.find(text, start)?;
        for (group, ends) in out.iter_mut().zip(self.best.chunks_exact(2)).skip(1) {
            *group = (ends[1] != UNSET).then(|| ends[0]..ends[1]);
        }
        Ok(())
    }

    fn longest(&mut self, text: &[u8], start: usize) -> Result<Option<usize>, TooManySteps> {
        self.registers.clear();
        self.registers.resize(self.nfa.registers, UNSET);
        self.jobs.clear();
        self.jobs.push(Job::Try(self.nfa.start, start));
        let mut longest = None;
        while let Some(job) = self.jobs.pop() {
            let mut thread = match job {
                Job::Try(state, at) => Some((state, at)),
                Job::Restore(register, value) => {
                    self.registers[register as usize] = value;
                    None
                }
            };
            while let Some((state, at)) = thread {
                self.steps += 1;
                if self.steps > STEP_BUDGET || (self.steps.is_multiple_of(4096) && should_give_up()) {
                    return Err(TooManySteps);
                }
                if matches!(self.nfa.states[state as usize], State::Match) && self.is_better(at, longest) {
                    longest = Some(at);
                    self.best.clone_from(&self.registers);
                }
                thread = self.step(text, state, at);
            }
        }
        Ok(longest)
    }

    /// Whether the current way through is longer than the best, or as long with an earlier group longer.
    fn is_better(&self, end: usize, longest: Option<usize>) -> bool {
        let groups = |registers| rank(registers, self.tree.groups);
        Some(end) > longest || (Some(end) == longest && groups(&self.registers).gt(groups(&self.best)))
    }

    fn step(&mut self, text: &[u8], state: StateId, at: usize) -> Option<(StateId, usize)> {
        let charset = self.tree.charset;
        let char_at = |at: usize| (at < text.len()).then(|| charset.first(&text[at..]));
        match self.nfa.states[state as usize] {
            State::Match => None,
            State::Atom(atom, next) => char_at(at).filter(|c| self.tree.matches(atom, c.0)).map(|c| (next, at + c.1)),
            State::Any(next) => char_at(at).map(|c| (next, at + c.1)),
            State::Split(first, second) => {
                self.jobs.push(Job::Try(second, at));
                Some((first, at))
            }
            State::Look(look, next) => look.holds_at(text, at, charset).then_some((next, at)),
            State::Save(register, next) => {
                self.jobs.push(Job::Restore(register, std::mem::replace(&mut self.registers[register as usize], at)));
                Some((next, at))
            }
            State::Progress { register, again, exit } => {
                Some((if self.registers[register as usize] == at { exit } else { again }, at))
            }
            State::Backreference(group, next) => {
                let wanted = text.get(self.registers[2 * group as usize]..self.registers[2 * group as usize + 1])?;
                let fold = |char| if self.tree.ignore_case { charset.to_lower(char) } else { char };
                let end = charset.chars(wanted).try_fold(at, |at, char| {
                    self.steps += 1;
                    char_at(at).filter(|found| fold(found.0) == fold(char)).map(|found| at + found.1)
                });
                end.map(|end| (next, end))
            }
        }
    }
}

/// The length of each group, for comparison.
fn rank(registers: &[usize], groups: usize) -> impl Iterator<Item = Option<usize>> {
    registers[2..2 * groups + 2].chunks_exact(2).map(|ends| (ends[1] != UNSET).then(|| ends[1].wrapping_sub(ends[0])))
}
