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
mod heading;
mod names;
mod options;
mod outline;
mod pipeline;
mod probes;
mod routine;
mod statement;
mod worker;

pub use options::Options;
pub use pipeline::{build, with_tree};
