//! Which intrinsic does the work of each instruction that has no inline form.

use super::variables;
use crate::analysis::gives_number;
use crate::bytecode::{Op, Place};
use crate::jit::emitter::{Ir, Pair};
use crate::jit::intrinsics;
use crate::jit::operands::{Guess, Operand, Operands};
use crate::syntax::Builtin;

/// Calls the intrinsic of an instruction, and removes its operands.
pub fn call_for(op: Op, operands: &mut Operands) -> Pair {
    let count = op.stack_effect().0;
    let step = std::ptr::from_ref(operands.step).expose_provenance() as i64;
    match op {
        Op::FieldNumber(number) => call(intrinsics::field_number as _, 0, &[number.into()], operands),
        Op::FieldAt(number) => call(intrinsics::field_at as _, 0, &[number.into()], operands),
        Op::ColumnNumber(id) => call(intrinsics::column_number as _, 0, &[id.0.into()], operands),
        Op::ColumnAt(id) => call(intrinsics::column as _, 0, &[id.0.into()], operands),
        Op::FieldCount => call(intrinsics::field_count as _, 0, &[], operands),
        Op::Field => {
            let number = pop_number(operands);
            operands.call(intrinsics::field as _, 0..0, &[number])
        }
        Op::NextRecord(_) => call(intrinsics::next_record as _, 0, &[], operands),
        Op::NextCandidate(_) => call(intrinsics::next_candidate as _, 0, &[], operands),

        Op::BeginLoop => {
            operands.own(operands.top(1).start);
            call(intrinsics::begin_loop as _, 1, &[step], operands)
        }
        Op::NextKey { slot, .. } => {
            let target = variables::target(slot, operands);
            operands.call(intrinsics::next_key as _, 0..0, &target)
        }
        Op::EndLoop => call(intrinsics::end_loop as _, 0, &[], operands),

        Op::Builtin { builtin: Builtin::Index, .. } => call(intrinsics::index as _, 2, &[], operands),
        Op::Builtin { builtin: builtin @ (Builtin::Tolower | Builtin::Toupper), .. } => {
            operands.own(operands.top(1).start);
            call(intrinsics::change_case as _, 1, &[(builtin == Builtin::Toupper).into()], operands)
        }
        Op::Concat(_) => operands.call_with_list(intrinsics::concat as _, count, &[]),
        Op::Append { slot, .. } => {
            operands.store_all(operands.top(count));
            let target = variables::target(slot, operands);
            operands.call_with_list(intrinsics::append as _, count, &target)
        }
        Op::Matches(regex) if matches!(operands.get(operands.top(1).start), Operand::Record) => {
            operands.cut(operands.top(1).start);
            call(intrinsics::record_matches as _, 0, &[regex.0.into()], operands)
        }
        Op::Matches(regex) => call(intrinsics::matches as _, 1, &[regex.0.into()], operands),
        Op::RecordMatches(regex) => call(intrinsics::record_matches as _, 0, &[regex.0.into()], operands),
        Op::Substitute { global, regex, place: Place::Record } => {
            operands.own(operands.top(1).start);
            call(intrinsics::substitute_in_record as _, 1, &[regex.0.into(), global.into()], operands)
        }

        Op::LogTerm(reduction) => {
            let arguments = [pop_number(operands), operands.out.integer(reduction.0.into())];
            operands.call(intrinsics::log_term as _, 0..0, &arguments)
        }
        Op::LookUp { array, reduction } => {
            let more = [variables::target(array, operands)[0], operands.out.integer(reduction.0.into())];
            operands.call_with_list(intrinsics::look_up as _, 1, &more)
        }
        Op::CallIndirect { .. } => {
            let step = operands.out.integer(step);
            operands.call_with_list(intrinsics::call_indirect as _, count, &[step])
        }
        Op::Getline { channel: Some(_), place: Place::Variable(_) } => {
            hand_over(intrinsics::getline_into as _, count, operands)
        }
        Op::Next | Op::NextFile | Op::Exit { .. } | Op::Getline { channel: None, .. } => {
            hand_over(intrinsics::control as _, count, operands)
        }
        Op::Builtin { builtin: Builtin::Asort | Builtin::Asorti, .. } => {
            hand_over(intrinsics::control as _, count, operands)
        }
        _ => hand_over(intrinsics::execute as _, count, operands),
    }
}

/// Calls an intrinsic that takes the top `count` operands one by one, and then some integers. They are removed.
fn call(intrinsic: *const (), count: usize, integers: &[i64], operands: &mut Operands) -> Pair {
    let taken = operands.top(count);
    let more: Vec<Ir> = integers.iter().map(|&integer| operands.out.integer(integer)).collect();
    let result = operands.call(intrinsic, taken.clone(), &more);
    operands.cut(taken.start);
    result
}

pub fn push_result(op: Op, result: Pair, operands: &mut Operands) {
    let is_text = match op {
        Op::Field | Op::FieldAt(_) | Op::ColumnAt(_) | Op::Column | Op::Concat(_) => true,
        Op::Sprintf { .. } | Op::Gensub(_) => true,
        _ => matches!(op, Op::Builtin { builtin: Builtin::Tolower | Builtin::Toupper, .. }),
    };
    let operand = match op {
        _ if op.stack_effect().1 == 0 => return,
        Op::Matches(_) | Op::RecordMatches(_) => Operand::Truth(operands.flag(result)),
        Op::FieldNumber(_) | Op::ColumnNumber(_) => Operand::Number(operands.out.float_of(result.low)),
        _ if gives_number(op) => Operand::Number(operands.out.float_of(result.low)),
        _ => Operand::Pair(result, if is_text { Guess::Text } else { Guess::Unknown }),
    };
    operands.push(operand);
}

fn pop_number(operands: &mut Operands) -> Ir {
    let position = operands.top(1).start;
    let number = operands.number(position);
    operands.cut(position);
    number
}

/// Calls an intrinsic that takes a list of operands, the step, and the step's locals.
pub fn hand_over(intrinsic: *const (), count: usize, operands: &mut Operands) -> Pair {
    operands.store_all(operands.top(count));
    let more = [operands.out.pointer(operands.step), operands.out.address(operands.home(operands.step.base))];
    operands.call_with_list(intrinsic, count, &more)
}
