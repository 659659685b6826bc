//! Compiles hot bytecode to machine code, with Cranelift.
//!
//! The interpreter counts its jumps and calls in a [`Tier`]. Now and then a count runs out, and the run's [`Library`]
//! hears of it. `heat` judges when a loop or a function has run long enough to repay compiling. Then `translate` turns
//! it into Cranelift's instructions, and `backend` into a `Unit` of machine code, which every thread of the run can enter.
//!
//! Machine code works on the interpreter's own frames. Numbers that the analysis proves are kept in registers too, and
//! a test of the tag covers the rest. Whatever has no inline form calls one of the `intrinsics`, which lead to the
//! functions that the interpreter calls. A `Context` is all that the code knows of the VM that runs it.

mod abi;
mod backend;
mod code_cache;
mod emitter;
mod entry;
mod hotness;
mod intrinsics;
mod lower;
mod operands;
mod translate;

pub use abi::Host;
pub use code_cache::Library;
pub use entry::{Exit, Footing, Tier, Visit};
pub use hotness::{Arrival, Outlook};
