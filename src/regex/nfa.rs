//! Thompson NFAs over characters.

use super::tree::{Atom, Look, Node, Side};
use foldhash::HashMap;

pub type StateId = u32;

#[derive(Clone, Copy, Debug)]
pub enum State {
    Match,
    Atom(Atom, StateId),
    /// Any character.
    Any(StateId),
    /// Both ways, the first preferred.
    Split(StateId, StateId),
    Look(Look, StateId),
    /// Notes the position in a register. Group `n` has registers `2n` and `2n + 1`.
    Save(u32, StateId),
    /// Goes round a loop `again` only if the position has moved on from the one in `register`.
    Progress {
        register: u32,
        again: StateId,
        exit: StateId,
    },
    Backreference(u32, StateId),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    /// For a DFA. Groups vanish, and a back-reference stands for any text.
    Forward,
    /// The same, for reading the text backwards.
    Reverse,
    /// For the backtracker, with registers for this many groups.
    Backtrack(usize),
}

#[derive(Debug)]
pub struct Nfa {
    pub states: Vec<State>,
    pub start: StateId,
    pub registers: usize,
    /// By state: how many shortest repetitions it lies within. States that are left out lie in none.
    costs: Vec<u32>,
}

/// Scratch space for following the moves that consume nothing.
#[derive(Clone, Default)]
pub struct Closure {
    /// The round in which each state was last reached.
    reached: Vec<u64>,
    round: u64,
    pending: Vec<StateId>,
}

impl Closure {
    /// Forgets which states were reached.
    pub fn begin(&mut self, nfa: &Nfa) {
        if self.reached.len() < nfa.states.len() {
            self.reached.resize(nfa.states.len(), 0);
        }
        self.round += 1;
    }

    /// Visits the consuming states newly reachable from `from`, each with its atom and its successor.
    /// Returns whether the match state is newly reachable.
    #[inline]
    pub fn follow(
        &mut self,
        nfa: &Nfa,
        from: StateId,
        sides: (Side, Side),
        mut visit: impl FnMut(StateId, Option<Atom>, StateId),
    ) -> bool {
        let mut matched = false;
        self.pending.push(from);
        while let Some(id) = self.pending.pop() {
            if std::mem::replace(&mut self.reached[id as usize], self.round) == self.round {
                continue;
            }
            match nfa.states[id as usize] {
                State::Match => matched = true,
                State::Atom(atom, next) => visit(id, Some(atom), next),
                State::Any(next) => visit(id, None, next),
                State::Split(first, second) => self.pending.extend([second, first]),
                State::Look(look, next) => self.pending.extend(look.holds(sides.0, sides.1).then_some(next)),
                State::Save(..) | State::Progress { .. } | State::Backreference(..) => {
                    unreachable!("only an NFA for the backtracker has registers")
                }
            }
        }
        matched
    }
}

impl Nfa {
    pub fn new(root: &Node, purpose: Purpose) -> Nfa {
        let registers = if let Purpose::Backtrack(groups) = purpose { 2 * groups + 2 } else { 0 };
        let mut nfa = Nfa { states: vec![State::Match], start: 0, registers, costs: Vec::new() };
        nfa.start = nfa.build(root, 0, purpose);
        nfa
    }

    /// What it costs to pass a state that consumes a character.
    #[inline]
    pub fn cost(&self, state: StateId) -> u32 {
        self.costs.get(state as usize).copied().unwrap_or(0)
    }

    fn add(&mut self, state: State) -> StateId {
        self.states.push(state);
        self.states.len() as StateId - 1
    }

    /// Adds the states that match `node` and go on to `next`. Returns the first.
    fn build(&mut self, node: &Node, next: StateId, purpose: Purpose) -> StateId {
        let (reverse, registers) = (purpose == Purpose::Reverse, matches!(purpose, Purpose::Backtrack(_)));
        match *node {
            Node::Atom(atom) => self.add(State::Atom(atom, next)),
            Node::Look(look) => self.add(State::Look(if reverse { look.mirrored() } else { look }, next)),
            Node::Group(group, ref node) if registers => {
                let close = self.add(State::Save(2 * group as u32 + 1, next));
                let body = self.build(node, close, purpose);
                self.add(State::Save(2 * group as u32, body))
            }
            Node::Group(_, ref node) => self.build(node, next, purpose),
            Node::Shortest(ref node) => {
                let first = self.states.len();
                let start = self.build(node, next, purpose);
                self.costs.resize(self.states.len(), 0);
                self.costs[first..].iter_mut().for_each(|cost| *cost += 1);
                start
            }
            Node::Concat(ref nodes) if reverse => nodes.iter().fold(next, |next, node| self.build(node, next, purpose)),
            Node::Concat(ref nodes) => nodes.iter().rfold(next, |next, node| self.build(node, next, purpose)),
            Node::Alternate(ref nodes) => self.alternate(nodes, next, purpose),
            Node::Repeat { ref node, min, max: Some(max) } => {
                let optional = (min..max).fold(next, |rest, _| {
                    let body = self.build(node, rest, purpose);
                    self.add(State::Split(body, next))
                });
                (0..min).fold(optional, |rest, _| self.build(node, rest, purpose))
            }
            Node::Repeat { ref node, min, max: None } => {
                let choice = self.add(State::Match);
                let body = if registers {
                    let register = self.registers as u32;
                    self.registers += 1;
                    let check = self.add(State::Progress { register, again: choice, exit: next });
                    let body = self.build(node, check, purpose);
                    self.add(State::Save(register, body))
                } else {
                    self.build(node, choice, purpose)
                };
                self.states[choice as usize] = State::Split(body, next);
                (1..min).fold(if min == 0 { choice } else { body }, |rest, _| self.build(node, rest, purpose))
            }
            Node::Backreference(group) if registers => self.add(State::Backreference(group as u32, next)),
            Node::Backreference(_) => {
                let any = self.add(State::Any(self.states.len() as StateId + 1));
                self.add(State::Split(any, next))
            }
        }
    }

    fn either(&mut self, choices: &[StateId]) -> StateId {
        choices.iter().copied().rev().reduce(|rest, first| self.add(State::Split(first, rest))).unwrap_or(0)
    }

    /// Alternatives that are plain words share their common beginnings, so that thousands of them stay cheap.
    fn alternate(&mut self, nodes: &[Node], next: StateId, purpose: Purpose) -> StateId {
        // For each node of a trie: the states that lead on from it. Children come after their parents.
        let mut exits: Vec<Vec<StateId>> = vec![Vec::new()];
        let mut edges: Vec<(usize, Atom)> = Vec::new();
        let mut children: HashMap<(usize, Atom), usize> = HashMap::default();
        for node in nodes {
            let as_atom = |part: &Node| if let Node::Atom(atom) = part { Some(*atom) } else { None };
            let word: Option<Vec<Atom>> = node.sequence().into_iter().map(as_atom).collect();
            let Some(mut word) = word.filter(|_| !matches!(purpose, Purpose::Backtrack(_))) else {
                exits[0].push(self.build(node, next, purpose));
                continue;
            };
            if purpose == Purpose::Reverse {
                word.reverse();
            }
            let end = word.into_iter().fold(0, |parent, atom| {
                *children.entry((parent, atom)).or_insert_with(|| {
                    edges.push((parent, atom));
                    exits.push(Vec::new());
                    edges.len()
                })
            });
            exits[end].push(next);
        }
        for (index, (parent, atom)) in edges.into_iter().enumerate().rev() {
            let onward = self.either(&exits[index + 1]);
            exits[parent].push(self.add(State::Atom(atom, onward)));
        }
        self.either(&exits[0])
    }
}
