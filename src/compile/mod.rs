//! Turns source text into a verified [`Program`](crate::bytecode::Program).
//!
//! A `Generator` walks the tree (`statement`, `expression`, `call`) and hands plain stack instructions to an
//! `Assembler`; `names` resolves variables and functions. `pipeline` then shows those instructions to the analyses,
//! adds the twins that `worker` threads run, and has `fuse` shorten them all.

mod assembler;
mod call;
mod columns;
mod expression;
mod field_count;
mod fuse;
mod generator;
mod header_detection;
mod lint_checks;
mod options;
mod pipeline;
mod routine;
mod sections;
mod statement;
mod symbol_table;
mod worker_routines;

pub use options::Options;
pub use pipeline::{build, with_tree};
