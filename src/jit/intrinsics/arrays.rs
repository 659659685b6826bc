//! The intrinsics for array elements and for-in loops.

use super::warnings::report_warnings;
use crate::analysis::RegionOp;
use crate::bytecode::{Access, AssignResult, Slot};
use crate::jit::abi::{CallResult, JitContext, OperandRef};
use crate::runtime::{self, Core, Fallible, Runtime, array_in, element_as, make_scalar};
use crate::syntax::Operator;
use crate::value::{Converter, Key, Value, may_cache_number};

/// Converts an operand to a subscript.
///
/// # Safety
/// No other operand may be borrowed, because it may be the same variable.
#[inline(always)]
unsafe fn key_of(mut operand: OperandRef, convert: &Converter) -> Fallible<Key> {
    // SAFETY: the caller guarantees that no other operand is borrowed.
    make_scalar(unsafe { operand.value_mut() }, None)?;
    Ok(convert.take_key(operand.into_value()))
}

/// The slow path is a tail call, so the fast path, for a long string in a list, saves no registers.
pub extern "C" fn element(
    context: &mut JitContext,
    key: OperandRef,
    array: OperandRef,
    access: Access,
) -> CallResult<Value> {
    if key.is_number()
        && matches!(access, Access::Scalar | Access::Number)
        && let (Some(index), Some(list)) = (Key::integer(key.raw_number()), array.as_array())
        && let Some(element) = list.borrow().get_dense(index)
        && element.is_long()
        && (access == Access::Scalar || !may_cache_number(element))
    {
        return element.clone().into();
    }
    any_element(context, key, array, access)
}

#[inline(never)]
extern "C" fn any_element(
    context: &mut JitContext,
    key: OperandRef,
    mut array: OperandRef,
    access: Access,
) -> CallResult<Value> {
    context.with_runtime(|Runtime { core: Core { convert, .. }, .. }| {
        // SAFETY: the key is consumed before the array is borrowed, and the converter cannot reach a variable.
        let (key, array) = unsafe { (key_of(key, convert)?, array.value_mut()) };
        element_as(array_in(array, None)?.element(&key), access, convert)
    })
}

pub extern "C" fn contains(context: &mut JitContext, key: OperandRef, mut array: OperandRef) -> CallResult<bool> {
    context.with_runtime(|Runtime { core: Core { convert, .. }, .. }| {
        // SAFETY: the key is consumed before the array is borrowed, and the converter cannot reach a variable.
        let (key, array) = unsafe { (key_of(key, convert)?, array.value_mut()) };
        Ok(array_in(array, None)?.get(&key).is_some())
    })
}

pub extern "C" fn assign_element(
    context: &mut JitContext,
    mut value: OperandRef,
    key: OperandRef,
    mut array: OperandRef,
) -> CallResult<()> {
    context.with_runtime(|Runtime { core: Core { convert, .. }, .. }| {
        // SAFETY: neither the key nor the array is borrowed yet.
        make_scalar(unsafe { value.value_mut() }, None)?;
        let value = value.into_value();
        // SAFETY: the value and the key are consumed before the array is borrowed, and the converter cannot reach a
        // variable.
        let (key, array) = unsafe { (key_of(key, convert)?, array.value_mut()) };
        runtime::assign(array_in(array, None)?.element(&key), value, None)
    })
}

pub extern "C" fn update_element(
    context: &mut JitContext,
    key: OperandRef,
    mut array: OperandRef,
    operand: f64,
    operator: Operator,
    result: AssignResult,
) -> CallResult<f64> {
    context.with_runtime(|Runtime { core: Core { convert, .. }, .. }| {
        // SAFETY: the key is consumed before the array is borrowed, and the converter cannot reach a variable.
        let (key, array) = unsafe { (key_of(key, convert)?, array.value_mut()) };
        let mut array = array_in(array, None)?;
        let element = array.element(&key);
        if operator == Operator::Add {
            let old = runtime::step(element, operand, convert, None)?;
            return Ok(if result == AssignResult::Old { old } else { element.raw_number() });
        }
        runtime::update(element, operator, operand, convert, None)?;
        Ok(element.raw_number())
    })
}

pub extern "C" fn begin_loop(context: &mut JitContext, array: OperandRef, step: &RegionOp) -> CallResult<()> {
    if context.with_interpreter(|vm| vm.begin_loop(&array)).has_failed() {
        return CallResult::FAILED;
    }
    context.with_runtime(|runtime| report_warnings(runtime, step))
}

pub extern "C" fn next_key(context: &mut JitContext, variable: &mut Value, name: Slot) -> CallResult<bool> {
    context.with_runtime(|runtime| runtime.loops.assign_next_key(variable, name))
}

pub extern "C" fn end_loop(context: &mut JitContext) -> CallResult<()> {
    context.with_runtime(|runtime| {
        runtime.loops.end();
        Ok(())
    })
}
