//! Lowers the instructions that have no inline form. Each becomes one call of an intrinsic.
//!
//! A frequent instruction has an intrinsic of its own. All the others go to `intrinsics::execute`, which passes them to
//! the runtime as the interpreter does. So a new instruction that only calls the runtime needs no change here.

use crate::analysis::{RegionOp, always_yields_number};
use crate::bytecode::{Lvalue, Op};
use crate::jit::intrinsics;
use crate::jit::ir::Pair;
use crate::jit::operands::{Operand, OperandStack, TypeHint};
use crate::jit::signature::{Call, Condition, Decode, Float, Mut, OperandAt, Raw, ValuesAt, bind};
use crate::syntax::Builtin;

/// Calls the intrinsic of an instruction, and replaces the instruction's operands by its result.
pub fn lower(op: Op, operands: &mut OperandStack) {
    let count = op.stack_effect().0;
    let first = operands.top(count).start;
    let step = operands.step;
    let result = match op {
        Op::FieldNumber(number) => emit(bind!(intrinsics::field_number, number as usize), operands),
        Op::FieldAt(number) => emit(bind!(intrinsics::field_at, number as usize), operands),
        Op::ColumnNumber(id) => emit(bind!(intrinsics::column_number, id), operands),
        Op::ColumnAt(id) => emit(bind!(intrinsics::column, id), operands),
        Op::FieldCount => emit(bind!(intrinsics::field_count), operands),
        Op::Field => emit(bind!(intrinsics::field, Float(operands.pop_number())), operands),

        Op::BeginLoop => {
            operands.materialise(first);
            emit(bind!(intrinsics::begin_loop, OperandAt(first), step), operands)
        }
        Op::EndLoop => emit(bind!(intrinsics::end_loop), operands),

        Op::Builtin { builtin: Builtin::Index, .. } => {
            emit(bind!(intrinsics::index, OperandAt(first), OperandAt(first + 1)), operands)
        }
        Op::Builtin { builtin: builtin @ (Builtin::Tolower | Builtin::Toupper), .. } => {
            operands.materialise(first);
            emit(bind!(intrinsics::change_case, OperandAt(first), builtin == Builtin::Toupper), operands)
        }
        Op::Concat(_) => emit(bind!(intrinsics::concat, operands.pop_list(count)), operands),
        Op::Append { slot, .. } => {
            let variable = Mut(operands.variable_location(slot));
            emit(bind!(intrinsics::append, operands.pop_list(count), variable, slot), operands)
        }
        Op::Matches(regex) if matches!(operands.get(first), Operand::Record) => {
            emit(bind!(intrinsics::record_matches, regex), operands)
        }
        Op::Matches(regex) => emit(bind!(intrinsics::matches, OperandAt(first), regex), operands),
        Op::RecordMatches(regex) => emit(bind!(intrinsics::record_matches, regex), operands),
        Op::Substitute { global, regex, lvalue: Lvalue::Record } => {
            operands.materialise(first);
            emit(bind!(intrinsics::substitute_in_record, OperandAt(first), regex, global), operands)
        }

        Op::LogTerm(reduction) => emit(bind!(intrinsics::log_term, Float(operands.pop_number()), reduction), operands),
        Op::CommitOrRollBack => emit(bind!(intrinsics::end_record), operands),
        Op::CallIndirect { .. } => {
            let ValuesAt(name, count) = operands.pop_list(count);
            emit(bind!(intrinsics::call_indirect, Raw(name), count, step), operands)
        }
        Op::Getline { channel: Some(_), lvalue: Lvalue::Variable(_) } => {
            emit(Call::new(step_arguments(count, operands), intrinsics::getline_into), operands)
        }
        Op::Next
        | Op::NextFile
        | Op::Exit { .. }
        | Op::Getline { channel: None, .. }
        | Op::Builtin { builtin: Builtin::Asort | Builtin::Asorti, .. } => {
            emit(Call::new(step_arguments(count, operands), intrinsics::control), operands)
        }
        _ => Some(Operand::Pair(execute(count, operands), TypeHint::Unknown)),
    };
    operands.truncate(first);
    let has_result = op.stack_effect().1 > 0;
    match result {
        Some(Operand::Pair(value, _)) if has_result => push_value(op, value, operands),
        Some(operand) if has_result => operands.push(operand),
        _ => debug_assert!(!has_result, "the intrinsic of {op:?} returns nothing"),
    }
}

/// Has the runtime execute the current instruction on the top `count` operands, which are removed.
pub fn execute(count: usize, operands: &mut OperandStack) -> Pair {
    let arguments = step_arguments(count, operands);
    operands.call(Call::new(arguments, intrinsics::execute))
}

/// What an intrinsic needs to execute any instruction: the top `count` operands, the `RegionOp` and its locals.
fn step_arguments<'f>(count: usize, operands: &mut OperandStack<'f>) -> (ValuesAt, &'f RegionOp, Raw) {
    (operands.pop_list(count), operands.step, Raw(operands.spill_slot(operands.step.base)))
}

/// Pushes the value that an intrinsic has returned, with what the instruction implies about its type.
fn push_value(op: Op, value: Pair, operands: &mut OperandStack) {
    let gives_text = matches!(
        op,
        Op::Field
            | Op::FieldAt(_)
            | Op::ColumnAt(_)
            | Op::Column
            | Op::Concat(_)
            | Op::Sprintf { .. }
            | Op::Gensub(_)
            | Op::Builtin { builtin: Builtin::Tolower | Builtin::Toupper, .. }
    );
    let operand = if always_yields_number(op) {
        Operand::Number(operands.out.float_of(value.low))
    } else if gives_text {
        Operand::Pair(value, TypeHint::Text)
    } else {
        Operand::Pair(value, TypeHint::Unknown)
    };
    operands.push(operand);
}

/// Emits a call, and returns its result as an operand.
fn emit<R: Decode<Decoded: IntoOperand>>(call: Call<R>, operands: &mut OperandStack) -> Option<Operand> {
    operands.call(call).into_operand()
}

/// The result of an intrinsic.
trait IntoOperand {
    fn into_operand(self) -> Option<Operand>;
}

impl IntoOperand for () {
    fn into_operand(self) -> Option<Operand> {
        None
    }
}

impl IntoOperand for Float {
    fn into_operand(self) -> Option<Operand> {
        Some(Operand::Number(self.0))
    }
}

impl IntoOperand for Condition {
    fn into_operand(self) -> Option<Operand> {
        Some(Operand::Truth(self.0))
    }
}

impl IntoOperand for Pair {
    fn into_operand(self) -> Option<Operand> {
        Some(Operand::Pair(self, TypeHint::Unknown))
    }
}
