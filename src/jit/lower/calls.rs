//! The start and the end of functions, and calls.

use crate::bytecode::{FunctionId, Slot};
use crate::jit::abi::{Callee, Context, Entry};
use crate::jit::emitter::{Emitter, Ir, Location};
use crate::jit::intrinsics;
use crate::jit::operands::{Guess, Operand, Operands};
use crate::value::{Value, tag};
use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use std::mem::offset_of;

/// Leaves the call to the interpreter, unless the locals that are `assumed` to be numbers are, and both the VM's stack
/// and the machine's have room.
pub fn begin_function(room: usize, assumed: &[Slot], callee: Ir, out: &mut Emitter) {
    let refusal = out.cold_block();
    for &slot in assumed {
        let high = out.load(I64, out.location(slot).high());
        let is_number = out.is(high, IntCC::Equal, tag::NUMBER);
        out.leave_unless(is_number, refusal);
    }
    let end = out.address(Location::new(out.frame, room * size_of::<Value>()));
    let limit = out.load_own(offset_of!(Context, limit));
    let fits = out.ins().icmp(IntCC::UnsignedLessThanOrEqual, end, limit);
    out.leave_unless(fits, refusal);
    let pointer = out.ins().get_stack_pointer(I64);
    let floor = out.load_own(offset_of!(Context, floor));
    let is_shallow = out.ins().icmp(IntCC::UnsignedGreaterThan, pointer, floor);
    out.unless(is_shallow, |out| {
        out.ins().jump(refusal, &[]);
        out.builder.switch_to_block(refusal);
        let result = out.call(intrinsics::interpret as _, &[out.frame, callee]);
        out.ins().return_(&[result.low, result.high]);
    });
}

pub fn call(function: FunctionId, count: usize, locals: usize, operands: &mut Operands) {
    let first = operands.top(count).start;
    operands.push_untyped(locals - count);
    operands.store_all(operands.all());
    operands.cut(first);
    let frame = operands.out.address(operands.home(first));
    let out = &mut operands.out;
    let table = out.load_own(offset_of!(Context, functions));
    let code = out.load(I64, Location::new(table, function.index() * size_of::<Entry>()));
    let callee = out.integer(Callee { function: function.0, count: count as u32 }.bits());
    let result = out.call_address(code, &[frame, callee]);
    operands.check_result(result, 0..0);
    operands.push(Operand::Pair(result, Guess::Unknown));
}

/// Starts a function that was copied in. Its link counts as a number, and so is neither read nor dropped.
pub fn enter(missing: usize, operands: &mut Operands) {
    operands.push_untyped(missing);
    operands.store_all(operands.all());
    operands.push(Operand::Stored);
}

/// Drops the locals of the step's function, and returns its result.
fn take_result(operands: &mut Operands) -> Operand {
    let position = operands.top(1).start;
    operands.own(position);
    let result = operands.lifted(position);
    operands.release(operands.step.base..operands.step.base + operands.step.locals);
    result
}

/// Ends a function that was copied in.
pub fn return_to_caller(operands: &mut Operands) {
    let result = take_result(operands);
    operands.replace(operands.step.base, result);
}

/// Ends the function that the unit is.
pub fn return_from_unit(operands: &mut Operands) {
    let position = operands.top(1).start;
    let result = take_result(operands);
    operands.replace(position, result);
    let result = operands.pair(position);
    operands.out.ins().return_(&[result.low, result.high]);
}

/// Hands the frame back to the interpreter.
pub fn leave(operands: &mut Operands) {
    operands.store_all(operands.all());
    let address = operands.out.integer(operands.step.at.0.into());
    let depth = operands.out.integer(operands.step.depth as i64);
    operands.out.ins().return_(&[address, depth]);
}
