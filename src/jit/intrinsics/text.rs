//! The intrinsics for strings and regexes.

use super::warnings::report_warnings;
use crate::analysis::RegionOp;
use crate::bytecode::{RegexId, Slot};
use crate::jit::abi::{CallResult, JitContext, OperandRef, OwnedValues};
use crate::runtime::{self, Core, Runtime, Which, make_scalar};
use crate::value::{Case, Value};

pub extern "C" fn record_length(context: &mut JitContext) -> CallResult<usize> {
    context.with_runtime(|runtime| runtime.records.length(&runtime.core))
}

pub extern "C" fn length(context: &mut JitContext, operand: OperandRef) -> CallResult<usize> {
    context.with_runtime(|runtime| Ok(runtime::length(&operand, &runtime.core.convert)))
}

pub extern "C" fn substr_of_record(context: &mut JitContext, start: f64, len: f64) -> CallResult<Value> {
    context.with_runtime(|runtime| runtime.substr_of_record(start, len))
}

pub extern "C" fn substr(context: &mut JitContext, mut text: OperandRef, start: f64, len: f64) -> CallResult<Value> {
    context.with_runtime(|Runtime { core: Core { convert, .. }, .. }| {
        if text.is_text() {
            return Ok(runtime::substr(&text, start, len, convert));
        }
        // SAFETY: this is the only operand, and the borrow ends with the call.
        make_scalar(unsafe { text.value_mut() }, None)?;
        Ok(runtime::substr(&convert.text(&text), start, len, convert))
    })
}

pub extern "C" fn index(context: &mut JitContext, mut text: OperandRef, mut wanted: OperandRef) -> CallResult<usize> {
    context.with_runtime(|Runtime { builtins, core: Core { convert, .. }, .. }| {
        // SAFETY: each borrow ends with its call, so the two operands are never borrowed mutably together.
        unsafe {
            make_scalar(text.value_mut(), None)?;
            make_scalar(wanted.value_mut(), None)?;
        }
        Ok(builtins.strings().index(&text, &wanted, convert))
    })
}

pub extern "C" fn change_case(context: &mut JitContext, mut text: OperandRef, is_upper: bool) -> CallResult<Value> {
    let case = if is_upper { Case::Upper } else { Case::Lower };
    // SAFETY: this is the only operand, and neither the string cache nor the converter can reach a variable.
    let text = unsafe { text.value_mut() };
    context.with_runtime(|Runtime { builtins, core: Core { convert, .. }, .. }| {
        Ok(builtins.strings().change_case(text, case, convert))
    })
}

pub extern "C" fn concat(context: &mut JitContext, mut parts: OwnedValues) -> CallResult<Value> {
    context.with_runtime(|runtime| runtime::concat(&mut parts, &runtime.core.convert))
}

pub extern "C" fn append(
    context: &mut JitContext,
    mut parts: OwnedValues,
    variable: &mut Value,
    name: Slot,
) -> CallResult<()> {
    context.with_runtime(|runtime| runtime::append(variable, name, &mut parts, &runtime.core.convert))
}

pub extern "C" fn set_regex(
    context: &mut JitContext,
    mut pattern: OperandRef,
    site: RegexId,
    step: &RegionOp,
) -> CallResult<()> {
    context.with_runtime(|runtime| {
        if runtime.regexes.is_set(site, &pattern) {
            return Ok(());
        }
        // SAFETY: this is the only operand, and the borrow ends with the call.
        make_scalar(unsafe { pattern.value_mut() }, None)?;
        runtime.regexes.set(site, &pattern, &runtime.core.convert, &mut runtime.core.warnings)?;
        report_warnings(runtime, step)
    })
}

pub extern "C" fn matches(context: &mut JitContext, mut text: OperandRef, regex: RegexId) -> CallResult<bool> {
    context.with_runtime(|Runtime { regexes, core: Core { convert, .. }, .. }| {
        if text.is_text() {
            return regexes.is_match(regex, text.bytes(), convert);
        }
        // SAFETY: this is the only operand, and the borrow ends with the call.
        make_scalar(unsafe { text.value_mut() }, None)?;
        regexes.matches(regex, &mut text.into_value(), convert)
    })
}

pub extern "C" fn record_matches(context: &mut JitContext, regex: RegexId) -> CallResult<bool> {
    context.with_runtime(|runtime| runtime.record_matches(regex))
}

pub extern "C" fn substitute_in_record(
    context: &mut JitContext,
    replacement: OperandRef,
    regex: RegexId,
    global: bool,
) -> CallResult<Value> {
    let which = if global { Which::All } else { Which::Only(1) };
    context.with_runtime(|runtime| runtime.substitute_in_record(regex, which, &replacement))
}
