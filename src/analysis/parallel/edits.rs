//! The differences between a routine and its worker routine, the copy of it that parallel workers run.
//!
//! The analyses refer to instructions by address, so they must not move any. They record an [`InstructionEdit`] for
//! each instruction instead, and the compiler applies all the edits in one pass.

use crate::bytecode::{Op, RoutineId, UnlinkedRoutine};

/// What a worker routine has in place of one instruction.
pub struct InstructionEdit {
    /// Instructions to insert before it. A jump to the instruction lands on the first of these.
    pub before: Vec<Op>,
    /// The instruction itself, or its replacement. `None` removes it.
    pub op: Option<Op>,
}

/// The id of a routine, its code with the bailouts in place, and an edit for each instruction of that code.
pub type EditedRoutine = (RoutineId, UnlinkedRoutine, Vec<InstructionEdit>);

/// Edits that leave every instruction as it is.
pub fn identity_edits(ops: &[Op]) -> Vec<InstructionEdit> {
    ops.iter().map(|&op| InstructionEdit { before: Vec::new(), op: Some(op) }).collect()
}
