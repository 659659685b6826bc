//! Runs part of a pattern backwards from all the places where it may end at once, in time linear in the text.

use super::interrupt::should_give_up;
use super::nfa::{Closure, Nfa, Purpose, StateId};
use super::tree::{Side, Tree};
use std::cmp::Reverse;

/// A place where a part can start, with its best end.
#[derive(Clone, Copy)]
pub struct Piece {
    pub start: u32,
    pub end: u32,
    /// How many characters of it, and of all that follows, lie in shortest repetitions.
    pub cost: u64,
}

impl Piece {
    pub fn empty(at: usize) -> Piece {
        Piece { start: at as u32, end: at as u32, cost: 0 }
    }
}

/// Pieces in descending order of their starts.
pub type Layer = Vec<Piece>;

pub fn piece_at(layer: &Layer, start: usize) -> Option<Piece> {
    layer.binary_search_by(|piece| (start as u32).cmp(&piece.start)).ok().map(|found| layer[found])
}

/// Every place from `from` on where the pattern matches, with the end of its match there.
pub fn all_matches(tree: &Tree, text: &[u8], from: usize) -> Layer {
    let ends = (from..=text.len()).rev().filter(|&at| at == text.len() || tree.charset.is_boundary(text, at));
    let nfa = Nfa::new(&tree.root, Purpose::Reverse);
    Backwards::new(tree, &mut Closure::default(), text).run(&nfa, from, ends.map(Piece::empty), Role::Part)
}

/// What is being run.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Part,
    /// One round of a repetition, which is empty only if nothing else is as good.
    Round,
    /// Any number of those: each place where one starts is also a place where one may end.
    Rounds,
}

#[derive(Clone, Copy)]
struct Thread {
    state: StateId,
    end: u32,
    cost: u64,
    /// The share of the cost that lies past the end.
    rest: u64,
}

pub struct Backwards<'a> {
    tree: &'a Tree,
    closure: &'a mut Closure,
    text: &'a [u8],
    has_costs: bool,
    /// The best comes first, so the first to reach a state is the one to keep.
    threads: Vec<Thread>,
    moved: Vec<Thread>,
}

impl<'a> Backwards<'a> {
    pub fn new(tree: &'a Tree, closure: &'a mut Closure, text: &'a [u8]) -> Backwards<'a> {
        Backwards { tree, closure, text, has_costs: tree.root.has_shortest(), threads: Vec::new(), moved: Vec::new() }
    }

    /// Runs a reversed NFA down to `floor`, from each place where a piece of `next` starts.
    pub fn run(&mut self, nfa: &Nfa, floor: usize, next: impl Iterator<Item = Piece>, role: Role) -> Layer {
        let mut next = next.peekable();
        let mut layer = Layer::new();
        let mut at = 0;
        while let Some(here) = if self.threads.is_empty() { next.peek().map(|piece| piece.start) } else { Some(at) } {
            if here.is_multiple_of(256) && should_give_up() {
                self.threads.clear();
                return Layer::new();
            }
            let nonempty = self.advance(nfa, floor, here);
            let following = next.next_if(|piece| piece.start == here).into_iter();
            let rest = following.chain(nonempty.filter(|_| role == Role::Rounds)).map(|piece| piece.cost).min();
            let any = rest.and_then(|rest| self.start_thread(nfa, floor, here, rest));
            let is_as_good = |piece: &Piece| role != Role::Part && any.is_some_and(|any| piece.cost <= any.cost);
            layer.extend(nonempty.filter(is_as_good).or(any).or(nonempty));
            std::mem::swap(&mut self.threads, &mut self.moved);
            if here as usize > floor {
                at = here - self.tree.charset.last(&self.text[floor..here as usize]).1 as u32;
            }
        }
        layer
    }

    /// Adds a thread that ends here. Without costs it is the worst, and the others need not be run again.
    fn start_thread(&mut self, nfa: &Nfa, floor: usize, here: u32, rest: u64) -> Option<Piece> {
        let thread = Thread { state: nfa.start, end: here, cost: rest, rest };
        if !self.has_costs {
            return self.follow(nfa, floor, here, thread);
        }
        self.threads.push(thread);
        self.advance(nfa, floor, here)
    }

    /// Moves all threads over one character. Returns the best piece that starts here.
    fn advance(&mut self, nfa: &Nfa, floor: usize, here: u32) -> Option<Piece> {
        if self.has_costs {
            self.threads.sort_by_key(|thread| (thread.cost, Reverse(thread.rest), Reverse(thread.end)));
        }
        self.moved.clear();
        self.closure.begin(nfa);
        (0..self.threads.len()).fold(None, |best, index| best.or(self.follow(nfa, floor, here, self.threads[index])))
    }

    #[inline]
    fn follow(&mut self, nfa: &Nfa, floor: usize, here: u32, thread: Thread) -> Option<Piece> {
        let (tree, text, at) = (self.tree, self.text, here as usize);
        let previous = (at > floor).then(|| tree.charset.last(&text[floor..at]).0);
        let sides = (Side::after(text, at, tree.charset), Side::before(text, at, tree.charset));
        let matched = self.closure.follow(nfa, thread.state, sides, |from, atom, state| {
            if previous.is_some_and(|char| atom.is_none_or(|atom| tree.matches(atom, char))) {
                self.moved.push(Thread { state, cost: thread.cost + u64::from(nfa.cost(from)), ..thread });
            }
        });
        matched.then_some(Piece { start: here, end: thread.end, cost: thread.cost })
    }
}
