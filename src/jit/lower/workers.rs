//! Lowers the points at which other threads affect a run: cancelled chunks, reductions, partitioned keys, and interrupts.

use crate::bytecode::{ReductionId, Slot};
use crate::jit::abi::JitContext;
use crate::jit::intrinsics;
use crate::jit::ir::{Ir, Location};
use crate::jit::operands::OperandStack;
use crate::jit::signature::{Call, Condition, Float, Ref, ValuesAt, bind};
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

/// Lowers an `Op::LogUpdate` of a number without a key. Most candidates for a minimum or a maximum need no call.
pub fn log_number(reduction: ReductionId, operands: &mut OperandStack) {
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

/// Spills all the operands, and refers to the key, which is the top one.
fn spilled_key(operands: &mut OperandStack) -> Ref {
    operands.spill_all();
    Ref(operands.spill_slot(operands.top(1).start))
}

/// Skips the record by unwinding, as `next` in a function does, if the key is in another worker's partition.
pub fn claim_or_stop(operands: &mut OperandStack) {
    let key = spilled_key(operands);
    operands.call(bind!(intrinsics::claim_or_stop, key));
}

/// Drops all the operands and jumps to `next_record` if the key is in another worker's partition. That block expects
/// the `live_in` slots in registers.
pub fn claim(next_record: Block, live_in: &[Slot], operands: &mut OperandStack) {
    let key = spilled_key(operands);
    let Condition(is_own) = operands.call(bind!(intrinsics::claim, key));
    let all = ValuesAt(operands.spill_slot(operands.all().start), operands.all().len());
    operands.out.unless(is_own, |out| {
        out.call(bind!(intrinsics::release, all));
        out.ensure_cached(live_in);
        out.ins().jump(next_record, &[]);
    });
}
