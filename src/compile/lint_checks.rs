//! A pass that inserts the run-time checks of `--lint`: for reading an uninitialised variable or field.
//!
//! The checks are separate instructions, so a program that is not linted pays nothing for them.

use crate::bytecode::{InitialValue, Op, RoutineId, Slot, UnlinkedRoutine};

pub fn add_lint_checks(routines: &mut [UnlinkedRoutine], globals: &[InitialValue]) {
    for (routine, id) in routines.iter_mut().zip(0..) {
        *routine = with_lint_checks(routine, RoutineId(id), globals);
    }
}

fn with_lint_checks(routine: &UnlinkedRoutine, id: RoutineId, globals: &[InitialValue]) -> UnlinkedRoutine {
    let is_variable = |slot: Slot| slot.is_local() || matches!(globals[slot.index()], InitialValue::Variable(_));
    routine.rewritten(|_, op, out| match op {
        Op::Load(slot) if is_variable(slot) => out.extend([Op::LintVariable(slot, id), op]),
        Op::Field | Op::FieldAt(_) => out.extend([op, Op::LintField]),
        _ => out.push(op),
    })
}
