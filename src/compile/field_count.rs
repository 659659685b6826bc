//! Lets NF keep the spelling that it is assigned, as in gawk, in the few programs where that could show.

use crate::bytecode::{Change, Draft, Initial, Op, Place, Special};

/// Whether the instruction before an assignment surely leaves a number.
fn leaves_number(op: Op, globals: &[Initial]) -> bool {
    match op {
        Op::Load(slot) => !slot.is_local() && matches!(globals[slot.index()], Initial::Number(_)),
        _ => matches!(op, Op::Add | Op::Subtract | Op::Multiply | Op::Arithmetic(_) | Op::FieldCount),
    }
}

pub fn keep_spelling(routines: &mut [Draft], globals: &[Initial]) {
    let may_assign_text = |pair: &[Op]| {
        matches!(pair[1], Op::Modify { change: Change::Assign, place: Place::Special(Special::Nf), .. })
            && !leaves_number(pair[0], globals)
    };
    if !routines.iter().any(|routine| routine.ops.windows(2).any(may_assign_text)) {
        return;
    }
    for ops in routines.iter_mut().map(|routine| &mut routine.ops) {
        for at in 1..ops.len() {
            // `$NF` and `i <= NF` stay quick.
            if ops[at - 1] == Op::FieldCount && !matches!(ops[at], Op::Field | Op::Compare(_)) {
                ops[at - 1] = Op::SpeltFieldCount;
            }
        }
    }
}
