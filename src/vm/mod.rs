//! The virtual machine: runs a [`Program`](crate::bytecode::Program) on a `Runtime`.
//!
//! The [`Vm`] has two tiers, which share one stack of frames: an interpreter, and the code that the JIT compiles. The
//! interpreter counts its jumps and calls, and pauses when a count runs out, so that compiled code can take over.
//!
//! | module | its job |
//! | --- | --- |
//! | `machine` | the VM's state |
//! | `phases` | runs BEGIN, the main rules and the other phases in order |
//! | `frames` | starts a routine, and runs it to its end in either tier |
//! | `stack` | the value stack, and the layout of a frame |
//! | `dispatch` | the interpreter's loop, with the frequent instructions inline |
//! | `bounds` | asserts, in debug builds, what that loop assumes the verifier has proved |
//! | `control` | the instructions that depend on the phase, or that themselves run bytecode |
//! | `counts` | the counts of jumps and calls |
//! | `tiers` | passes frames to compiled code and back; `no_jit.rs` replaces it in a build without the JIT |
//! | `traps` | calls the debugger or the tracer at each trap, and runs the debugger's `eval` |
//! | `call_stack` | the frames as the debugger sees them |
//! | `worker` | all that `parallel` sees of a VM |

#[cfg(debug_assertions)]
mod bounds;
mod call_stack;
mod control;
mod counts;
mod dispatch;
mod end_loops;
mod frames;
mod machine;
mod phases;
mod stack;
#[cfg_attr(not(feature = "native"), path = "no_jit.rs")]
mod tiers;
mod traps;
mod worker;

pub use call_stack::{Frame, FrameId, Frames};
pub use machine::{LoopSite, ParallelHook, Resume, TrapHook, Vm};
pub use worker::{Worker, WorkerContext};
