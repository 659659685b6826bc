//! The instruction set and the compiled [`Program`].
//!
//! The compiler builds an [`UnlinkedRoutine`] for each function, and for the rules of each phase. [`Code::verify`]
//! checks the routines and links them into one [`Code`]. Nothing else constructs a `Code`, and it is immutable, so the
//! VM may rely on what the verifier proves and threads may share a program.
//!
//! | module | contents |
//! | --- | --- |
//! | `op`, `operand` | the instructions, and the types of their fields |
//! | `properties` | each instruction's stack effect, control flow and slots |
//! | `slot`, `special` | the addresses of variables, and the variables that awk defines |
//! | `unlinked`, `routine` | a routine before and after linking |
//! | `verify` | the verifier and linker |
//! | `unfuse` | superinstructions expanded into plain ones, for the JIT |
//! | `program`, `columns`, `plan` | the program, its use of named columns, and its plan for parallel execution |
//! | `disassemble` | the listing of `--dump-bytecode` |

mod columns;
mod disassemble;
mod op;
mod operand;
mod plan;
mod program;
mod properties;
mod routine;
mod row_uses;
mod slot;
mod special;
#[cfg(feature = "native")]
mod unfuse;
mod unlinked;
mod verify;

pub use columns::{ColumnName, ColumnUses, FallbackHeader, HeaderLabel};
pub use op::Op;
pub(crate) use op::fused_ops;
pub use operand::{
    Access, Address, AssignOp, AssignResult, BignumOp, ColumnId, CompareMask, Contribution, CounterId, FormatId,
    HeaderId, HostId, Lvalue, ReductionId, RegexId, RoutineId, SplitSeparator, TableId,
};
pub use plan::{FirstValueGuard, GlobalUsage, KeyField, MinMax, ParallelPlan, Probe, Reduction, ReductionKind};
pub use program::{HeaderEvidence, Program, WorkerProgram};
pub use routine::{InitialValue, Routine};
pub use row_uses::{ConstantColumn, RowUses, TextCell};
pub use slot::Slot;
pub use special::Special;
pub use unlinked::{RoutineRole, UnlinkedRoutine};
pub use verify::Code;
