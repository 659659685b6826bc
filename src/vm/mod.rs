//! Runs a [`Program`](crate::bytecode::Program) on a `Runtime`.
//!
//! `dispatch` is the loop, with its frames and the frequent instructions inline. `phases` runs BEGIN, the main rules
//! and the rest in their order, and `control` has the other instructions that run bytecode in turn. `sharing` is all
//! that `parallel` sees of a [`Vm`].

mod control;
mod dispatch;
mod machine;
mod phases;
mod sharing;

pub use machine::{Accelerator, Vm};
pub use sharing::Worker;
