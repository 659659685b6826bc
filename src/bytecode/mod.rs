//! The instruction set and the compiled [`Program`].
//!
//! A program is immutable and can be shared between threads. Its instructions are reachable only through [`Code`],
//! which only the verifier constructs from [`Draft`]s, so the VM may rely on what the verifier proves.

mod columns;
mod disassemble;
mod draft;
mod op;
mod operand;
mod plan;
mod program;
mod routine;
mod slot;
mod special;
#[cfg(feature = "native")]
mod unfuse;
mod verify;

pub use columns::{ColumnName, ColumnUses, Fallback, Label};
pub use draft::{Draft, Role};
pub use op::Op;
pub(crate) use op::fused_ops;
pub use operand::{
    Access, Address, Calculation, CaptionId, Change, ColumnId, Contribution, CounterId, FormatId, FunctionId, HostId,
    Place, ReductionId, RegexId, Separator, Test, Yield,
};
pub use plan::{Extreme, Guard, Plan, Reduction, ReductionKind, Sharing};
pub use program::{Heading, Program};
pub use routine::Initial;
pub use slot::Slot;
pub use special::Special;
pub use verify::Code;
