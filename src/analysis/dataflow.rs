//! A worklist solver for forward dataflow problems over a [`Cfg`].
//!
//! A [`DataflowProblem`] supplies the lattice and the transfer functions, and [`solve`] finds the fixed point. The
//! solver stores facts only at the start of each block, and recomputes those within a block when it reports them.

use super::cfg::Cfg;
use crate::bytecode::Op;
use std::collections::BTreeSet;

pub trait DataflowProblem {
    /// An element of the lattice: what is known at one point of the code.
    type Facts: Clone + PartialEq;

    /// The facts that hold where two paths join.
    fn meet(&self, a: &Self::Facts, b: &Self::Facts) -> Self::Facts;

    /// The transfer function of the instruction at `at`.
    fn transfer(&self, at: usize, facts: &mut Self::Facts);

    /// A further transfer function, which applies only on the edge along which the instruction at `at` jumps.
    fn transfer_jump(&self, _at: usize, _facts: &mut Self::Facts) {}
}

/// Finds the facts that hold on every path from the entry. Then calls `visit` for each reachable instruction, in order,
/// with the facts that hold before it.
pub fn solve<P: DataflowProblem>(cfg: &Cfg, problem: &P, entry: P::Facts, mut visit: impl FnMut(usize, &P::Facts)) {
    // `None` for a block that has not been reached.
    let mut facts_at_start: Vec<Option<P::Facts>> = vec![None; cfg.blocks().len()];
    facts_at_start[0] = Some(entry);
    // Taking the earliest block first makes a loop converge before the code that follows it is visited.
    let mut worklist = BTreeSet::from([0]);
    while let Some(block) = worklist.pop_first() {
        let Some(facts) = facts_at_start[block].clone() else { continue };
        for (successor, incoming) in outgoing_facts(cfg, problem, block, facts).into_iter().flatten() {
            let merged = match &facts_at_start[successor] {
                Some(known) => problem.meet(known, &incoming),
                None => incoming,
            };
            if facts_at_start[successor].as_ref() != Some(&merged) {
                facts_at_start[successor] = Some(merged);
                worklist.insert(successor);
            }
        }
    }
    for (block, facts) in cfg.blocks().iter().zip(facts_at_start) {
        let Some(mut facts) = facts else { continue };
        for at in block.clone() {
            visit(at, &facts);
            problem.transfer(at, &mut facts);
        }
    }
}

/// Carries `facts` through `block`, and returns each successor with the facts on the edge to it.
fn outgoing_facts<P: DataflowProblem>(
    cfg: &Cfg,
    problem: &P,
    block: usize,
    mut facts: P::Facts,
) -> [Option<(usize, P::Facts)>; 2] {
    let instructions = &cfg.blocks()[block];
    for at in instructions.clone() {
        problem.transfer(at, &mut facts);
    }
    let mut jump_edge = None;
    if let Some(successor) = cfg.jump_successor(block) {
        let mut facts = facts.clone();
        problem.transfer_jump(instructions.end - 1, &mut facts);
        jump_edge = Some((successor, facts));
    }
    let fall_through_edge = cfg.falls_through(block).then_some((block + 1, facts));
    [jump_edge, fall_through_edge]
}

/// The depth of the operand stack before each instruction of a routine. `None` for an unreachable instruction.
pub fn stack_depths(cfg: &Cfg, ops: &[Op]) -> Vec<Option<usize>> {
    let mut depths = vec![None; ops.len()];
    solve(cfg, &StackDepth(ops), 0, |at, &depth| depths[at] = Some(depth));
    depths
}

struct StackDepth<'a>(&'a [Op]);

impl DataflowProblem for StackDepth<'_> {
    type Facts = usize;

    /// Paths that join have the same depth, or else the verifier rejects the routine.
    fn meet(&self, a: &usize, _: &usize) -> usize {
        *a
    }

    fn transfer(&self, at: usize, depth: &mut usize) {
        let (pops, pushes) = self.0[at].stack_effect();
        *depth = *depth + pushes - pops;
    }
}
