//! The ways in which other threads steer a run: chunks that are no longer wanted, keys that are theirs, and interrupts.

use crate::bytecode::Slot;
use crate::jit::abi::Context;
use crate::jit::emitter::Ir;
use crate::jit::intrinsics;
use crate::jit::operands::Operands;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I64};
use cranelift_codegen::ir::{Block, InstBuilder, MemFlagsData, TrapCode};
use std::mem::offset_of;

/// Calls an intrinsic that may end the run, unless a condition holds.
fn call_unless(condition: Ir, intrinsic: *const (), operands: &mut Operands) {
    let detour = operands.out.detour(&[]);
    operands.out.require(condition, &detour);
    operands.out.turn_off(&detour, &[]);
    operands.call(intrinsic, 0..0, &[]);
    operands.out.rejoin(detour, &[]);
}

pub fn checkpoint(operands: &mut Operands) {
    let out = &mut operands.out;
    let place = out.load_own(offset_of!(Context, unwanted));
    let unwanted = out.ins().atomic_load(I64, MemFlagsData::trusted(), place);
    let chunk = out.load_own(offset_of!(Context, chunk));
    let is_wanted = out.ins().icmp(IntCC::UnsignedLessThan, chunk, unwanted);
    call_unless(is_wanted, intrinsics::hand_back as _, operands);
}

/// Ends a run that has been interrupted.
pub fn poll(operands: &mut Operands) {
    let out = &mut operands.out;
    let place = out.load_own(offset_of!(Context, interrupt));
    let flag = out.ins().atomic_load(I8, MemFlagsData::trusted(), place);
    let is_clear = out.is(flag, IntCC::Equal, 0);
    call_unless(is_clear, intrinsics::check_interrupt as _, operands);
}

pub fn hand_back(operands: &mut Operands) {
    operands.call(intrinsics::hand_back as _, 0..0, &[]);
    operands.out.ins().trap(TrapCode::unwrap_user(1));
}

/// The address of the top operand, with all operands in their homes.
fn claimed_key(operands: &mut Operands) -> Ir {
    operands.store_all(operands.all());
    operands.out.address(operands.home(operands.top(1).start))
}

pub fn claim_or_stop(operands: &mut Operands) {
    let key = claimed_key(operands);
    operands.call(intrinsics::claim_or_stop as _, 0..0, &[key]);
}

/// For another thread's key, goes on at `next_record`, which expects some slots in registers.
pub fn claim(next_record: Block, expected: &[Slot], operands: &mut Operands) {
    let key = claimed_key(operands);
    let result = operands.call(intrinsics::claim as _, 0..0, &[key]);
    let is_own = operands.flag(result);
    let all = operands.all();
    let first = operands.home(all.start);
    operands.out.unless(is_own, |out| {
        let arguments = [out.address(first), out.integer(all.len() as i64)];
        out.call(intrinsics::release as _, &arguments);
        out.provide(expected);
        out.ins().jump(next_record, &[]);
    });
}
