//! Makes the twins of the main rules, and of the functions that they call, that parallel workers run.

use crate::analysis::{Edit, Independence};
use crate::bytecode::{Draft, FunctionId, Op, Plan};

/// Adds the twins to `routines`.
pub fn add_twins(independence: Independence, routines: &mut Vec<Draft>) -> Plan {
    let mut twins: Vec<FunctionId> = (0..routines.len() as u32).map(FunctionId).collect();
    for (routine, edits) in &independence.routines {
        twins[routine.index()] = FunctionId(routines.len() as u32);
        routines.push(twin(&routines[routine.index()], *routine, edits, &twins));
    }
    Plan { main: FunctionId(routines.len() as u32 - 1), sharing: independence.sharing }
}

fn twin(draft: &Draft, routine: FunctionId, edits: &[Edit], twins: &[FunctionId]) -> Draft {
    let checked = checkpoints(draft, routine);
    let twin = draft.rewritten(|at, op, out| {
        out.extend(checked[at].then_some(Op::Checkpoint));
        match (edits[at], op) {
            (Edit::Drop, _) => {}
            (Edit::Replace(op), _) => out.push(op),
            (Edit::Keep, Op::Call { function, count }) => {
                out.push(Op::Call { function: twins[function.index()], count })
            }
            (Edit::Keep, op) => out.push(op),
        }
    });
    Draft { name: format!("{}, in a worker", draft.name), ..twin }
}

/// The instructions before which a worker checks that its chunk is still wanted: the start of whatever can repeat.
/// Without that, a chunk that one thread would never reach could keep the run from ending.
fn checkpoints(draft: &Draft, routine: FunctionId) -> Vec<bool> {
    let mut checked = vec![false; draft.ops.len()];
    for (at, op) in draft.ops.iter().enumerate() {
        match (op, op.target()) {
            (Op::Call { function, .. }, _) if *function == routine => checked[0] = true,
            (Op::NextRecord(_) | Op::NextCandidate(_), _) => {}
            (_, Some(target)) if target.index() <= at => checked[target.index()] = true,
            _ => {}
        }
    }
    checked
}
