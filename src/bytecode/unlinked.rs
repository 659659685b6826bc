//! A routine before linking, which is the form that the analyses read and the compiler's passes rewrite.
//!
//! Each routine has its own vector of instructions, so a pass can insert and remove instructions without moving other
//! routines.

use super::op::Op;
use super::operand::Address;
use crate::syntax::{Position, Symbol};

/// What a routine was compiled from, which determines how it must end.
#[derive(Clone, Copy, PartialEq)]
pub enum RoutineRole {
    /// A user-defined function, which ends with `Return`.
    Function,
    /// All the rules of one phase, such as BEGIN, which end with `Halt`.
    Rules,
}

/// A routine whose jump targets are relative to its own first instruction.
#[derive(Clone)]
pub struct UnlinkedRoutine {
    pub name: String,
    pub parameters: Vec<Symbol>,
    pub role: RoutineRole,
    pub ops: Vec<Op>,
    /// The source position of each instruction.
    pub positions: Vec<Position>,
}

impl UnlinkedRoutine {
    /// For each instruction, whether a jump leads to it.
    pub fn jump_targets(&self) -> Vec<bool> {
        let mut is_target = vec![false; self.ops.len()];
        for target in self.ops.iter().filter_map(Op::target) {
            is_target[target.index()] = true;
        }
        is_target
    }

    /// Returns a copy in which `replace` has substituted any number of instructions for each original one.
    ///
    /// `replace` gets an instruction's address, the instruction, and the output so far. It may also pop earlier output,
    /// back to the latest jump target. The jumps that it emits use the old addresses, and are relocated afterwards.
    pub fn rewritten(&self, mut replace: impl FnMut(usize, Op, &mut Vec<Op>)) -> UnlinkedRoutine {
        let mut ops = Vec::with_capacity(self.ops.len());
        let mut positions = Vec::with_capacity(self.ops.len());
        let mut new_addresses = Vec::with_capacity(self.ops.len());
        for (at, &op) in self.ops.iter().enumerate() {
            let last = ops.last().copied();
            new_addresses.push(Address(ops.len() as u32));
            replace(at, op, &mut ops);
            // A superinstruction takes the source position of the last instruction that it replaces.
            let is_last_replaced = ops.len() <= positions.len() && ops.last().copied() != last;
            positions.truncate(ops.len() - usize::from(is_last_replaced));
            positions.resize(ops.len(), self.positions[at]);
        }
        for target in ops.iter_mut().filter_map(Op::target_mut) {
            *target = new_addresses[target.index()];
        }
        UnlinkedRoutine {
            name: self.name.clone(),
            parameters: self.parameters.clone(),
            role: self.role,
            ops,
            positions,
        }
    }
}
