//! The functions that machine code calls. Each is a thin lead to what the interpreter calls.
//!
//! Each takes the context first, and returns a value, or none if it has failed. An error about a variable's type gets
//! its name and place afterwards, from the site of the call.

use super::abi::{Argument, Callee, Context, Site, Values};
use crate::analysis::{Action, Step};
use crate::bytecode::{Access, ColumnId, FunctionId, Op, Place, ReductionId, RegexId, Separator, Slot, Test, Yield};
use crate::runtime::{self, Fallible, Runtime, Stop, Which, array_in, element_as, give_up, make_scalar};
use crate::syntax::Operator;
use crate::value::{Case, Converter, Key, Value, Words};

/// The result of a function that has none.
const DONE: Value = Value::UNASSIGNED;

/// A flag that machine code tests by the first word.
fn flag(truth: bool) -> Value {
    Value::number(f64::from_bits(truth.into()))
}

fn plain(step: &Step) -> &Op {
    let Action::Plain(op) = &step.action else { unreachable!("only a plain step is handed over") };
    op
}

#[inline(always)]
fn key_of(mut operand: Argument, convert: &Converter) -> Fallible<Key> {
    make_scalar(&mut operand, None)?;
    Ok(convert.take_key(operand.into_value()))
}

#[inline(always)]
fn warned(runtime: &mut Runtime, step: &Step, result: Value) -> Fallible<Value> {
    if !runtime.warnings.is_empty() {
        runtime.say_warnings(Some(step.at))?;
    }
    Ok(result)
}

// Frames.

/// # Safety
/// `frame` must be the one that the site's unit runs on, and the unit must return at once.
pub unsafe extern "C" fn unwind(context: &mut Context, site: &Site, frame: *mut Value) -> Words {
    // SAFETY: the site lists the values that the frame owns.
    unsafe {
        context.place_error(site, frame);
        site.owned.iter().for_each(|&position| frame.add(position).drop_in_place());
    }
    Words::NONE
}

/// Stands in for a function that has no machine code, or no room to run it.
///
/// # Safety
/// `frame` must hold the arguments, and after them no value that needs dropping.
pub unsafe extern "C" fn interpret(context: &mut Context, frame: *mut Value, callee: Callee) -> Words {
    let below = (frame.addr() - context.origin.addr()) / size_of::<Value>();
    // SAFETY: a function takes over its locals.
    let mut arguments = unsafe { Values::new(frame, callee.count as usize) };
    context.with_host(|host| host.interpret(FunctionId(callee.function), &mut arguments, below))
}

/// # Safety
/// `first` must be the top `count` operands of the frame: a name and arguments. They are taken over.
pub unsafe extern "C" fn call_indirect(context: &mut Context, first: *mut Value, count: usize, step: &Step) -> Words {
    // SAFETY: as promised, and the runtime is only read.
    let (mut operands, found) = unsafe { (Values::new(first, count), (*context.runtime).function_named(&*first)) };
    let Some((function, locals)) = found else {
        let result = context.with_host(|host| host.call_builtin_by_name(&operands));
        // SAFETY: the words are those of a result that nothing else owns.
        let Some(result) = (unsafe { result.into_value() }) else { return Words::NONE };
        return context.with_runtime(|runtime| warned(runtime, step, result));
    };
    // The name goes to the top, and is dropped with any arguments that have no parameter.
    let kept = locals.min(count - 1);
    operands.rotate_left(1);
    operands[kept..].fill_with(Value::default);
    std::mem::forget(operands);
    let callee = Callee { function: function.0, count: kept as u32 };
    // SAFETY: the frame gets its other locals only if they fit, and the table has an entry for each function.
    unsafe {
        if first.wrapping_add(locals) >= context.limit {
            return interpret(context, first, callee);
        }
        (kept..locals).for_each(|index| first.add(index).write(Value::UNTYPED));
        (*context.functions.add(function.index())).get()(context, first, callee)
    }
}

pub extern "C" fn release(_: &mut Context, values: Values) -> Words {
    drop(values);
    DONE.into()
}

// Variables and numbers.

pub extern "C" fn fetch(context: &mut Context, mut variable: Argument, access: Access) -> Words {
    context.with_runtime(|_| match access {
        Access::Scalar | Access::Any | Access::Shared if variable.is_text() => Ok(variable.clone()),
        Access::Any | Access::Shared if variable.is_array() => Ok(variable.clone()),
        _ => runtime::fetch(&mut variable, access, None),
    })
}

pub extern "C" fn check_scalar(context: &mut Context, mut variable: Argument) -> Words {
    context.with_runtime(|_| make_scalar(&mut variable, None).map(|()| DONE))
}

pub extern "C" fn number(context: &mut Context, mut operand: Argument) -> Words {
    context.with_runtime(|Runtime { convert, .. }| match operand.is_owned() {
        true => Ok(Value::number(convert.number_inline(&operand))),
        false => runtime::variable_number(&mut operand, None, convert).map(Value::number),
    })
}

pub extern "C" fn truth(context: &mut Context, mut operand: Argument) -> Words {
    context.with_runtime(|Runtime { convert, .. }| {
        make_scalar(&mut operand, None)?;
        Ok(flag(convert.truth(&operand)))
    })
}

pub extern "C" fn compare(context: &mut Context, mut a: Argument, mut b: Argument, test: Test) -> Words {
    context.with_runtime(|Runtime { convert, .. }| {
        for side in [&mut a, &mut b] {
            if !side.is_owned() && !side.is_number() && (test.is_ordered() || !side.is_text()) {
                runtime::prepare_comparand(side, None, test, convert)?;
            }
        }
        Ok(flag(test.holds(runtime::compare(&a, &b, test, convert))))
    })
}

pub extern "C" fn arithmetic(context: &mut Context, a: f64, b: f64, operator: Operator) -> Words {
    context.with_runtime(|_| runtime::arithmetic(operator, a, b).map(Value::number))
}

pub extern "C" fn assign(context: &mut Context, mut value: Argument, target: *mut Value, name: Slot) -> Words {
    context.with_runtime(|_| {
        make_scalar(&mut value, None)?;
        let value = value.into_value();
        // SAFETY: machine code passes the address of a variable, and the value no longer refers to one.
        runtime::assign(unsafe { &mut *target }, value, Some(name)).map(|()| DONE)
    })
}

pub extern "C" fn make_number(context: &mut Context, variable: &mut Value, name: Slot) -> Words {
    context.with_runtime(|Runtime { convert, .. }| runtime::make_number(variable, convert, Some(name)).map(|()| DONE))
}

// Arrays.

pub extern "C" fn element(context: &mut Context, key: Argument, mut array: Argument, access: Access) -> Words {
    context.with_runtime(|Runtime { convert, .. }| {
        let key = key_of(key, convert)?;
        element_as(array_in(&mut array, None)?.element(&key), access, convert)
    })
}

pub extern "C" fn contains(context: &mut Context, key: Argument, mut array: Argument) -> Words {
    context.with_runtime(|Runtime { convert, .. }| {
        let key = key_of(key, convert)?;
        Ok(flag(array_in(&mut array, None)?.get(&key).is_some()))
    })
}

pub extern "C" fn assign_element(
    context: &mut Context,
    mut value: Argument,
    key: Argument,
    mut array: Argument,
) -> Words {
    context.with_runtime(|Runtime { convert, .. }| {
        make_scalar(&mut value, None)?;
        let value = value.into_value();
        let key = key_of(key, convert)?;
        runtime::assign(array_in(&mut array, None)?.element(&key), value, None).map(|()| DONE)
    })
}

pub extern "C" fn update_element(
    context: &mut Context,
    key: Argument,
    mut array: Argument,
    operand: f64,
    operator: Operator,
    result: Yield,
) -> Words {
    context.with_runtime(|Runtime { convert, .. }| {
        let key = key_of(key, convert)?;
        let mut array = array_in(&mut array, None)?;
        let element = array.element(&key);
        if operator == Operator::Add {
            let old = runtime::step(element, operand, convert, None)?;
            return Ok(Value::number(if result == Yield::Old { old } else { element.raw_number() }));
        }
        runtime::update(element, operator, operand, convert, None).map(|()| Value::number(element.raw_number()))
    })
}

pub extern "C" fn begin_loop(context: &mut Context, array: Argument, step: &Step) -> Words {
    if context.with_host(|host| host.begin_loop(&array).map(|()| DONE)).high == 0 {
        return Words::NONE;
    }
    context.with_runtime(|runtime| warned(runtime, step, DONE))
}

pub extern "C" fn next_key(context: &mut Context, variable: &mut Value, name: Slot) -> Words {
    context.with_runtime(|runtime| runtime.loops.assign_next_key(variable, name).map(flag))
}

pub extern "C" fn end_loop(context: &mut Context) -> Words {
    context.with_runtime(|runtime| {
        runtime.loops.end();
        Ok(DONE)
    })
}

// Records.

pub extern "C" fn next_record(context: &mut Context) -> Words {
    let known = context.with_runtime(|runtime| Ok(flag(runtime.next_known_record())));
    if known.low != 0 || known.high == 0 { known } else { context.with_host(|host| host.next_record().map(flag)) }
}

pub extern "C" fn next_candidate(context: &mut Context) -> Words {
    let skipped = context.with_runtime(|runtime| {
        runtime.skip_records();
        Ok(DONE)
    });
    if skipped.high == 0 { skipped } else { next_record(context) }
}

pub extern "C" fn record(context: &mut Context) -> Words {
    context.with_runtime(Runtime::whole_record)
}

pub extern "C" fn field(context: &mut Context, number: f64) -> Words {
    context.with_runtime(|runtime| runtime.field(number))
}

pub extern "C" fn field_at(context: &mut Context, number: usize) -> Words {
    context.with_runtime(|runtime| Ok(runtime.record.field(number)?))
}

pub extern "C" fn field_number(context: &mut Context, number: usize) -> Words {
    context.with_runtime(|runtime| runtime.field_number(number).map(Value::number))
}

pub extern "C" fn field_count(context: &mut Context) -> Words {
    context.with_runtime(|runtime| Ok(Value::count(runtime.record.field_count()?)))
}

pub extern "C" fn column(context: &mut Context, id: ColumnId) -> Words {
    context.with_runtime(|runtime| runtime.column_at(id))
}

pub extern "C" fn column_number(context: &mut Context, id: ColumnId) -> Words {
    context.with_runtime(|runtime| runtime.column_number(id).map(Value::number))
}

// Text.

pub extern "C" fn record_length(context: &mut Context) -> Words {
    context.with_runtime(|runtime| runtime.record_length().map(Value::count))
}

pub extern "C" fn length(context: &mut Context, operand: Argument) -> Words {
    context.with_runtime(|runtime| Ok(Value::count(runtime::length(&operand, &runtime.convert))))
}

pub extern "C" fn substr_of_record(context: &mut Context, start: f64, len: f64) -> Words {
    context.with_runtime(|runtime| runtime.substr_of_record(start, len))
}

pub extern "C" fn substr(context: &mut Context, mut text: Argument, start: f64, len: f64) -> Words {
    context.with_runtime(|Runtime { convert, .. }| {
        if text.is_text() {
            return Ok(runtime::substr(&text, start, len, convert));
        }
        make_scalar(&mut text, None)?;
        Ok(runtime::substr(&convert.text(&text), start, len, convert))
    })
}

pub extern "C" fn index(context: &mut Context, mut text: Argument, mut wanted: Argument) -> Words {
    context.with_runtime(|Runtime { strings, convert, .. }| {
        make_scalar(&mut text, None)?;
        make_scalar(&mut wanted, None)?;
        Ok(Value::count(strings.index(&text, &wanted, convert)))
    })
}

pub extern "C" fn change_case(context: &mut Context, mut text: Argument, is_upper: bool) -> Words {
    let case = if is_upper { Case::Upper } else { Case::Lower };
    context.with_runtime(|Runtime { strings, convert, .. }| Ok(strings.change_case(&mut text, case, convert)))
}

pub extern "C" fn concat(context: &mut Context, mut parts: Values) -> Words {
    context.with_runtime(|runtime| runtime::concat(&mut parts, &runtime.convert))
}

pub extern "C" fn append(context: &mut Context, mut parts: Values, variable: &mut Value, name: Slot) -> Words {
    context.with_runtime(|runtime| runtime::append(variable, name, &mut parts, &runtime.convert).map(|()| DONE))
}

pub extern "C" fn set_regex(context: &mut Context, mut pattern: Argument, site: RegexId, step: &Step) -> Words {
    context.with_runtime(|runtime| {
        if runtime.regexes.is_set(site, &pattern) {
            return Ok(DONE);
        }
        make_scalar(&mut pattern, None)?;
        runtime.regexes.set(site, &pattern, &runtime.convert, &mut runtime.warnings)?;
        warned(runtime, step, DONE)
    })
}

pub extern "C" fn matches(context: &mut Context, mut text: Argument, regex: RegexId) -> Words {
    context.with_runtime(|Runtime { regexes, convert, .. }| {
        if text.is_text() {
            return regexes.is_match(regex, text.bytes(), convert).map(flag);
        }
        make_scalar(&mut text, None)?;
        regexes.matches(regex, &mut text.into_value(), convert).map(flag)
    })
}

pub extern "C" fn record_matches(context: &mut Context, regex: RegexId) -> Words {
    context.with_runtime(|runtime| runtime.record_matches(regex).map(flag))
}

pub extern "C" fn substitute_in_record(
    context: &mut Context,
    replacement: Argument,
    regex: RegexId,
    global: bool,
) -> Words {
    let which = if global { Which::All } else { Which::Only(1) };
    context.with_runtime(|runtime| runtime.substitute_in_record(regex, which, &replacement))
}

// Workers.

pub extern "C" fn log_term(context: &mut Context, term: f64, reduction: ReductionId) -> Words {
    context.with_runtime(|runtime| runtime.journal.log_term(reduction, term).map(|()| DONE))
}

pub extern "C" fn look_up(context: &mut Context, key: Values, array: &Value, reduction: ReductionId) -> Words {
    context.with_runtime(|Runtime { journal, convert, .. }| journal.look_up(reduction, array, &key, convert))
}

pub extern "C" fn check_interrupt(context: &mut Context) -> Words {
    context.with_runtime(|runtime| runtime.check_interrupt().map(|()| DONE))
}

pub extern "C" fn hand_back(context: &mut Context) -> Words {
    context.with_runtime(|_| give_up())
}

/// If the key is another thread's, the record's loops end.
pub extern "C" fn claim(context: &mut Context, key: &Value) -> Words {
    context.with_runtime(|runtime| {
        let is_own = runtime.claim(key)?;
        if !is_own {
            runtime.loops.unwind_to(0);
        }
        Ok(flag(is_own))
    })
}

/// Within a function, another thread's key ends the record as `next` does.
pub extern "C" fn claim_or_stop(context: &mut Context, key: &Value) -> Words {
    context.with_runtime(|runtime| if runtime.claim(key)? { Ok(DONE) } else { Err(Box::new(Stop::Next)) })
}

// All other instructions. `locals` is the first of the step's own.

/// # Safety
/// `locals` must be as the step says.
pub unsafe extern "C" fn execute(
    context: &mut Context,
    mut operands: Values,
    step: &Step,
    locals: *mut Value,
) -> Words {
    // SAFETY: as promised. They lie below the operands.
    let locals = unsafe { std::slice::from_raw_parts_mut(locals, step.locals) };
    context.with_runtime(|runtime| {
        let result = match *plain(step) {
            Op::Print { channel: None, .. } => return runtime.print(&operands).map(|()| DONE),
            Op::Printf { channel: None, format, .. } => return runtime.printf(format, &operands).map(|()| DONE),
            Op::Builtin { builtin, .. } => runtime.builtin(builtin, &mut operands)?,
            Op::Caption { channel: None, .. } if runtime.written.is_settled() => DONE,
            Op::Split { content: false, separators: false, separator: Separator::Operand(_) }
                if runtime::is_plain_byte(&operands[2]) =>
            {
                runtime.split_at_byte(&mut operands)?
            }
            Op::Reduce { contribution, reduction, .. } => {
                return runtime.journal.log(reduction, contribution, &operands, &runtime.convert).map(|()| DONE);
            }
            Op::Reassign(setting) => return runtime.reassign(setting, &operands[0]).map(|()| DONE),
            Op::Settle => {
                runtime.settle();
                DONE
            }
            ref op => runtime.execute(op, &mut operands, locals)?,
        };
        warned(runtime, step, result)
    })
}

/// The instructions that depend on the phase, or may run bytecode.
///
/// # Safety
/// As for `execute`.
pub unsafe extern "C" fn control(
    context: &mut Context,
    mut operands: Values,
    step: &Step,
    locals: *mut Value,
) -> Words {
    // SAFETY: as promised. They lie below the operands.
    let locals = unsafe { std::slice::from_raw_parts_mut(locals, step.locals) };
    let result = context.with_host(|host| host.control(plain(step), &mut operands, locals));
    // SAFETY: the words are those of a result that nothing else owns.
    let Some(result) = (unsafe { result.into_value() }) else { return Words::NONE };
    context.with_runtime(|runtime| warned(runtime, step, result))
}

/// `getline variable`, with a redirection.
///
/// # Safety
/// As for `execute`.
pub unsafe extern "C" fn getline_into(context: &mut Context, name: Values, step: &Step, locals: *mut Value) -> Words {
    let Op::Getline { channel: Some(channel), place: Place::Variable(slot) } = *plain(step) else {
        unreachable!("the step reads into a variable")
    };
    let start = if slot.is_local() { locals } else { context.globals };
    let status = context.with_runtime(|runtime| {
        let Some((block, line)) = runtime.next_known_line(channel, &name[0]) else { return Ok(flag(false)) };
        // SAFETY: the verifier proved that the slot exists.
        runtime::assign_input(unsafe { &mut *start.add(slot.index()) }, block, line, slot)?;
        Ok(Value::number(1.0))
    });
    // SAFETY: as promised.
    if status.low != 0 || status.high == 0 { status } else { unsafe { execute(context, name, step, locals) } }
}
