//! Compiles the HIR to a Thompson NFA whose transitions consume whole characters.
//!
//! Every engine runs on an [`Nfa`] of the [`NfaKind`] that it needs. All but the backtracker follow epsilon transitions
//! with an [`EpsilonClosure`].

use super::hir::{Atom, Look, Neighbor, Node};
use foldhash::HashMap;
use std::collections::hash_map::Entry;
use std::iter::repeat_n;

/// An index into [`Nfa::states`].
pub type StateId = u32;

/// The ID of the match state, which is the first state of every NFA.
const MATCH_STATE: StateId = 0;

/// An NFA state. Each `StateId` in it is a successor.
#[derive(Clone, Copy, Debug)]
pub enum State {
    Match,
    /// Consumes one character that matches the atom.
    Atom(Atom, StateId),
    /// Consumes any one character.
    Any(StateId),
    /// Epsilon transitions to both states. The first is explored first.
    Split(StateId, StateId),
    /// An epsilon transition that is taken only if the assertion holds.
    Look(Look, StateId),
    /// Saves the current offset in a slot. Capture group `n` has slots `2n` and `2n + 1`.
    Save(u32, StateId),
    /// Ends an iteration of a loop. Goes to `repeat` if the offset differs from the one saved in `slot`, and otherwise
    /// to `exit`, so that an empty iteration cannot repeat forever.
    LoopCheck {
        slot: u32,
        repeat: StateId,
        exit: StateId,
    },
    /// Consumes the text that the capture group with this number matched.
    Backreference(u32, StateId),
}

/// The variant of NFA to compile.
#[derive(Clone, Copy, PartialEq)]
pub enum NfaKind {
    /// An NFA without slots. Groups are not captured, and a back-reference matches any text.
    Forward,
    /// Like `Forward`, but for reading the haystack backwards.
    Reverse,
    /// An NFA for the backtracker, with slots for this many capture groups.
    Backtrack(usize),
}

/// A Thompson NFA.
#[derive(Debug)]
pub struct Nfa {
    pub states: Vec<State>,
    pub start: StateId,
    /// The number of slots that the states use: two per capture group, then one per unbounded repetition.
    pub slot_count: usize,
    /// For each state, the number of non-greedy repetitions that enclose it. States past the end of the list have none.
    costs: Vec<u32>,
}

/// Scratch space for computing epsilon closures. It remembers the visited states until [`Self::clear`], so the closures
/// of several threads at one offset visit each state only once.
#[derive(Clone, Default)]
pub struct EpsilonClosure {
    /// The generation in which each state was last visited. Starting a new generation clears the set in constant time.
    visited_in: Vec<u64>,
    generation: u64,
    stack: Vec<StateId>,
}

impl EpsilonClosure {
    /// Marks every state of `nfa` as unvisited.
    pub fn clear(&mut self, nfa: &Nfa) {
        if self.visited_in.len() < nfa.states.len() {
            self.visited_in.resize(nfa.states.len(), 0);
        }
        self.generation += 1;
    }

    /// Explores the epsilon closure of `from`, skipping visited states. `neighbors`, the characters before and after
    /// the current offset, decide the assertions.
    ///
    /// Calls `visit` for each state that consumes a character, with the state, its atom (`None` for any character) and
    /// its successor. Returns true if it reached the match state.
    #[inline]
    pub fn follow(
        &mut self,
        nfa: &Nfa,
        from: StateId,
        neighbors: (Neighbor, Neighbor),
        mut visit: impl FnMut(StateId, Option<Atom>, StateId),
    ) -> bool {
        let mut matched = false;
        self.stack.push(from);
        while let Some(id) = self.stack.pop() {
            if std::mem::replace(&mut self.visited_in[id as usize], self.generation) == self.generation {
                continue;
            }
            match nfa.states[id as usize] {
                State::Match => matched = true,
                State::Atom(atom, next) => visit(id, Some(atom), next),
                State::Any(next) => visit(id, None, next),
                State::Split(first, second) => self.stack.extend([second, first]),
                State::Look(look, next) => {
                    if look.holds(neighbors.0, neighbors.1) {
                        self.stack.push(next);
                    }
                }
                State::Save(..) | State::LoopCheck { .. } | State::Backreference(..) => {
                    unreachable!("only an NFA for the backtracker has slots")
                }
            }
        }
        matched
    }
}

impl Nfa {
    pub fn new(root: &Node, kind: NfaKind) -> Nfa {
        let slot_count = if let NfaKind::Backtrack(group_count) = kind { 2 * group_count + 2 } else { 0 };
        let mut nfa = Nfa { states: vec![State::Match], start: MATCH_STATE, slot_count, costs: Vec::new() };
        nfa.start = nfa.build(root, MATCH_STATE, kind);
        nfa
    }

    /// The cost of consuming a character in `state`: the number of non-greedy repetitions that enclose it.
    #[inline]
    pub fn cost(&self, state: StateId) -> u32 {
        self.costs.get(state as usize).copied().unwrap_or(0)
    }

    fn add(&mut self, state: State) -> StateId {
        self.states.push(state);
        self.states.len() as StateId - 1
    }

    /// Adds the states that match `node` and then continue at `next`. Returns the entry state.
    fn build(&mut self, node: &Node, next: StateId, kind: NfaKind) -> StateId {
        let (reverse, has_slots) = (kind == NfaKind::Reverse, matches!(kind, NfaKind::Backtrack(_)));
        match *node {
            Node::Atom(atom) => self.add(State::Atom(atom, next)),
            Node::Look(look) => self.add(State::Look(if reverse { look.mirrored() } else { look }, next)),
            Node::Group(group, ref node) if has_slots => {
                let close = self.add(State::Save(2 * group as u32 + 1, next));
                let body = self.build(node, close, kind);
                self.add(State::Save(2 * group as u32, body))
            }
            Node::Group(_, ref node) => self.build(node, next, kind),
            Node::NonGreedy(ref node) => {
                let first = self.states.len();
                let start = self.build(node, next, kind);
                self.costs.resize(self.states.len(), 0);
                for cost in &mut self.costs[first..] {
                    *cost += 1;
                }
                start
            }
            // States are built from the exit to the entry, so the child that is read last comes first.
            Node::Concat(ref nodes) if reverse => self.build_chain(nodes.iter(), next, kind),
            Node::Concat(ref nodes) => self.build_chain(nodes.iter().rev(), next, kind),
            Node::Alternate(ref nodes) => self.build_alternation(nodes, next, kind),
            Node::Repeat { ref node, min, max: Some(max) } => {
                // `x{1,3}` compiles as `x(x(x)?)?`.
                let mut optional = next;
                for _ in min..max {
                    let body = self.build(node, optional, kind);
                    optional = self.add(State::Split(body, next));
                }
                self.build_chain(repeat_n(&**node, min as usize), optional, kind)
            }
            Node::Repeat { ref node, min, max: None } => {
                // A placeholder for the loop's split, which is patched once the body exists.
                let split = self.add(State::Match);
                let body = if has_slots {
                    let slot = self.slot_count as u32;
                    self.slot_count += 1;
                    let check = self.add(State::LoopCheck { slot, repeat: split, exit: next });
                    let body = self.build(node, check, kind);
                    self.add(State::Save(slot, body))
                } else {
                    self.build(node, split, kind)
                };
                self.states[split as usize] = State::Split(body, next);
                // `x{3,}` compiles as `xxx+`.
                if min == 0 { split } else { self.build_chain(repeat_n(&**node, min as usize - 1), body, kind) }
            }
            Node::Backreference(group) if has_slots => self.add(State::Backreference(group as u32, next)),
            Node::Backreference(_) => {
                // Approximate the reference as `.*`. The successor of `any` is the split that is added next.
                let any = self.add(State::Any(self.states.len() as StateId + 1));
                self.add(State::Split(any, next))
            }
        }
    }

    /// Adds the states that match each of `nodes` in turn and then continue at `next`. `nodes` lists the last first.
    fn build_chain<'a>(&mut self, nodes: impl Iterator<Item = &'a Node>, next: StateId, kind: NfaKind) -> StateId {
        let mut entry = next;
        for node in nodes {
            entry = self.build(node, entry, kind);
        }
        entry
    }

    /// Adds a chain of splits that leads to each of `choices`, in order. Returns the entry state.
    fn add_splits(&mut self, choices: &[StateId]) -> StateId {
        let Some((&last, earlier)) = choices.split_last() else { return MATCH_STATE };
        let mut entry = last;
        for &choice in earlier.iter().rev() {
            entry = self.add(State::Split(choice, entry));
        }
        entry
    }

    /// Adds an alternation. Alternatives that are plain sequences of atoms share their prefixes in a trie, so that
    /// thousands of them stay cheap.
    fn build_alternation(&mut self, nodes: &[Node], next: StateId, kind: NfaKind) -> StateId {
        // For each trie node, the NFA states that leave it. Node 0 is the root, and children come after their parents.
        let mut exits: Vec<Vec<StateId>> = vec![Vec::new()];
        // `edges[i]` is the parent of trie node `i + 1`, and the atom that leads from that parent to the node.
        let mut edges: Vec<(usize, Atom)> = Vec::new();
        let mut children: HashMap<(usize, Atom), usize> = HashMap::default();
        for node in nodes {
            let as_atom = |part: &Node| if let Node::Atom(atom) = part { Some(*atom) } else { None };
            let atoms: Option<Vec<Atom>> = node.sequence().into_iter().map(as_atom).collect();
            // The backtracker needs each alternative's groups, which a trie would lose.
            let atoms = if matches!(kind, NfaKind::Backtrack(_)) { None } else { atoms };
            let Some(mut atoms) = atoms else {
                exits[0].push(self.build(node, next, kind));
                continue;
            };
            if kind == NfaKind::Reverse {
                atoms.reverse();
            }
            let mut trie_node = 0;
            for atom in atoms {
                trie_node = match children.entry((trie_node, atom)) {
                    Entry::Occupied(child) => *child.get(),
                    Entry::Vacant(child) => {
                        edges.push((trie_node, atom));
                        exits.push(Vec::new());
                        *child.insert(edges.len())
                    }
                };
            }
            exits[trie_node].push(next);
        }
        for (index, (parent, atom)) in edges.into_iter().enumerate().rev() {
            let successor = self.add_splits(&exits[index + 1]);
            exits[parent].push(self.add(State::Atom(atom, successor)));
        }
        self.add_splits(&exits[0])
    }
}
