//! Lowers calls and returns, and emits the entry and the exits of compiled code.
//!
//! A callee's frame starts at the spill slot of its first argument, as in the interpreter. An inlined function has the
//! same frame, so its locals are simply spilled operands of its caller.

use crate::bytecode::{RoutineId, Slot};
use crate::jit::abi::{Callee, Entry, JitContext};
use crate::jit::emitter::Emitter;
use crate::jit::intrinsics;
use crate::jit::ir::{Location, Pair};
use crate::jit::operands::{Operand, OperandStack, TypeHint};
use crate::jit::signature::{Call, OwnCallee, Raw, bind};
use crate::value::{Value, tag};
use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;

/// Emits a function's entry guards: the `assumed` locals are numbers, the value stack has room for `room` values, and
/// the machine stack is within its limit. If one fails, the call deoptimises: the interpreter runs it instead.
pub fn entry_guards(room: usize, assumed: &[Slot], callee: OwnCallee, out: &mut Emitter) {
    let deoptimise = out.cold_block();
    for &slot in assumed {
        let high = out.load(I64, out.location(slot).high());
        let is_number = out.is(high, IntCC::Equal, tag::NUMBER);
        out.branch_unless(is_number, deoptimise);
    }
    let frame_end = out.address(out.frame().plus((room * size_of::<Value>()) as i32));
    let stack_end = out.load_context(JitContext::STACK_END);
    let fits = out.ins().icmp(IntCC::UnsignedLessThanOrEqual, frame_end, stack_end);
    out.branch_unless(fits, deoptimise);
    let stack_pointer = out.ins().get_stack_pointer(I64);
    let limit = out.load_context(JitContext::MACHINE_STACK_LIMIT);
    let is_within_limit = out.ins().icmp(IntCC::UnsignedGreaterThan, stack_pointer, limit);
    out.unless(is_within_limit, |out| {
        out.ins().jump(deoptimise, &[]);
        out.builder.switch_to_block(deoptimise);
        let result = out.call(bind!(intrinsics::interpret, Raw(out.frame()), callee));
        out.return_pair(result);
    });
}

/// Calls a function that has `locals` parameters with `count` arguments. The call goes through the VM's table of entry
/// points, so it reaches compiled code as soon as the callee has some.
pub fn call(function: RoutineId, count: usize, locals: usize, operands: &mut OperandStack) {
    let first = operands.top(count).start;
    operands.push_untyped(locals - count);
    operands.spill_all();
    operands.truncate(first);
    let frame = Raw(operands.spill_slot(first));
    let out = &mut operands.out;
    let table = out.load_context(JitContext::FUNCTIONS);
    let entry = out.load(I64, Location::new(table, function.index() * size_of::<Entry>()));
    let callee = Callee { function: function.0, count: count as u32 };
    let result = operands.call(Call::of_entry(entry, (frame, callee)));
    operands.push(Operand::Pair(result, TypeHint::Unknown));
}

/// Starts an inlined function. The type analysis treats its return link as a number, so the link is never dropped, and
/// need not be written.
pub fn enter_inlined(missing: usize, operands: &mut OperandStack) {
    operands.push_untyped(missing);
    operands.spill_all();
    operands.push(Operand::Spilled);
}

/// Drops the locals of the step's function, and returns its result.
fn take_result(operands: &mut OperandStack) -> Operand {
    let position = operands.top(1).start;
    operands.materialise(position);
    let result = operands.unspilled(position);
    operands.release(operands.step.base..operands.step.base + operands.step.locals);
    result
}

/// Ends an inlined function. Its result replaces its frame.
pub fn return_from_inlined(operands: &mut OperandStack) {
    let result = take_result(operands);
    operands.replace(operands.step.base, result);
}

/// Returns from the function that is being compiled.
pub fn return_from_function(operands: &mut OperandStack) {
    let position = operands.top(1).start;
    let result = take_result(operands);
    operands.replace(position, result);
    let result = operands.pair(position);
    operands.out.return_pair(result);
}

/// Leaves code that was entered by on-stack replacement. It returns the address at which the interpreter resumes, and
/// the depth of the frame.
pub fn exit_to_interpreter(operands: &mut OperandStack) {
    operands.spill_all();
    let address = operands.out.integer(operands.step.at.0.into());
    let depth = operands.out.integer(operands.step.depth as i64);
    operands.out.return_pair(Pair { low: address, high: depth });
}
