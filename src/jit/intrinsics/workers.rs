//! The intrinsics for the instructions of parallel workers, and for interrupts.

use crate::bytecode::ReductionId;
use crate::jit::abi::{CallResult, JitContext, OperandRef};
use crate::runtime::{self, Runtime, Stop, make_scalar};
use crate::value::Value;

pub extern "C" fn log_term(context: &mut JitContext, term: f64, reduction: ReductionId) -> CallResult<()> {
    context.with_runtime(|runtime| runtime.worker.log().log_term(reduction, term))
}

pub extern "C" fn log_key(context: &mut JitContext, mut key: OperandRef, reduction: ReductionId) -> CallResult<()> {
    context.with_runtime(|Runtime { worker, core, .. }| {
        // SAFETY: this is the only operand, and the borrow ends with the call.
        make_scalar(unsafe { key.value_mut() }, None)?;
        worker.log().log_key(reduction, [key.into_value()], &core.convert)
    })
}

pub extern "C" fn log_number(context: &mut JitContext, number: f64, reduction: ReductionId) -> CallResult<()> {
    context.with_runtime(|Runtime { worker, core, .. }| {
        worker.log().log_value(reduction, Value::number(number), &core.convert)
    })
}

pub extern "C" fn log_value(context: &mut JitContext, mut value: OperandRef, reduction: ReductionId) -> CallResult<()> {
    context.with_runtime(|Runtime { worker, core, .. }| {
        // SAFETY: this is the only operand, and the borrow ends with the call.
        make_scalar(unsafe { value.value_mut() }, None)?;
        worker.log().log_value(reduction, value.into_value(), &core.convert)
    })
}

pub extern "C" fn check_interrupt(context: &mut JitContext) -> CallResult<()> {
    context.with_runtime(|runtime| runtime.core.check_interrupt())
}

/// Always fails, so that the main VM runs the worker's chunk instead.
pub extern "C" fn bail_out(context: &mut JitContext) -> CallResult<()> {
    context.with_runtime(|_| runtime::bail_out())
}

/// Returns the key's group number, or -1 if the record has been routed. It is then abandoned, so its for-in loops end.
pub extern "C" fn claim(context: &mut JitContext, mut key: OperandRef) -> CallResult<f64> {
    context.with_runtime(|Runtime { worker, records, core, loops, .. }| {
        // SAFETY: this is the only operand, and the borrow ends with the call.
        make_scalar(unsafe { key.value_mut() }, None)?;
        let group = worker.claim(key.into_value(), records, core)?;
        if group.is_none() {
            loops.unwind_to(0);
        }
        Ok(group.map_or(-1.0, f64::from))
    })
}

/// Abandons the record from within a function, as `next` does. It always fails.
pub extern "C" fn stop_record(context: &mut JitContext) -> CallResult<()> {
    context.with_runtime(|_| Err(Box::new(Stop::Next)))
}

pub extern "C" fn end_record(context: &mut JitContext) -> CallResult<()> {
    context.with_runtime(|runtime| {
        runtime.worker.end_record(&mut runtime.core);
        Ok(())
    })
}
