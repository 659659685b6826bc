//! Finds the lookup tables: read-only arrays whose elements the main rules only read, as in a join.
//!
//! In awk, reading a missing element creates it, which would make a worker bail out. If the rules never test, count or
//! pass on the array, no rule can see the new element. The worker then only logs the key, and the merge creates it.

use super::edits::{EditedRoutine, InstructionEdit};
use crate::analysis::slot_set::SlotSet;
use crate::bytecode::{Access, GlobalUsage, Op, Reduction, ReductionId, ReductionKind, Slot, Special};

/// Adds a `Member` reduction to `usage` for each lookup table, and turns the reads of its elements into `LookUp`.
pub fn log_missing_keys(routines: &mut [EditedRoutine], usage: &mut GlobalUsage, global_count: usize) {
    let tables = arrays_only_looked_up(routines);
    let mut reduction_of_global = vec![None; global_count];
    for &slot in &usage.read_only {
        if tables.contains(slot) && Special::in_slot(slot).is_none() {
            reduction_of_global[slot.index()] = Some(ReductionId(usage.reductions.len() as u32));
            usage.reductions.push(Reduction { slot, kind: ReductionKind::Member, keys: 1 });
        }
    }
    for (_, _, edits) in routines {
        for at in 0..edits.len() {
            if let Some(array) = array_looked_up(edits, at)
                && let Some(reduction) = reduction_of_global[array.index()]
            {
                edits[at].op = None;
                edits[at + 1].op = Some(Op::LookUp { array, reduction });
            }
        }
    }
}

/// The global arrays that the routines name only in order to read a scalar element.
fn arrays_only_looked_up(routines: &[EditedRoutine]) -> SlotSet {
    let mut looked_up = SlotSet::default();
    let mut used_otherwise = SlotSet::default();
    for (_, code, edits) in routines {
        for (at, op) in code.ops.iter().enumerate() {
            if let Some(array) = array_looked_up(edits, at) {
                looked_up.insert(array);
            } else {
                for slot in op.slots() {
                    used_otherwise.insert(slot);
                }
            }
        }
    }
    looked_up.difference(&used_otherwise)
}

/// The global array whose scalar element the instructions at `at` and `at + 1` read, if no edit has removed either.
fn array_looked_up(edits: &[InstructionEdit], at: usize) -> Option<Slot> {
    let Op::Fetch(slot, Access::Array) = edits[at].op? else { return None };
    let Op::Element(Access::Scalar | Access::Number) = edits.get(at + 1)?.op? else { return None };
    if slot.is_local() { None } else { Some(slot) }
}
