//! Partitions by key the arrays that carry state between records, as in
//! `{ if ($2 > last[$1]) n[$1]++; last[$1] = $2 }`.
//!
//! If the rules use those arrays only one element at a time, always with the same key, each key can belong to one
//! worker. The rules *claim* a record's key, which routes the record to that worker. All the records of one key thus
//! run in order on one thread, so any logic on that key is exact. A claim also replaces the key by its group number.
//!
//! That equal instructions compute equal keys is only a heuristic here. A worker checks the keys as it runs, and bails
//! out if one record uses two.

use super::edits::InstructionEdit;
use crate::analysis::call_graph::CallGraph;
use crate::analysis::def_use::DefUse;
use crate::analysis::effects::{Effects, SideEffect};
use crate::analysis::program::record_body_start;
use crate::analysis::slot_set::SlotSet;
use crate::bytecode::{Access, AssignOp, AssignResult, ColumnUses, HeaderLabel, Lvalue, Op, RoutineId, Slot};

/// Where a worker routine must claim the key.
pub enum ClaimPoints {
    /// Once, at the start of each record. The `Op` reads the field or column that is the key. The addresses are those
    /// of the accesses in the main rules, each of which follows a copy of that `Op`.
    RecordStart(Op, Vec<usize>),
    /// Before each of these instructions, given by routine and address. Each has the key on top of the stack.
    EachAccess(Vec<(RoutineId, usize)>),
}

impl ClaimPoints {
    /// `None` if `arrays` cannot be partitioned, or if partitioning them would not pay.
    pub fn find(graph: &CallGraph, main: RoutineId, arrays: &SlotSet, columns: &ColumnUses) -> Option<ClaimPoints> {
        // The router counts an invalid line of JSON, and would not learn that the rules have repaired it.
        if columns.checks_line_after_rules {
            return None;
        }
        let mut accesses = Vec::new();
        let mut common_key: Option<&[Op]> = None;
        let mut may_change_fields = false;
        for &routine in graph.post_order() {
            let def_use = graph.def_use(routine);
            for (at, op) in def_use.reachable() {
                may_change_fields |= op.lvalue().is_some_and(may_affect_fields);
                // Only standard output is put back in record order when partitions are merged.
                if Effects::of(op).side_effect == Some(SideEffect::RedirectedOutput) {
                    return None;
                }
                if let Op::LabelRow { id } = op
                    && columns.headers[id.index()].iter().any(|label| label_reads(label, arrays, columns))
                {
                    return None;
                }
                if !op.slots().into_iter().any(|slot| !slot.is_local() && arrays.contains(slot)) {
                    continue;
                }
                let key = key_of_element_access(def_use, at)?;
                // Keys that are whole records seldom repeat, and then threads do not pay.
                if *common_key.get_or_insert(key) != key || key == [Op::Record] {
                    return None;
                }
                accesses.push((routine, at));
            }
        }
        let are_all_in_main = accesses.iter().all(|&(routine, _)| routine == main);
        if let [field @ (Op::FieldAt(_) | Op::ColumnAt(_))] = *common_key?
            && are_all_in_main
            && !may_change_fields
        {
            return Some(ClaimPoints::RecordStart(field, accesses.into_iter().map(|(_, at)| at).collect()));
        }
        Some(ClaimPoints::EachAccess(accesses))
    }

    /// Adds the claims to the edits of `routine`, and makes each record end with a commit or a rollback. `group` is a
    /// variable for the key's group number.
    pub fn add_edits(&self, edits: &mut [InstructionEdit], routine: RoutineId, ops: &[Op], group: Slot) {
        match self {
            ClaimPoints::RecordStart(field, accesses) => {
                if let Some(start) = record_body_start(ops) {
                    let lvalue = Lvalue::Variable(group);
                    let store = Op::Modify { change: AssignOp::Assign, result: AssignResult::Nothing, lvalue };
                    edits[start].before = vec![*field, Op::Claim, store];
                    for &at in accesses {
                        edits[at - 1].op = Some(Op::Load(group));
                    }
                }
            }
            ClaimPoints::EachAccess(accesses) => {
                for &(owner, at) in accesses {
                    if owner == routine {
                        edits[at].before = vec![Op::Claim];
                    }
                }
            }
        }
        for (op, edit) in ops.iter().zip(edits) {
            if let Op::NextRecord(_) = op {
                edit.before = vec![Op::CommitOrRollBack];
            }
        }
    }
}

/// The instructions that compute the key, if the instruction at `at` fetches an array to read, test or assign one
/// element. Any other use of the array gives `None`, which is the conservative answer.
fn key_of_element_access<'a>(def_use: &DefUse<'a>, at: usize) -> Option<&'a [Op]> {
    let Op::Fetch(_, Access::Array) = def_use.ops[at] else { return None };
    let consumer = def_use.ops[at + 1];
    if !matches!(consumer, Op::Element(_) | Op::Contains) && consumer.lvalue() != Some(Lvalue::Element) {
        return None;
    }
    Some(&def_use.ops[def_use.expression_before(at)?])
}

/// Whether `print` itself may read one of `arrays` for this label, which it would do without a claim.
fn label_reads(label: &HeaderLabel, arrays: &SlotSet, columns: &ColumnUses) -> bool {
    match *label {
        // An outer join looks for a stored row among all the elements.
        HeaderLabel::Lookup(array, _) => columns.stores_rows && arrays.contains(array),
        _ => label.selector().is_some_and(|(variable, _)| !variable.is_local() && arrays.contains(variable)),
    }
}

/// Whether assigning `lvalue` may change a field's value, as NF does among the special variables.
fn may_affect_fields(lvalue: Lvalue) -> bool {
    match lvalue {
        Lvalue::Field | Lvalue::Column | Lvalue::Record | Lvalue::Special(_) => true,
        Lvalue::Variable(_) | Lvalue::Element | Lvalue::SymtabElement | Lvalue::Temporary => false,
    }
}
