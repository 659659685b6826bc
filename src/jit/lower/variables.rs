//! Assignments to variables.

use super::numbers::{Term, arithmetic};
use crate::bytecode::{Change, Slot, Yield};
use crate::jit::emitter::Ir;
use crate::jit::intrinsics;
use crate::jit::operands::{Operand, Operands};
use crate::syntax::Operator;
use crate::value::tag;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;

/// What an intrinsic needs to assign a variable: its address, and its name for an error.
pub fn target(name: Slot, operands: &mut Operands) -> [Ir; 2] {
    let location = operands.out.location(operands.step.resolve(name));
    [operands.out.address(location), operands.out.integer(name.bits() as i64)]
}

pub fn assign(name: Slot, operands: &mut Operands) {
    let position = operands.top(1).start;
    let slot = operands.step.resolve(name);
    let location = operands.out.location(slot);
    let was_number = operands.numbers.contains(slot);
    let number = operands.is_number(position).then(|| operands.raw_number(position));
    operands.out.forget(slot);
    if let Some(number) = number.filter(|_| was_number) {
        operands.out.store(number, location);
    } else {
        let detour = operands.out.detour(&[]);
        if !was_number {
            let old = operands.out.load(I64, location.high());
            operands.out.require_that(old, IntCC::SignedGreaterThanOrEqual, 0, &detour);
        }
        if let Some(number) = number {
            operands.out.store_number(number, location);
        } else {
            let value = operands.pair(position);
            operands.require_plain(position, value.high, &detour);
            operands.out.store_pair(value, location);
        }
        operands.out.turn_off(&detour, &[]);
        let target = target(name, operands);
        operands.call(intrinsics::assign as _, position..position + 1, &target);
        operands.out.rejoin(detour, &[]);
    }
    number.inspect(|&number| operands.out.remember(slot, number));
    operands.cut(position);
}

/// The operator and the right-hand side of a change that is not a plain assignment. `first` is its first operand.
pub fn update_of(change: Change, first: usize, operands: &mut Operands) -> (Operator, Term) {
    match change {
        Change::Update(operator) => (operator, Term::at(first, operands)),
        Change::Step(by) => (Operator::Add, Term::constant(by.into(), &mut operands.out)),
        Change::Assign => unreachable!("an assignment has no operator"),
    }
}

/// `+=`, `++` and the like.
pub fn update(name: Slot, change: Change, result: Yield, operands: &mut Operands) {
    let first = operands.top(usize::from(matches!(change, Change::Update(_)))).start;
    let (operator, term) = update_of(change, first, operands);
    let slot = operands.step.resolve(name);
    let location = operands.out.location(slot);
    if !operands.numbers.contains(slot) {
        operands.out.forget(slot);
        let detour = operands.out.detour(&[]);
        let high = operands.out.load(I64, location.high());
        operands.out.require_that(high, IntCC::Equal, tag::NUMBER, &detour);
        operands.out.turn_off(&detour, &[]);
        let target = target(name, operands);
        operands.call(intrinsics::make_number as _, 0..0, &target);
        operands.out.rejoin(detour, &[]);
    }
    let old = operands.out.read(slot);
    let new = arithmetic(operator, old, term, operands);
    operands.out.store(new, location);
    operands.out.remember(slot, new);
    operands.cut(first);
    if result != Yield::Nothing {
        operands.push(Operand::Number(if result == Yield::Old { old } else { new }));
    }
}
