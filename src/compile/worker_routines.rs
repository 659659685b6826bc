//! Builds the worker routines: the copies of the main rules, and of the functions they call, that parallel workers run.
//!
//! The parallel analysis supplies an edit for each instruction, for example to log a sum's term instead of adding it.
//! This pass applies the edits, points calls at the worker copies, and adds cancellation checks. The result is a
//! [`WorkerProgram`], and the main VM keeps running the original.

use super::link::{finish_routine, link};
use crate::analysis::{self, Independence, InstructionEdit, UnlinkedProgram};
use crate::bytecode::{InitialValue, Op, ParallelPlan, Program, RoutineId, Special, UnlinkedRoutine, WorkerProgram};
use crate::syntax::{CompileResult, Diagnostic, Phase, Position};

/// The program that runs the main rules. An error says what keeps them on one thread, for `--explain`.
pub fn compile_for_records(program: &Program) -> CompileResult<WorkerProgram> {
    let main = program.phase(Phase::Main).ok_or_else(|| Diagnostic::new(Position(0), "the program reads no input"))?;
    let plain = plain_program(program)?;
    worker_program(program, plain, analysis::prove_independence(plain, main, &program.columns)?)
}

/// The program to use instead of `for_records` while the first file is read, if there are rules for that file alone.
pub fn compile_for_first_file(program: &Program, for_records: Option<&WorkerProgram>) -> Option<WorkerProgram> {
    let covers_all_records = for_records.is_some_and(|it| it.plan.bailouts.is_empty());
    let may_test_for_first_file =
        [Special::Fnr, Special::Argind, Special::Filename].into_iter().any(|it| program.uses(it));
    if covers_all_records || !may_test_for_first_file {
        return None;
    }
    let (main, plain) = (program.phase(Phase::Main)?, plain_program(program).ok()?);
    worker_program(program, plain, analysis::prove_first_file_independence(plain, main, &program.columns)?).ok()
}

/// The program that runs the body of a `for (k in a)` in END. `index` is its `LoopSite::index`.
pub fn compile_for_loop(program: &Program, index: usize) -> Option<WorkerProgram> {
    let (end, plain) = (program.phase(Phase::End)?, plain_program(program).ok()?);
    worker_program(program, plain, analysis::prove_loop_independence(plain, end, index, &program.columns)?).ok()
}

fn plain_program(program: &Program) -> CompileResult<UnlinkedProgram<'_>> {
    let routines = program.plain_routines.as_ref().map_err(|&reason| Diagnostic::new(Position(0), reason))?;
    Ok(UnlinkedProgram {
        routines,
        globals: program.code.globals(),
        regexes: &program.regexes,
        interner: &program.interner,
    })
}

fn worker_program(
    program: &Program,
    plain: UnlinkedProgram,
    independence: Independence,
) -> CompileResult<WorkerProgram> {
    let Independence { usage, routines: edited, bailouts } = independence;
    // A partition's owner sets NR after each record, so the prefilter must not skip any if the rules read NR.
    let uses_prefilter = program.prefilter.is_some()
        && usage.loop_variable.is_none()
        && (usage.partitioned.is_empty() || !usage.reads_record_numbers);
    let finish = |routine: &UnlinkedRoutine| finish_routine(routine, program.is_fused, uses_prefilter);
    let mut routines: Vec<_> = plain.routines.iter().map(finish).collect();
    // For each routine, the one that a worker calls instead. Callees come before their callers, and the rules last.
    let mut worker_ids: Vec<RoutineId> = (0..routines.len() as u32).map(RoutineId).collect();
    for (id, routine, edits) in &edited {
        worker_ids[id.index()] = RoutineId(routines.len() as u32);
        routines.push(finish(&worker_routine(routine, *id, edits, &worker_ids)));
    }
    let plan = ParallelPlan { main: RoutineId(routines.len() as u32 - 1), usage, bailouts };
    // The extra global is `UnlinkedProgram::spare_global`.
    let code = link(routines, [plain.globals, &[InitialValue::Hidden]].concat())?;
    Ok(WorkerProgram { program: Program { code, ..program.clone() }, plan })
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
