//! Lowers the points at which other threads affect a run: cancelled chunks, reductions, partitioned keys, and
//! interrupts.

use crate::bytecode::{Contribution, ReductionId, Slot};
use crate::jit::abi::JitContext;
use crate::jit::intrinsics;
use crate::jit::ir::{Ir, Location};
use crate::jit::operands::{Operand, OperandStack};
use crate::jit::signature::{Call, Float, OperandAt, ValuesAt, bind};
use crate::runtime::IgnoredRange;
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I8, I64};
use cranelift_codegen::ir::{Block, InstBuilder, MemFlagsData, TrapCode};

/// Makes a call on a slow path, which is taken if the condition is false.
fn call_unless(condition: Ir, call: Call<()>, operands: &mut OperandStack) {
    let slow_path = operands.out.begin_fast_path(&[]);
    operands.out.guard(condition, &slow_path);
    operands.out.begin_slow_path(&slow_path, &[]);
    operands.call(call);
    operands.out.rejoin(slow_path, &[]);
}

/// Lowers `Op::CheckCancelled`: the worker bails out once `chunk >= first_cancelled`.
pub fn check_cancelled(operands: &mut OperandStack) {
    let out = &mut operands.out;
    let address = out.load_context(JitContext::FIRST_CANCELLED);
    let first_cancelled = out.ins().atomic_load(I64, MemFlagsData::trusted(), address);
    let chunk = out.load_context(JitContext::CHUNK);
    let is_wanted = out.ins().icmp(IntCC::UnsignedLessThan, chunk, first_cancelled);
    call_unless(is_wanted, bind!(intrinsics::bail_out), operands);
}

/// Lowers an `Op::LogUpdate` that has at most one key.
pub fn log_update(reduction: ReductionId, contribution: Contribution, has_key: bool, operands: &mut OperandStack) {
    if has_key {
        let key = operands.top(1).start;
        operands.call(bind!(intrinsics::log_key, OperandAt(key), reduction));
        operands.truncate(key);
    }
    let number = match contribution {
        Contribution::Value if !operands.is_number(operands.top(1).start) => {
            let value = operands.top(1).start;
            operands.call(bind!(intrinsics::log_value, OperandAt(value), reduction));
            return operands.truncate(value);
        }
        Contribution::Value if !has_key => return log_candidate(reduction, operands),
        Contribution::Value => operands.pop_number(),
        Contribution::NegatedValue => {
            let number = operands.pop_number();
            operands.out.ins().fneg(number)
        }
        Contribution::Step(by) => operands.out.ins().f64const(f64::from(by)),
        Contribution::Nothing => operands.out.ins().f64const(0.0),
    };
    operands.call(bind!(intrinsics::log_number, Float(number), reduction));
}

/// Logs a number without a key. Most candidates for a scalar minimum or maximum need no call.
fn log_candidate(reduction: ReductionId, operands: &mut OperandStack) {
    let number = operands.pop_number();
    let out = &mut operands.out;
    let (ranges, offset) =
        (out.load_context(JitContext::IGNORED_RANGES), reduction.index() * size_of::<IgnoredRange>());
    let least = out.load(F64, Location::new(ranges, offset));
    let greatest = out.load(F64, Location::new(ranges, offset + size_of::<f64>()));
    let is_above = out.ins().fcmp(FloatCC::GreaterThanOrEqual, number, least);
    let is_below = out.ins().fcmp(FloatCC::GreaterThanOrEqual, greatest, number);
    let slow_path = out.begin_fast_path(&[]);
    out.guard(is_above, &slow_path);
    out.guard(is_below, &slow_path);
    out.begin_slow_path(&slow_path, &[]);
    operands.call(bind!(intrinsics::log_number, Float(number), reduction));
    operands.out.rejoin(slow_path, &[]);
}

/// Ends the run if its interrupt flag is set. Only a run that has such a flag may use this.
pub fn poll_interrupt(operands: &mut OperandStack) {
    let out = &mut operands.out;
    let address = out.load_context(JitContext::INTERRUPT);
    let flag = out.ins().atomic_load(I8, MemFlagsData::trusted(), address);
    let is_clear = out.is(flag, IntCC::Equal, 0);
    call_unless(is_clear, bind!(intrinsics::check_interrupt), operands);
}

pub fn bail_out(operands: &mut OperandStack) {
    operands.call(bind!(intrinsics::bail_out));
    // The call always fails, so the trap is never reached. It only terminates the block.
    operands.out.ins().trap(TrapCode::unwrap_user(1));
}

/// Replaces the key by its group number. Returns whether this worker goes on with the record.
fn claim_key(operands: &mut OperandStack) -> Ir {
    let key = operands.top(1).start;
    let Float(group) = operands.call(bind!(intrinsics::claim, OperandAt(key)));
    operands.replace(key, Operand::Number(group));
    let zero = operands.out.ins().f64const(0.0);
    operands.out.ins().fcmp(FloatCC::GreaterThanOrEqual, group, zero)
}

/// Abandons a routed record by unwinding, as `next` in a function does.
pub fn claim_or_stop(operands: &mut OperandStack) {
    let is_own = claim_key(operands);
    call_unless(is_own, bind!(intrinsics::stop_record), operands);
}

/// Abandons a routed record by dropping all the operands and jumping to `next_record`. That block expects the `live_in`
/// slots in registers.
pub fn claim(next_record: Block, live_in: &[Slot], operands: &mut OperandStack) {
    let below = operands.all().start..operands.top(1).start;
    operands.spill(below.clone());
    let is_own = claim_key(operands);
    let values = ValuesAt(operands.spill_slot(below.start), below.len());
    operands.out.unless(is_own, |out| {
        if !below.is_empty() {
            out.call(bind!(intrinsics::release, values));
        }
        out.ensure_cached(live_in);
        out.ins().jump(next_record, &[]);
    });
}
