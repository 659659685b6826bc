//! The intrinsics for instructions that have none of their own.

use super::warnings::{interpret_and_warn, report_warnings};
use crate::analysis::{RegionOp, RegionOpKind};
use crate::bytecode::{Lvalue, Op, SplitSeparator};
use crate::jit::abi::{CallResult, JitContext, OwnedValues};
use crate::runtime;
use crate::value::Value;

/// What [`execute`] returns for an instruction that pushes nothing.
const NO_RESULT: Value = Value::UNASSIGNED;

fn op_of(step: &RegionOp) -> &Op {
    let RegionOpKind::Plain(op) = &step.kind else { unreachable!("only a plain step is passed to an intrinsic") };
    op
}

/// Runs any instruction that needs only the runtime. The frequent ones skip the runtime's general dispatch.
///
/// # Safety
/// `locals` must point to the `step.locals` locals of the step's function.
pub unsafe extern "C" fn execute(
    context: &mut JitContext,
    mut operands: OwnedValues,
    step: &RegionOp,
    locals: *mut Value,
) -> CallResult<Value> {
    // SAFETY: the caller passes the step's locals, which lie below the operands and so do not overlap them.
    let locals = unsafe { std::slice::from_raw_parts_mut(locals, step.locals) };
    context.with_runtime(|runtime| {
        let result = match *op_of(step) {
            Op::Print { channel: None, .. } => {
                runtime.output.print(&operands, &mut runtime.records, &mut runtime.core)?;
                return Ok(NO_RESULT);
            }
            Op::Printf { channel: None, format, .. } => {
                runtime.output.printf(format, &operands, &mut runtime.records, &mut runtime.core)?;
                return Ok(NO_RESULT);
            }
            Op::Builtin { builtin, .. } => runtime.builtin(builtin, &mut operands)?,
            Op::LabelRow { id } if runtime.output.try_label_row(id) => NO_RESULT,
            Op::Split { content: false, separators: false, separator: SplitSeparator::Operand(_) }
                if runtime::is_plain_byte(&operands[2]) =>
            {
                runtime.split_at_byte(&mut operands)?
            }
            Op::LogUpdate { contribution, reduction, .. } => {
                runtime.worker.log().log(reduction, contribution, &mut operands, &runtime.core.convert)?;
                return Ok(NO_RESULT);
            }
            Op::LookUp { table, probe } => {
                let key = std::mem::take(&mut operands[0]);
                runtime.worker.look_up((table, probe), key, &runtime.records, &mut runtime.core)?
            }
            Op::GuardSetting(setting) => {
                runtime.worker.guard_setting(setting, &operands[0], &mut runtime.records, &runtime.core)?;
                return Ok(NO_RESULT);
            }
            ref op => runtime.execute(op, &mut operands, locals)?,
        };
        report_warnings(runtime, step)?;
        Ok(result)
    })
}

/// Runs an instruction that depends on the phase, or may run bytecode.
///
/// # Safety
/// `locals` must point to the `step.locals` locals of the step's function.
pub unsafe extern "C" fn control(
    context: &mut JitContext,
    mut operands: OwnedValues,
    step: &RegionOp,
    locals: *mut Value,
) -> CallResult<Value> {
    // SAFETY: the caller passes the step's locals, which lie below the operands and so do not overlap them.
    let locals = unsafe { std::slice::from_raw_parts_mut(locals, step.locals) };
    interpret_and_warn(context, step, |vm| vm.control(op_of(step), &mut operands, locals))
}

/// `getline variable` with a redirection. It has a fast path for a line that is already buffered.
///
/// # Safety
/// `locals` must point to the `step.locals` locals of the step's function.
pub unsafe extern "C" fn getline_into(
    context: &mut JitContext,
    name: OwnedValues,
    step: &RegionOp,
    locals: *mut Value,
) -> CallResult<Value> {
    let Op::Getline { channel: Some(channel), lvalue: Lvalue::Variable(slot) } = *op_of(step) else {
        unreachable!("the step reads into a variable")
    };
    let variable = context.variable_address(slot, locals);
    let buffered = context.with_runtime(|runtime| {
        let Some((block, line)) = runtime.core.next_buffered_line(channel, &name[0]) else { return Ok(false) };
        // SAFETY: the verifier proved that the slot exists, and nothing else borrows the variable.
        runtime::assign_input(unsafe { &mut *variable }, block, line, slot)?;
        Ok(true)
    });
    if buffered.has_failed() {
        CallResult::FAILED
    } else if buffered.is_false() {
        // SAFETY: the caller passes the step's locals, which is all that `execute` requires.
        unsafe { execute(context, name, step, locals) }
    } else {
        CallResult::from(Value::number(1.0))
    }
}
