//! Adds the instructions that lint a program as it runs.

use crate::bytecode::{Draft, FunctionId, Initial, Op, Slot};

pub fn add_lint_checks(routines: &mut [Draft], globals: &[Initial]) {
    for (routine, id) in routines.iter_mut().zip(0..) {
        *routine = with_lint_checks(routine, FunctionId(id), globals);
    }
}

fn with_lint_checks(draft: &Draft, routine: FunctionId, globals: &[Initial]) -> Draft {
    let is_variable = |slot: Slot| slot.is_local() || matches!(globals[slot.index()], Initial::Variable(_));
    draft.rewritten(|_, op, out| match op {
        Op::Load(slot) if is_variable(slot) => out.extend([Op::LintVariable(slot, routine), op]),
        Op::Field | Op::FieldAt(_) => out.extend([op, Op::LintField]),
        _ => out.push(op),
    })
}
