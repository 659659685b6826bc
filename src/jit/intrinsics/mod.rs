//! The functions that compiled code calls. Each is a thin wrapper around the runtime function that the interpreter
//! calls for the same instruction, so the two tiers cannot differ in what they do.
//!
//! Each takes the context first, and returns a [`CallResult`]. An error about an operand's type has no variable name
//! or position here: [`unwind`] adds both from the call's [`ErrorSite`].
//!
//! An operand or a variable may be a global, which the runtime also owns. So an intrinsic that borrows one must not
//! reach the globals through the runtime at the same time.

#![allow(unsafe_code)]

mod arrays;
mod frames;
mod generic;
mod records;
mod text;
mod variables;
mod workers;

pub use arrays::*;
pub use frames::*;
pub use generic::*;
pub use records::*;
pub use text::*;
pub use variables::*;
pub use workers::*;

use super::abi::{CallResult, Interpreter, JitContext};
use crate::analysis::RegionOp;
use crate::runtime::{Fallible, Runtime};
use crate::value::Value;

/// Prints the warnings that a step has caused, with its position.
#[inline(always)]
fn report_warnings(runtime: &mut Runtime, step: &RegionOp) -> Fallible {
    if !runtime.core.warnings.is_empty() {
        runtime.core.print_warnings(Some(step.at))?;
    }
    Ok(())
}

/// Runs `body` on the VM, and then prints the step's warnings.
#[inline(always)]
fn interpret_and_warn(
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
