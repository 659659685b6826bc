//! The instruction set and the compiled [`Program`].
//!
//! A program is immutable and can be shared between threads. Its instructions are reachable only through [`Code`],
//! which only the verifier constructs, so the VM may rely on what the verifier proves.

mod disassemble;
mod op;
mod operand;
mod plan;
mod program;
mod special;
mod verify;

pub use op::Op;
pub use operand::*;
pub use plan::{Guard, Plan, Reduction, ReductionKind};
pub use program::{Function, Heading, Initial, Program, Routine};
pub use special::Special;
pub use verify::Code;
