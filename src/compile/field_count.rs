//! A pass that lets NF keep text that is assigned to it: as in gawk, `NF = "03"; print NF` prints `03`.
//!
//! The ordinary instruction for NF pushes a number. Only if a program may assign a string to NF does this pass replace
//! it with a slower one that pushes the assigned text.

use crate::bytecode::{AssignOp, InitialValue, Lvalue, Op, Special, UnlinkedRoutine};

/// True if an instruction is certain to push a number. False is always safe.
fn leaves_number(op: Op, globals: &[InitialValue]) -> bool {
    match op {
        Op::Load(slot) => !slot.is_local() && matches!(globals[slot.index()], InitialValue::Number(_)),
        _ => matches!(op, Op::Add | Op::Subtract | Op::Multiply | Op::Arithmetic(_) | Op::FieldCount),
    }
}

pub fn preserve_assigned_text(routines: &mut [UnlinkedRoutine], globals: &[InitialValue]) {
    let may_assign_text = |pair: &[Op]| {
        matches!(pair[1], Op::Modify { change: AssignOp::Assign, lvalue: Lvalue::Special(Special::Nf), .. })
            && !leaves_number(pair[0], globals)
    };
    if !routines.iter().any(|routine| routine.ops.windows(2).any(may_assign_text)) {
        return;
    }
    for routine in routines {
        let ops = &mut routine.ops;
        for at in 1..ops.len() {
            // `$NF` and `i <= NF` need only the number, and keep the fast instruction.
            if ops[at - 1] == Op::FieldCount && !matches!(ops[at], Op::Field | Op::Compare(_)) {
                ops[at - 1] = Op::FieldCountText;
            }
        }
    }
}
