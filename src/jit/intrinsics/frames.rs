//! The intrinsics for calls, and for unwinding a frame after an error.

use super::warnings::interpret_and_warn;
use crate::analysis::RegionOp;
use crate::bytecode::RoutineId;
use crate::jit::abi::{CallResult, Callee, ErrorSite, JitContext, OwnedValues};
use crate::value::Value;

/// Completes the error of a failed call, and drops the values that the frame owns.
///
/// # Safety
/// `frame` must be the frame of the compiled code that contains the site, and that code must return at once.
pub unsafe extern "C" fn unwind(context: &mut JitContext, site: &ErrorSite, frame: *mut Value) -> CallResult<Value> {
    // SAFETY: the caller passes the site's own frame, and no variable is borrowed between two intrinsics.
    unsafe { context.locate_error(site, frame) };
    for &position in &site.owned {
        // SAFETY: the site lists the initialised values that the frame owns, and the code does not use them again.
        unsafe { frame.add(position).drop_in_place() };
    }
    CallResult::FAILED
}

/// The trampoline to the interpreter, for a function that is not compiled or whose entry guards have failed.
///
/// # Safety
/// `frame` must hold the arguments, which this takes over, and after them no value that needs dropping.
pub unsafe extern "C" fn interpret(context: &mut JitContext, frame: *mut Value, callee: Callee) -> CallResult<Value> {
    let below = context.values_below(frame);
    // SAFETY: the caller hands over `callee.count` initialised arguments at `frame`.
    let mut arguments = unsafe { OwnedValues::new(frame, callee.count as usize) };
    context.with_interpreter(|vm| vm.interpret(RoutineId(callee.function), &mut arguments, below))
}

/// `@name(arguments)`.
///
/// # Safety
/// `first` must point to the top `count` operands of the frame, a name and then arguments, which this takes over.
pub unsafe extern "C" fn call_indirect(
    context: &mut JitContext,
    first: *mut Value,
    count: usize,
    step: &RegionOp,
) -> CallResult<Value> {
    // SAFETY: the caller hands over `count` initialised operands at `first`.
    let mut operands = unsafe { OwnedValues::new(first, count) };
    let Some((function, locals)) = context.runtime().function_named(&operands[0]) else {
        return interpret_and_warn(context, step, |vm| vm.call_builtin_by_name(&operands));
    };
    // The name goes to the top, and is dropped with any arguments that have no parameter.
    let kept = locals.min(count - 1);
    operands.rotate_left(1);
    operands[kept..].fill_with(Value::default);
    std::mem::forget(operands);
    let callee = Callee { function: function.0, count: kept as u32 };
    if !context.has_room(first, locals) {
        // SAFETY: `first` holds `kept` arguments, and the operands after them have been reset.
        return unsafe { interpret(context, first, callee) };
    }
    for index in kept..locals {
        // SAFETY: the stack has room for all the locals, and these positions hold nothing that needs dropping.
        unsafe { first.add(index).write(Value::UNTYPED) };
    }
    // SAFETY: the function belongs to the running program, and `first` is now a frame with all its locals.
    unsafe { context.entry_of(function)(context, first, callee) }
}

pub extern "C" fn release(_: &mut JitContext, values: OwnedValues) -> CallResult<()> {
    drop(values);
    CallResult::from(())
}
