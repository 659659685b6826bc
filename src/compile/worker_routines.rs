//! Makes the twins of the main rules, and of the functions that they call, that parallel workers run.

use crate::analysis::{Edit, Independence};
use crate::bytecode::{Draft, FunctionId, Op, Plan};

/// Adds the twins to `routines`.
pub fn add_twins(independence: Independence, routines: &mut Vec<Draft>) -> Plan {
    let mut twins: Vec<FunctionId> = (0..routines.len() as u32).map(FunctionId).collect();
    for (routine, draft, edits) in &independence.routines {
        twins[routine.index()] = FunctionId(routines.len() as u32);
        routines.push(twin(draft, *routine, edits, &twins));
    }
    Plan {
        main: FunctionId(routines.len() as u32 - 1),
        sharing: independence.sharing,
        hand_backs: independence.hand_backs,
    }
}

fn twin(draft: &Draft, routine: FunctionId, edits: &[Edit], twins: &[FunctionId]) -> Draft {
    let checked = checkpoints(draft, routine);
    let twin = draft.rewritten(|at, _, out| {
        out.extend(checked[at].then_some(Op::Checkpoint));
        out.extend(&edits[at].before);
        out.extend(edits[at].op.map(|op| match op {
            Op::Call { function, count } => Op::Call { function: twins[function.index()], count },
            op => op,
        }));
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
