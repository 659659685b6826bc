//! Presents the body of a `for (k in a)` as main rules, so that the analysis of records applies to its iterations.
//!
//! Each key stands for a record: `continue` is `next`, and `break` is a bailout. A worker assigns the key to the loop's
//! variable where it would otherwise read a record.

use crate::analysis::call_graph::CallGraph;
use crate::analysis::effects::Effects;
use crate::bytecode::{Address, AssignOp, AssignResult, Lvalue, Op, Slot, Special, UnlinkedRoutine};
use std::ops::Range;

/// The instructions that tell the analysis that each iteration overwrites the loop's variable. A worker omits them.
pub const KEY_ASSIGNMENT: Range<usize> = 1..3;

/// The variable and the body of a `for (k in a)` in `routine`. `index` counts such loops in the order of their ends.
pub fn loop_as_rules(routine: &UnlinkedRoutine, index: usize) -> Option<(Slot, UnlinkedRoutine)> {
    let mut loops = routine.ops.iter().enumerate().filter(|(_, op)| matches!(op, Op::NextKey { .. }));
    let (end, &Op::NextKey { slot, target }) = loops.nth(index)? else { return None };
    let body = target.index()..end;
    let read = KEY_ASSIGNMENT.end + body.len();
    let (first, bailout) = (KEY_ASSIGNMENT.start, read + 2);
    let assign = Op::Modify { change: AssignOp::Assign, result: AssignResult::Nothing, lvalue: Lvalue::Variable(slot) };

    // Any value will do for the assignment, and SUBSEP is one that every worker has.
    let mut ops = vec![Op::Jump(Address(read as u32)), Op::Load(Special::Subsep.slot()), assign];
    for &(mut op) in &routine.ops[body.clone()] {
        if let Some(target) = op.target_mut() {
            let is_within = (body.start..=end).contains(&target.index());
            target.0 = if is_within { target.index() - body.start + KEY_ASSIGNMENT.end } else { bailout } as u32;
        }
        ops.push(op);
    }
    ops.extend([Op::NextRecord(Address(first as u32)), Op::Halt, Op::Bailout]);

    let around = [routine.positions[end]; 3];
    let positions = [&around, &routine.positions[body], &around].concat();
    Some((slot, UnlinkedRoutine { name: format!("a loop in {}", routine.name), ops, positions, ..routine.clone() }))
}

/// Whether the graph's routines use the current record, of which a worker has no copy, or `next`, which END forbids.
pub fn uses_record(graph: &CallGraph) -> bool {
    let mut ops = graph.post_order().iter().flat_map(|&routine| graph.def_use(routine).reachable());
    ops.any(|(_, op)| {
        let effects = Effects::of(op);
        effects.reads_any_field
            || (effects.changes_record && !effects.starts_record)
            || matches!(op, Op::FieldAt(_) | Op::ColumnAt(_) | Op::FieldCount | Op::FieldCountText | Op::Next)
    })
}
