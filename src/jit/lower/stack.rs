//! Lowers the instructions that drop or reorder operands.
//!
//! Deferred type checks are reported in stack order, so a lazy variable is checked before it is moved or dropped.

use crate::bytecode::RegexId;
use crate::jit::intrinsics;
use crate::jit::operands::{Operand, OperandStack};
use crate::jit::signature::{OperandAt, bind};

pub fn pop(operands: &mut OperandStack) {
    let top = operands.top(1);
    operands.check_type(top.start);
    if let Operand::Pair(..) | Operand::Spilled = operands.get(top.start) {
        operands.spill(top.clone());
        operands.release(top.clone());
    }
    operands.truncate(top.start);
}

pub fn swap(operands: &mut OperandStack) {
    let top = operands.top(2);
    for position in top.clone() {
        operands.check_type(position);
    }
    rearrange(top.start, top.rev(), operands);
}

/// Sets a dynamic regex from the pattern that lies beneath `depth` other operands, and removes the pattern.
pub fn set_regex(site: RegexId, depth: usize, operands: &mut OperandStack) {
    let (pattern, rest) = (operands.top(depth + 1).start, operands.top(depth));
    if depth > 0 {
        for position in pattern..rest.end {
            operands.check_type(position);
        }
    }
    operands.call(bind!(intrinsics::set_regex, OperandAt(pattern), site, operands.step));
    rearrange(pattern, rest, operands);
}

/// Replaces the operands at `first` and above by those that are now at `positions`, in that order.
fn rearrange(first: usize, positions: impl Iterator<Item = usize>, operands: &mut OperandStack) {
    let mut moved = Vec::new();
    for position in positions {
        moved.push(operands.unspilled(position));
    }
    operands.truncate(first);
    for operand in moved {
        operands.push(operand);
    }
}
