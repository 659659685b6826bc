//! Lowers assignments to variables.
//!
//! The fast path overwrites the variable in place, which is right if neither the old nor the new value has a reference
//! count. Where the type analysis has proved both to be numbers, there is no guard and the tag is not stored.

use super::numbers::{Term, arithmetic};
use crate::bytecode::{AssignOp, AssignResult, Slot};
use crate::jit::intrinsics;
use crate::jit::operands::{Operand, OperandStack};
use crate::jit::signature::{Mut, OperandAt, Raw, bind};
use crate::syntax::Operator;
use crate::value::tag;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;

/// `variable = value`, with no result.
pub fn assign(name: Slot, operands: &mut OperandStack) {
    let position = operands.top(1).start;
    let slot = operands.step.resolve(name);
    let location = operands.out.location(slot);
    let was_number = operands.numbers.contains(slot);
    let number = if operands.is_number(position) { Some(operands.raw_number(position)) } else { None };
    operands.out.invalidate(slot);
    if was_number && let Some(number) = number {
        operands.out.store(number, location);
    } else {
        let slow_path = operands.out.begin_fast_path(&[]);
        if !was_number {
            let old = operands.out.load(I64, location.high());
            operands.out.guard_that(old, IntCC::SignedGreaterThanOrEqual, 0, &slow_path);
        }
        if let Some(number) = number {
            operands.out.store_number(number, location);
        } else {
            let value = operands.pair(position);
            operands.guard_copyable(position, value.high, &slow_path);
            operands.out.store_pair(value, location);
        }
        operands.out.begin_slow_path(&slow_path, &[]);
        operands.call(bind!(intrinsics::assign, OperandAt(position), Raw(location), name));
        operands.out.rejoin(slow_path, &[]);
    }
    if let Some(number) = number {
        operands.out.cache(slot, number);
    }
    operands.truncate(position);
}

/// The operator and the right-hand side of `+=`, `++` and the like. `first` is the position of the first operand.
pub fn update_of(change: AssignOp, first: usize, operands: &mut OperandStack) -> (Operator, Term) {
    match change {
        AssignOp::Update(operator) => (operator, Term::at(first, operands)),
        AssignOp::Step(by) => (Operator::Add, Term::constant(by.into(), &mut operands.out)),
        AssignOp::Assign => unreachable!("an assignment has no operator"),
    }
}

/// `+=`, `++` and the like. The variable is first converted to a number in place, unless it is one.
pub fn update(name: Slot, change: AssignOp, result: AssignResult, operands: &mut OperandStack) {
    let first = operands.top(usize::from(matches!(change, AssignOp::Update(_)))).start;
    let (operator, term) = update_of(change, first, operands);
    let slot = operands.step.resolve(name);
    let location = operands.out.location(slot);
    if !operands.numbers.contains(slot) {
        operands.out.invalidate(slot);
        let slow_path = operands.out.begin_fast_path(&[]);
        let high = operands.out.load(I64, location.high());
        operands.out.guard_that(high, IntCC::Equal, tag::NUMBER, &slow_path);
        operands.out.begin_slow_path(&slow_path, &[]);
        operands.call(bind!(intrinsics::make_number, Mut(location), name));
        operands.out.rejoin(slow_path, &[]);
    }
    let old = operands.out.read_number(slot);
    let new = arithmetic(operator, old, term, operands);
    operands.out.store(new, location);
    operands.out.cache(slot, new);
    operands.truncate(first);
    if result != AssignResult::Nothing {
        operands.push(Operand::Number(if result == AssignResult::Old { old } else { new }));
    }
}
