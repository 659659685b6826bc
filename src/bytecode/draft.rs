//! A routine's instructions before they are laid out and verified. Analyses read drafts, and passes rewrite them.

use super::op::Op;
use super::operand::Address;
use crate::syntax::{Position, Symbol};

/// How a routine ends.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// With `Return`.
    Function,
    /// With `Halt`: the rules of a phase.
    Rules,
}

/// Its addresses count from its own first instruction.
#[derive(Clone)]
pub struct Draft {
    pub name: String,
    pub parameters: Vec<Symbol>,
    pub role: Role,
    pub ops: Vec<Op>,
    /// For each instruction, the source that it came from.
    pub positions: Vec<Position>,
}

impl Draft {
    /// For each instruction, whether a jump leads to it.
    pub fn jump_targets(&self) -> Vec<bool> {
        let mut is_target = vec![false; self.ops.len()];
        self.ops.iter().filter_map(Op::target).for_each(|target| is_target[target.index()] = true);
        is_target
    }

    /// A copy in which `replace` has put any number of instructions in the place of each. It may also take back
    /// earlier ones, as far as the last jump target. It gives jumps their old targets, which are then corrected.
    pub fn rewritten(&self, mut replace: impl FnMut(usize, Op, &mut Vec<Op>)) -> Draft {
        let mut ops = Vec::with_capacity(self.ops.len());
        let mut positions = Vec::with_capacity(self.ops.len());
        let mut moved = Vec::with_capacity(self.ops.len());
        for (at, &op) in self.ops.iter().enumerate() {
            let last = ops.last().copied();
            moved.push(Address(ops.len() as u32));
            replace(at, op, &mut ops);
            // An instruction that took the place of earlier ones stands where the latest of them did.
            let is_replaced = ops.len() <= positions.len() && ops.last().copied() != last;
            positions.truncate(ops.len() - usize::from(is_replaced));
            positions.resize(ops.len(), self.positions[at]);
        }
        ops.iter_mut().filter_map(Op::target_mut).for_each(|target| *target = moved[target.index()]);
        Draft { name: self.name.clone(), parameters: self.parameters.clone(), role: self.role, ops, positions }
    }
}
