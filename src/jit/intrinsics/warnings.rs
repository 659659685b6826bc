//! Prints the warnings that an intrinsic has caused, at the position of its instruction.

use crate::analysis::RegionOp;
use crate::jit::abi::{CallResult, Interpreter, JitContext};
use crate::runtime::{Fallible, Runtime};
use crate::value::Value;

/// Prints the warnings that a step has caused, with its position.
#[inline(always)]
pub fn report_warnings(runtime: &mut Runtime, step: &RegionOp) -> Fallible {
    if !runtime.core.warnings.is_empty() {
        runtime.core.print_warnings(Some(step.at))?;
    }
    Ok(())
}

/// Runs `body` on the VM, and then prints the step's warnings.
#[inline(always)]
pub fn interpret_and_warn(
    context: &mut JitContext,
    step: &RegionOp,
    body: impl FnOnce(&mut dyn Interpreter) -> Fallible<Value>,
) -> CallResult<Value> {
    let words = context.with_interpreter(body).into_words();
    // SAFETY: the words are those of the value that `body` returned, which nothing else owns, or mark a failure.
    let Some(result) = (unsafe { words.into_value() }) else { return CallResult::FAILED };
    context.with_runtime(|runtime| {
        report_warnings(runtime, step)?;
        Ok(result)
    })
}
