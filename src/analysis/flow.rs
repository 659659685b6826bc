//! A routine's flow graph, with the operands that each instruction has and the variables that it uses.

use super::effects::{Effects, Operand, Use};
use super::graph::{Graph, Problem};
use crate::bytecode::{Access, Draft, Op, Slot};
use std::ops::Range;

/// The longest expression that `Flow::expression_before` looks for, which keeps pattern matching linear.
const LONGEST_EXPRESSION: usize = 200;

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
    graph: Graph,
    /// For each instruction, the first and the last address that jump to it.
    sources: Vec<Option<(usize, usize)>>,
    /// For each instruction that can be reached, the depth of the stack before it.
    depths: Vec<Option<usize>>,
    /// The roots of all operands, and where each instruction's start.
    roots: Vec<Option<Root>>,
    first_root: Vec<usize>,
}

impl<'d> Flow<'d> {
    pub fn new(draft: &'d Draft) -> Flow<'d> {
        let ops = &draft.ops[..];
        let mut sources = vec![None; ops.len()];
        for (at, target) in ops.iter().enumerate().filter_map(|(at, op)| Some((at, op.target()?))) {
            sources[target.index()].get_or_insert((at, at)).1 = at;
        }
        let graph = Graph::of(ops, 0);
        let depths = graph.depths(ops);
        let first_root = Vec::with_capacity(ops.len() + 1);
        let mut flow = Flow { ops, graph, sources, depths, roots: Vec::new(), first_root };
        flow.find_roots();
        flow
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

    /// See [`Graph::solve`].
    pub fn solve<P: Problem>(&self, problem: &P, entry: P::Facts, visit: impl FnMut(usize, &P::Facts)) {
        self.graph.solve(problem, entry, visit);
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
