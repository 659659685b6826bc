//! The instructions that drop an operand or move others.

use crate::bytecode::RegexId;
use crate::jit::intrinsics;
use crate::jit::operands::{Operand, Operands};

pub fn pop(operands: &mut Operands) {
    let top = operands.top(1);
    operands.check(top.start);
    if let Operand::Pair(..) | Operand::Stored = operands.get(top.start) {
        operands.store_all(top.clone());
        operands.release(top.clone());
    }
    operands.cut(top.start);
}

pub fn swap(operands: &mut Operands) {
    let top = operands.top(2);
    top.clone().for_each(|position| operands.check(position));
    let lifted: Vec<Operand> = top.clone().rev().map(|position| operands.lifted(position)).collect();
    operands.cut(top.start);
    lifted.into_iter().for_each(|operand| operands.push(operand));
}

pub fn set_regex(site: RegexId, depth: usize, operands: &mut Operands) {
    let (pattern, rest) = (operands.top(depth + 1).start, operands.top(depth));
    if depth > 0 {
        (pattern..rest.end).for_each(|position| operands.check(position));
    }
    let more = [operands.out.integer(site.0.into()), operands.out.pointer(operands.step)];
    operands.call(intrinsics::set_regex as _, pattern..pattern + 1, &more);
    let lifted: Vec<Operand> = rest.map(|position| operands.lifted(position)).collect();
    operands.cut(pattern);
    lifted.into_iter().for_each(|operand| operands.push(operand));
}
