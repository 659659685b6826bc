//! The differences between a routine and its worker routine, the copy of it that parallel workers run.
//!
//! The analyses refer to instructions by address, so they must not move any. They record an [`InstructionEdit`] for each
//! instruction instead, and the compiler applies all the edits in one pass.

use crate::bytecode::{Draft, FunctionId, Op};

/// What a worker routine has in place of one instruction.
pub struct Edit {
    /// Instructions to insert before it. A jump to the instruction lands on the first of these.
    pub before: Vec<Op>,
    /// The instruction itself, or its replacement. `None` removes it.
    pub op: Option<Op>,
}

/// The id of a routine, its code with the bailouts in place, and an edit for each instruction of that code.
pub type EditedRoutine = (FunctionId, Draft, Vec<Edit>);

/// Edits that leave every instruction as it is.
pub fn identity_edits(ops: &[Op]) -> Vec<Edit> {
    ops.iter().map(|&op| Edit { before: Vec::new(), op: Some(op) }).collect()
}
