//! Instructions as a graph of basic blocks, and the dataflow solver that walks it.

use crate::bytecode::Op;
use std::collections::BTreeSet;
use std::ops::Range;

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

/// Where control can go from an instruction.
#[derive(Clone, Copy)]
pub struct Exits {
    pub target: Option<usize>,
    pub falls_through: bool,
}

/// Control enters at the first instruction.
pub struct Graph {
    exits: Vec<Exits>,
    blocks: Vec<Range<usize>>,
    block_of: Vec<usize>,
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

impl Graph {
    pub fn new(exits: Vec<Exits>) -> Graph {
        let mut is_target = vec![false; exits.len()];
        exits.iter().filter_map(|exits| exits.target).for_each(|target| is_target[target] = true);
        let ends_block = |exits: Exits| exits.target.is_some() || !exits.falls_through;
        let mut blocks: Vec<Range<usize>> = Vec::new();
        let mut block_of = Vec::with_capacity(exits.len());
        for at in 0..exits.len() {
            match blocks.last_mut() {
                Some(block) if !is_target[at] && !ends_block(exits[at - 1]) => block.end += 1,
                _ => blocks.push(at..at + 1),
            }
            block_of.push(blocks.len() - 1);
        }
        Graph { exits, blocks, block_of }
    }

    /// The graph of a routine whose first instruction has the address `start`.
    pub fn of(ops: &[Op], start: usize) -> Graph {
        let exits = |op: &Op| Exits {
            target: op.target().map(|target| target.index() - start),
            falls_through: op.falls_through(),
        };
        Graph::new(ops.iter().map(exits).collect())
    }

    /// For each of the routine's instructions that can be reached, the depth of the stack before it.
    pub fn depths(&self, ops: &[Op]) -> Vec<Option<usize>> {
        let mut depths = vec![None; ops.len()];
        self.solve(&Depths(ops), 0, |at, &depth| depths[at] = Some(depth));
        depths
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
        let jumped = self.exits[last].target.map(|target| {
            let mut facts = facts.clone();
            problem.jump(last, &mut facts);
            (self.block_of[target], facts)
        });
        [jumped, self.exits[last].falls_through.then_some((block + 1, facts))]
    }
}
