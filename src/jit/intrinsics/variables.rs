//! The intrinsics for variables and numbers.

use crate::bytecode::{Access, CompareMask, Slot};
use crate::jit::abi::{CallResult, JitContext, OperandRef};
use crate::runtime::{self, Core, Runtime, make_scalar};
use crate::syntax::Operator;
use crate::value::Value;

pub extern "C" fn fetch(context: &mut JitContext, mut variable: OperandRef, access: Access) -> CallResult<Value> {
    // SAFETY: this is the only operand, and the runtime is not used.
    let variable = unsafe { variable.value_mut() };
    context.with_runtime(|_| match access {
        Access::Scalar | Access::Any | Access::Argument if variable.is_text() => Ok(variable.clone()),
        Access::Any | Access::Argument if variable.is_array() => Ok(variable.clone()),
        _ => runtime::fetch(variable, access, None),
    })
}

pub extern "C" fn check_scalar(context: &mut JitContext, mut variable: OperandRef) -> CallResult<()> {
    // SAFETY: this is the only operand, and the runtime is not used.
    context.with_runtime(|_| make_scalar(unsafe { variable.value_mut() }, None))
}

pub extern "C" fn number(context: &mut JitContext, mut operand: OperandRef) -> CallResult<f64> {
    context.with_runtime(|Runtime { core: Core { convert, .. }, .. }| {
        if let Some(number) = convert.cached_number(&operand) {
            return Ok(number);
        }
        if operand.is_owned() {
            return Ok(convert.number_inline(&operand));
        }
        // SAFETY: this is the only operand, and the converter cannot reach a variable.
        runtime::variable_number(unsafe { operand.value_mut() }, None, convert)
    })
}

pub extern "C" fn truth(context: &mut JitContext, mut operand: OperandRef) -> CallResult<bool> {
    context.with_runtime(|Runtime { core: Core { convert, .. }, .. }| {
        // SAFETY: this is the only operand, and the borrow ends with the call.
        make_scalar(unsafe { operand.value_mut() }, None)?;
        Ok(convert.truth(&operand))
    })
}

pub extern "C" fn compare(
    context: &mut JitContext,
    mut a: OperandRef,
    mut b: OperandRef,
    test: CompareMask,
) -> CallResult<bool> {
    context.with_runtime(|Runtime { core: Core { convert, .. }, .. }| {
        for side in [&mut a, &mut b] {
            if !side.is_owned() && !side.is_number() && (test.is_ordered() || !side.is_text()) {
                // SAFETY: one side is borrowed at a time, and the converter cannot reach a variable.
                runtime::prepare_comparand(unsafe { side.value_mut() }, None, test, convert)?;
            }
        }
        Ok(test.holds(runtime::compare(&a, &b, test, convert)))
    })
}

pub extern "C" fn arithmetic(context: &mut JitContext, a: f64, b: f64, operator: Operator) -> CallResult<f64> {
    context.with_runtime(|_| runtime::arithmetic(operator, a, b))
}

/// # Safety
/// `target` must point to a variable. It is a raw pointer because `value` may be the same variable.
pub unsafe extern "C" fn assign(
    context: &mut JitContext,
    mut value: OperandRef,
    target: *mut Value,
    name: Slot,
) -> CallResult<()> {
    context.with_runtime(|_| {
        // SAFETY: the borrow ends before `target` is dereferenced, and the runtime is not used.
        make_scalar(unsafe { value.value_mut() }, None)?;
        let value = value.into_value();
        // SAFETY: the caller passes the address of a variable, and `value` is now a copy that borrows nothing.
        runtime::assign(unsafe { &mut *target }, value, Some(name))
    })
}

pub extern "C" fn make_number(context: &mut JitContext, variable: &mut Value, name: Slot) -> CallResult<()> {
    context
        .with_runtime(|Runtime { core: Core { convert, .. }, .. }| runtime::make_number(variable, convert, Some(name)))
}
