//! Facts about bytecode.
//!
//! Only the code generator knows the order of evaluation, so every analysis reads its output: unfused instructions.
//! `effects` says what each instruction does. A `Flow` cuts a routine into basic blocks, and solves dataflow problems
//! over them. `summary` uses both to say what a whole call does.
//!
//! On those stand [`independence`], which proves that records can be run in parallel once `cut` has taken out
//! what only the main VM can run, and `pushdown`, which tells the reader what it may skip. Each is conservative:
//! a program may be refused needlessly, but never accepted wrongly.

mod cut;
mod effects;
mod flow;
mod graph;
mod independence;
mod keyed;
mod lookups;
mod pushdown;
mod reduction;
mod set;
mod summary;
mod unit;

pub use independence::{Independence, independence};
pub use pushdown::{fields_used, required_literals};
pub use reduction::Edit;
pub use unit::Unit;
