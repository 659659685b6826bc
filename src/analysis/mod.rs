//! Facts about bytecode.
//!
//! Only the code generator knows the order of evaluation, so every analysis reads its output: unfused instructions.
//! `effects` says what each instruction does. A `Graph` cuts a routine into basic blocks, and solves dataflow problems
//! over them. `summary` uses both to say what a whole call does.
//!
//! On those stand [`independence`], which proves that records can be run in parallel once `cut` has taken out
//! what only the main VM can run, and `pushdown`, which tells the reader what it may skip. Each is conservative:
//! a program may be refused needlessly, but never accepted wrongly.
//!
//! For native code, `region` turns part of a finished program back into plain instructions, and `kinds` finds the
//! numbers in it with the same solver.

mod cut;
mod effects;
mod flow;
mod graph;
mod independence;
mod keyed;
#[cfg(feature = "native")]
mod kinds;
mod lookups;
mod pushdown;
mod reduction;
#[cfg(feature = "native")]
mod region;
mod set;
mod summary;
mod unit;

pub use independence::{Independence, independence};
pub use pushdown::{fields_used, required_literals};
pub use reduction::Edit;
pub use unit::Unit;
#[cfg(feature = "native")]
pub use {
    kinds::{Numbers, gives_number, numbers},
    region::{Action, CallChain, Extent, Region, Step, is_small},
};
