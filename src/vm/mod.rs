//! Runs a [`Program`](crate::bytecode::Program) on a `Runtime`.
//!
//! `frames` starts a routine on a `stack`. `dispatch` is the loop, with the frequent instructions inline. When one of
//! its `counts` runs out, `tiers` passes its frames to native code and back. `phases` runs BEGIN, the main rules and the
//! rest in their order, and `control` has the other instructions that run bytecode in turn. `sharing` is all that
//! `parallel` sees of a [`Vm`].

mod control;
mod counts;
mod dispatch;
mod frames;
mod machine;
mod phases;
mod sharing;
mod stack;
#[cfg_attr(not(feature = "native"), path = "no_jit.rs")]
mod tiers;

pub use machine::{Accelerator, Vm};
pub use sharing::Worker;
