//! Finds the lookup tables: read-only arrays whose elements the main rules only read and test, as in a join.
//!
//! Workers probe the main VM's own array, so a table costs nothing to start a pool with, however large it is.
//!
//! In awk, reading a missing element creates it, which would make a worker bail out. If the rules never test the array,
//! no rule can see the new element. The worker then only logs the key, and the main VM creates it when the pool stops.

use super::edits::{EditedRoutine, InstructionEdit};
use crate::analysis::program::UnlinkedProgram;
use crate::analysis::slot_set::SlotSet;
use crate::bytecode::{
    Access, ColumnUses, GlobalUsage, HeaderLabel, KeyField, Op, Probe, Reduction, ReductionId, ReductionKind, Slot,
    Special, TableId,
};

/// Moves each lookup table from `usage.read_only` to `usage.shared_tables`, and turns its uses into `LookUp`.
pub fn share_lookup_tables(
    routines: &mut [EditedRoutine],
    usage: &mut GlobalUsage,
    program: UnlinkedProgram,
    columns: &ColumnUses,
) {
    let (probed, tested) = arrays_only_probed(routines);
    // A `print` reads the array in `@(names[i])` again, to name its column.
    let mut selectors = SlotSet::default();
    for (slot, _) in columns.headers.iter().flatten().filter_map(HeaderLabel::selector) {
        selectors.insert(slot);
    }
    let probed = probed.difference(&selectors);
    // The runtime itself changes FIELDS and the special arrays.
    let is_table = |slot: &mut Slot| {
        probed.contains(*slot) && Special::in_slot(*slot).is_none() && program.runtime_variable(*slot).is_none()
    };
    usage.shared_tables = usage.read_only.extract_if(.., is_table).collect();

    usage.table_keys = vec![None; usage.shared_tables.len()];
    let mut table_of_global = vec![None; program.globals.len()];
    for (&slot, index) in usage.shared_tables.iter().zip(0..) {
        // A partition can roll back only the terms of sums.
        let read = if tested.contains(slot) || !usage.partitioned.is_empty() {
            Probe::Element
        } else {
            usage.key_leaders.push(usage.reductions.len());
            usage.reductions.push(Reduction { slot, kind: ReductionKind::Member, keys: 1 });
            Probe::ElementOrLog(ReductionId(usage.reductions.len() as u32 - 1))
        };
        table_of_global[slot.index()] = Some((TableId(index), read));
    }
    for (_, _, edits) in routines {
        for at in 0..edits.len() {
            if let Some((array, probe)) = probe_at(edits, at)
                && let Some((table, read)) = table_of_global[array.index()]
            {
                let key = &mut usage.table_keys[table.index()];
                *key = key.or(key_field(&edits[..at]));
                edits[at].op = None;
                edits[at + 1].op =
                    Some(Op::LookUp { table, probe: if probe == Probe::Element { read } else { probe } });
            }
        }
    }
}

/// The global arrays that the routines name only in order to read a scalar element or to test for a key, and those
/// among them that are tested.
fn arrays_only_probed(routines: &[EditedRoutine]) -> (SlotSet, SlotSet) {
    let (mut probed, mut tested, mut used_otherwise) = (SlotSet::default(), SlotSet::default(), SlotSet::default());
    for (_, code, edits) in routines {
        for (at, op) in code.ops.iter().enumerate() {
            let Some((array, probe)) = probe_at(edits, at) else {
                for slot in op.slots() {
                    used_otherwise.insert(slot);
                }
                continue;
            };
            probed.insert(array);
            if probe == Probe::Contains {
                tested.insert(array);
            }
        }
    }
    (probed.difference(&used_otherwise), tested)
}

/// The global array that the instructions at `at` and `at + 1` probe, if no edit has removed either.
fn probe_at(edits: &[InstructionEdit], at: usize) -> Option<(Slot, Probe)> {
    let Op::Fetch(slot, Access::Array) = edits[at].op? else { return None };
    let probe = match edits.get(at + 1)?.op? {
        Op::Element(Access::Scalar | Access::Number) => Probe::Element,
        Op::Contains => Probe::Contains,
        _ => return None,
    };
    if slot.is_local() { None } else { Some((slot, probe)) }
}

/// The field that the instructions `before` a probe push last. It only guides prefetching, so it need not be exact.
fn key_field(before: &[InstructionEdit]) -> Option<KeyField> {
    match before.last()?.op? {
        Op::FieldAt(number) => Some(KeyField::Number(number)),
        Op::ColumnAt(id) => Some(KeyField::Column(id)),
        _ => None,
    }
}
