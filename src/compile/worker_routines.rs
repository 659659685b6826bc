//! Builds the worker routines: the copies of the main rules, and of the functions they call, that parallel workers run.
//!
//! The parallel analysis supplies an edit for each instruction, for example to log a sum's term instead of adding it.
//! This pass applies the edits, points calls at the worker copies, and adds cancellation checks. The main VM keeps
//! running the original routines.

use crate::analysis::{Independence, InstructionEdit};
use crate::bytecode::{Op, ParallelPlan, RoutineId, UnlinkedRoutine};

/// Appends the worker routines to `routines`, and returns the plan for running them.
pub fn add_worker_routines(independence: Independence, routines: &mut Vec<UnlinkedRoutine>) -> ParallelPlan {
    // For each routine, the one that a worker calls instead. Callees come before their callers, and the main rules last.
    let mut worker_ids: Vec<RoutineId> = (0..routines.len() as u32).map(RoutineId).collect();
    for (id, routine, edits) in &independence.routines {
        worker_ids[id.index()] = RoutineId(routines.len() as u32);
        routines.push(worker_routine(routine, *id, edits, &worker_ids));
    }
    ParallelPlan {
        main: RoutineId(routines.len() as u32 - 1),
        usage: independence.usage,
        bailouts: independence.bailouts,
    }
}

fn worker_routine(
    routine: &UnlinkedRoutine,
    id: RoutineId,
    edits: &[InstructionEdit],
    worker_ids: &[RoutineId],
) -> UnlinkedRoutine {
    let needs_check = cancellation_points(routine, id);
    let edited = routine.rewritten(|at, _, out| {
        if needs_check[at] {
            out.push(Op::CheckCancelled);
        }
        out.extend(&edits[at].before);
        match edits[at].op {
            Some(Op::Call { function, count }) => out.push(Op::Call { function: worker_ids[function.index()], count }),
            Some(op) => out.push(op),
            None => {}
        }
    });
    UnlinkedRoutine { name: format!("{}, in a worker", routine.name), ..edited }
}

/// For each instruction, whether a worker checks for cancellation before it: at the head of a loop, and on entry to a
/// recursive function. Otherwise an endless loop, in a chunk that a sequential run never reaches, would hang the run.
fn cancellation_points(routine: &UnlinkedRoutine, id: RoutineId) -> Vec<bool> {
    let mut needs_check = vec![false; routine.ops.len()];
    for (at, op) in routine.ops.iter().enumerate() {
        // The loop over the records ends with the chunk.
        let is_record_loop = matches!(op, Op::NextRecord(_) | Op::NextCandidate(_));
        if matches!(op, Op::Call { function, .. } if *function == id) {
            needs_check[0] = true;
        } else if let Some(target) = op.target()
            && target.index() <= at
            && !is_record_loop
        {
            needs_check[target.index()] = true;
        }
    }
    needs_check
}
