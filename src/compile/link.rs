//! The last steps from plain routines to verified code, which a program and its workers' copies share.

use super::fuse::fuse_routine;
use crate::bytecode::{Code, InitialValue, Op, UnlinkedRoutine};
use crate::syntax::{CompileResult, Diagnostic, Position};

/// A copy of a plain routine as the VM runs it. With `uses_prefilter`, the main loop skips the records that the
/// prefilter rules out.
pub fn finish_routine(plain: &UnlinkedRoutine, fuses: bool, uses_prefilter: bool) -> UnlinkedRoutine {
    let mut routine = if fuses { fuse_routine(plain) } else { plain.clone() };
    if uses_prefilter {
        for op in &mut routine.ops {
            if let Op::NextRecord(first) = *op {
                *op = Op::NextCandidate(first);
            }
        }
    }
    routine
}

pub fn link(routines: Vec<UnlinkedRoutine>, globals: Vec<InitialValue>) -> CompileResult<Code> {
    Code::verify(routines, globals)
        .map_err(|problem| Diagnostic::new(Position(0), format!("internal error: {problem}")))
}
