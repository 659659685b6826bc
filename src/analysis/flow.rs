//! A routine as a graph of basic blocks, and the dataflow solver that walks it.

use super::effects::{Effects, Operand, Use};
use crate::bytecode::{Access, Draft, Op, Slot};
use std::collections::BTreeSet;
use std::ops::Range;

/// The longest expression that `Flow::expression_before` looks for, which keeps pattern matching linear.
const LONGEST_EXPRESSION: usize = 200;

/// A forward dataflow problem.
pub trait Problem {
    type Facts: Clone + PartialEq;

    /// What holds where two paths join.
    fn meet(&self, a: &Self::Facts, b: &Self::Facts) -> Self::Facts;

    /// Updates the facts for one instruction.
    fn step(&self, at: usize, facts: &mut Self::Facts);

    /// Updates them further for the path on which that instruction jumps.
    fn jump(&self, _at: usize, _facts: &mut Self::Facts) {}
}

/// The variable that an array operand is, or is a part of.
#[derive(Clone, Copy, PartialEq)]
pub enum Root {
    Whole(Slot),
    Part(Slot),
}

/// One use of a variable by an instruction.
#[derive(Clone, Copy)]
pub struct Touch {
    pub slot: Slot,
    pub how: Use,
    /// Whether it is used through an operand, and so as an array.
    pub is_array: bool,
}

pub struct Flow<'d> {
    pub ops: &'d [Op],
    blocks: Vec<Range<usize>>,
    block_of: Vec<usize>,
    /// For each instruction, the first and the last address that jump to it.
    sources: Vec<Option<(usize, usize)>>,
    /// For each instruction that can be reached, the depth of the stack before it.
    depths: Vec<Option<usize>>,
    /// The roots of all operands, and where each instruction's start.
    roots: Vec<Option<Root>>,
    first_root: Vec<usize>,
}

struct Depths<'d>(&'d [Op]);

impl Problem for Depths<'_> {
    type Facts = usize;

    fn meet(&self, a: &usize, _: &usize) -> usize {
        *a
    }

    fn step(&self, at: usize, depth: &mut usize) {
        let (pops, pushes) = self.0[at].stack_effect();
        *depth = *depth + pushes - pops;
    }
}

impl<'d> Flow<'d> {
    pub fn new(draft: &'d Draft) -> Flow<'d> {
        let ops = &draft.ops[..];
        let mut flow = Flow {
            ops,
            blocks: Vec::new(),
            block_of: Vec::with_capacity(ops.len()),
            sources: vec![None; ops.len()],
            depths: Vec::new(),
            roots: Vec::new(),
            first_root: Vec::with_capacity(ops.len() + 1),
        };
        flow.find_blocks();
        let mut depths = vec![None; ops.len()];
        flow.solve(&Depths(ops), 0, |at, &depth| depths[at] = Some(depth));
        flow.depths = depths;
        flow.find_roots();
        flow
    }

    fn find_blocks(&mut self) {
        for (at, target) in self.ops.iter().enumerate().filter_map(|(at, op)| Some((at, op.target()?))) {
            self.sources[target.index()].get_or_insert((at, at)).1 = at;
        }
        let ends_block = |op: &Op| op.target().is_some() || !op.falls_through();
        for at in 0..self.ops.len() {
            match self.blocks.last_mut() {
                Some(block) if self.sources[at].is_none() && !ends_block(&self.ops[at - 1]) => block.end += 1,
                _ => self.blocks.push(at..at + 1),
            }
            self.block_of.push(self.blocks.len() - 1);
        }
    }

    /// Follows arrays through the stack. Paths that join never bring different ones, so one pass in order will do.
    fn find_roots(&mut self) {
        let mut stack: Vec<Option<Root>> = Vec::new();
        for (&op, depth) in self.ops.iter().zip(&self.depths) {
            self.first_root.push(self.roots.len());
            let Some(depth) = *depth else { continue };
            stack.resize(depth, None);
            let (pops, pushes) = op.stack_effect();
            let first = depth - pops;
            self.roots.extend_from_slice(&stack[first..]);
            let result = match op {
                Op::Swap | Op::SetRegex { .. } => {
                    stack[first..].rotate_left(1);
                    continue;
                }
                Op::Fetch(slot, _) => Some(Root::Whole(slot)),
                Op::Element(Access::Array | Access::Any | Access::Shared) => {
                    stack[depth - 1].map(|root| Root::Part(root.slot()))
                }
                _ => None,
            };
            stack.truncate(first);
            stack.resize(first + pushes, result);
        }
        self.first_root.push(self.roots.len());
    }

    /// Finds the facts that hold on every path from the entry. Then shows `visit` those before each instruction that
    /// can be reached, in order.
    pub fn solve<P: Problem>(&self, problem: &P, entry: P::Facts, mut visit: impl FnMut(usize, &P::Facts)) {
        let mut known: Vec<Option<P::Facts>> = vec![None; self.blocks.len()];
        known[0] = Some(entry);
        // Taking the earliest block first settles a loop before the code that follows it.
        let mut pending = BTreeSet::from([0]);
        while let Some(block) = pending.pop_first() {
            let Some(facts) = known[block].clone() else { continue };
            for (next, arriving) in self.leave(problem, block, facts).into_iter().flatten() {
                let met = known[next].as_ref().map(|facts| problem.meet(facts, &arriving)).unwrap_or(arriving);
                if known[next].as_ref() != Some(&met) {
                    known[next] = Some(met);
                    pending.insert(next);
                }
            }
        }
        for (block, facts) in self.blocks.iter().zip(known) {
            let Some(mut facts) = facts else { continue };
            for at in block.clone() {
                visit(at, &facts);
                problem.step(at, &mut facts);
            }
        }
    }

    /// The blocks that can follow one, each with the facts on the way there.
    fn leave<P: Problem>(&self, problem: &P, block: usize, mut facts: P::Facts) -> [Option<(usize, P::Facts)>; 2] {
        self.blocks[block].clone().for_each(|at| problem.step(at, &mut facts));
        let last = self.blocks[block].end - 1;
        let jumped = self.ops[last].target().map(|target| {
            let mut facts = facts.clone();
            problem.jump(last, &mut facts);
            (self.block_of[target.index()], facts)
        });
        [jumped, self.ops[last].falls_through().then_some((block + 1, facts))]
    }

    /// The instructions that can be reached, in order.
    pub fn reachable(&self) -> impl DoubleEndedIterator<Item = (usize, Op)> {
        self.ops.iter().copied().enumerate().filter(|&(at, _)| self.depths[at].is_some())
    }

    /// For each operand of an instruction, the variable that it was fetched from if it may be an array.
    pub fn roots(&self, at: usize) -> &[Option<Root>] {
        &self.roots[self.first_root[at]..self.first_root[at + 1]]
    }

    /// The uses of variables by an instruction itself, apart from a call's and those that come with a jump.
    pub fn touches(&self, at: usize) -> impl Iterator<Item = Touch> {
        let effects = Effects::of(self.ops[at]);
        let roots = self.roots(at);
        let arrays = effects.arrays.iter().filter_map(move |&(operand, how)| {
            let root = if let Operand::At(index) = operand { roots.get(index) } else { roots.last() };
            Some((*root?)?.touch(how))
        });
        let specials = effects.overwrites.iter().map(|special| (special.slot(), Use::Overwrite));
        let scalars = effects.variable.into_iter().chain(specials);
        scalars.map(|(slot, how)| Touch { slot, how, is_array: false }).chain(arrays)
    }

    /// Whether a jump from outside `range` lands past its first instruction.
    pub fn is_entered_midway(&self, range: Range<usize>) -> bool {
        let mut sources = self.sources[range.clone()].iter().skip(1).flatten();
        sources.any(|&(first, last)| first < range.start || last >= range.end)
    }

    /// The instructions, up to `end`, that work out the value on top of the stack there.
    pub fn expression_before(&self, end: usize) -> Option<Range<usize>> {
        let below = self.depths[end]?.checked_sub(1)?;
        // It starts no later than any jump into it.
        let mut latest_start = end;
        for start in (end.saturating_sub(LONGEST_EXPRESSION)..end).rev() {
            latest_start = self.sources[start + 1].map_or(latest_start, |(first, _)| latest_start.min(first));
            if start <= latest_start && self.depths[start] == Some(below) {
                return Some(start..end);
            }
        }
        None
    }
}

impl Root {
    pub fn slot(self) -> Slot {
        let (Root::Whole(slot) | Root::Part(slot)) = self;
        slot
    }

    pub fn touch(self, how: Use) -> Touch {
        let how = if how == Use::Overwrite && matches!(self, Root::Part(_)) { Use::Change } else { how };
        Touch { slot: self.slot(), how, is_array: true }
    }
}
