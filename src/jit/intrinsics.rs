//! The functions that compiled code calls. Each is a thin wrapper around the runtime function that the interpreter
//! calls for the same instruction, so the two tiers cannot differ in what they do.
//!
//! Each takes the context first, and returns a [`CallResult`]. An error about an operand's type has no variable name
//! or position here: [`unwind`] adds both from the call's [`ErrorSite`].
//!
//! An operand or a variable may be a global, which the runtime also owns. So an intrinsic that borrows one must not
//! reach the globals through the runtime at the same time.

#![allow(unsafe_code)]

use super::abi::{CallResult, Callee, ErrorSite, Interpreter, JitContext, OperandRef, OwnedValues};
use crate::analysis::{RegionOp, RegionOpKind};
use crate::bytecode::{
    Access, AssignResult, ColumnId, CompareMask, Lvalue, Op, ReductionId, RegexId, RoutineId, Slot, SplitSeparator,
};
use crate::runtime::{self, Core, Fallible, Runtime, Stop, Which, array_in, element_as, make_scalar};
use crate::syntax::Operator;
use crate::value::{Case, Converter, Key, Value, may_cache_number};

/// What [`execute`] returns for an instruction that pushes nothing.
const NO_RESULT: Value = Value::UNASSIGNED;

fn op_of(step: &RegionOp) -> &Op {
    let RegionOpKind::Plain(op) = &step.kind else { unreachable!("only a plain step is passed to an intrinsic") };
    op
}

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

// Frames.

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

// Variables and numbers.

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

// Arrays.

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

// Records.

/// Takes a buffered record if there is one, and otherwise has the VM read on.
pub extern "C" fn next_record(context: &mut JitContext) -> CallResult<bool> {
    let buffered = context.with_runtime(|Runtime { input, records, core, .. }| {
        Ok(input.next_record_fast(records, core)
            || input.next_table_row(records, core)
            || input.next_matched_record(records, core))
    });
    if buffered.is_false() { context.with_interpreter(|vm| vm.next_record()) } else { buffered }
}

pub extern "C" fn next_candidate(context: &mut JitContext) -> CallResult<bool> {
    let skipped = context.with_runtime(|runtime| {
        runtime.input.skip_records(&mut runtime.core);
        Ok(())
    });
    if skipped.has_failed() { CallResult::FAILED } else { next_record(context) }
}

pub extern "C" fn record(context: &mut JitContext) -> CallResult<Value> {
    context.with_runtime(|runtime| runtime.records.whole(&runtime.core))
}

pub extern "C" fn field(context: &mut JitContext, number: f64) -> CallResult<Value> {
    context.with_runtime(|runtime| runtime.records.field(number, &runtime.core))
}

/// The slow path is a tail call, so the fast path saves no registers.
pub extern "C" fn field_at(context: &mut JitContext, number: usize) -> CallResult<Value> {
    match context.runtime().records.record().short_field(number) {
        Some(field) => field.into(),
        None => field_at_slow(context, number),
    }
}

#[inline(never)]
extern "C" fn field_at_slow(context: &mut JitContext, number: usize) -> CallResult<Value> {
    context.with_runtime(|runtime| Ok(runtime.records.current().field(number)?))
}

pub extern "C" fn field_number(context: &mut JitContext, number: usize) -> CallResult<f64> {
    context.with_runtime(|Runtime { records, core, .. }| {
        match records.record().short_field(number).and_then(|field| core.convert.short_number(&field)) {
            Some(number) => Ok(number),
            None => records.field_number(number, core),
        }
    })
}

pub extern "C" fn field_count(context: &mut JitContext) -> CallResult<usize> {
    context.with_runtime(|runtime| Ok(runtime.records.current().field_count()?))
}

pub extern "C" fn column(context: &mut JitContext, id: ColumnId) -> CallResult<Value> {
    match context.runtime().records.short_column(id) {
        Some(cell) => cell.into(),
        None => column_slow(context, id),
    }
}

#[inline(never)]
extern "C" fn column_slow(context: &mut JitContext, id: ColumnId) -> CallResult<Value> {
    context.with_runtime(|runtime| runtime.records.column_at(id, &mut runtime.core))
}

pub extern "C" fn column_number(context: &mut JitContext, id: ColumnId) -> CallResult<f64> {
    context.with_runtime(|runtime| runtime.records.column_number(id, &mut runtime.core))
}

// Text.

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

// Workers and interrupts.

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

// Instructions that have no intrinsic of their own.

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
                return runtime.output.print(&operands, &mut runtime.records, &mut runtime.core).map(|()| NO_RESULT);
            }
            Op::Printf { channel: None, format, .. } => {
                return runtime
                    .output
                    .printf(format, &operands, &mut runtime.records, &mut runtime.core)
                    .map(|()| NO_RESULT);
            }
            Op::Builtin { builtin, .. } => runtime.builtin(builtin, &mut operands)?,
            Op::LabelRow { id } if runtime.output.try_label_row(id) => NO_RESULT,
            Op::Split { content: false, separators: false, separator: SplitSeparator::Operand(_) }
                if runtime::is_plain_byte(&operands[2]) =>
            {
                runtime.split_at_byte(&mut operands)?
            }
            Op::LogUpdate { contribution, reduction, .. } => {
                return runtime
                    .worker
                    .log()
                    .log(reduction, contribution, &mut operands, &runtime.core.convert)
                    .map(|()| NO_RESULT);
            }
            Op::LookUp { table, probe } => {
                let key = std::mem::take(&mut operands[0]);
                runtime.worker.look_up((table, probe), key, &runtime.records, &mut runtime.core)?
            }
            Op::GuardSetting(setting) => {
                return runtime
                    .worker
                    .guard_setting(setting, &operands[0], &mut runtime.records, &runtime.core)
                    .map(|()| NO_RESULT);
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
