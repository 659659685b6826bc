//! The compiler: turns source text into a verified [`Program`](crate::bytecode::Program).
//!
//! `pipeline` runs these steps in order:
//!
//! | step | files |
//! | --- | --- |
//! | group the AST's items by phase | `sections` |
//! | give slots to variables and constants, and ids to functions | `symbol_table` |
//! | find the parameters that may be arrays | `array_parameters` |
//! | generate plain stack instructions | `generator`, which lists its parts, and `assembler` |
//! | add run-time lint checks | `lint_checks` |
//! | preserve text that is assigned to NF | `field_count` |
//! | fuse frequent sequences into superinstructions, and verify the result | `link`, `fuse` |
//! | add traps, for the debugger and the tracer | `traps` |
//! | detect whether an edit in place prints its own header | `header_detection` |
//! | find which flaws of a table would change a result | `row_uses` |
//! | warn of rows that are printed as one cell | `row_text` |
//!
//! `worker_routines` compiles what parallel workers run. That waits until a run is long enough to use threads.
//!
//! In this folder, a comment such as `key array -> value` is a stack effect. It lists the values that the generated
//! code pops, and then those that it pushes, with the top of the stack last.

mod array_parameters;
mod assembler;
mod builtin_call;
mod call;
mod columns;
mod condition;
mod expression;
mod field_count;
mod fuse;
mod generator;
mod header_detection;
mod json;
mod link;
mod lint_checks;
mod lvalue;
mod output_header;
mod pipeline;
mod print;
mod regexes;
mod routine;
mod row_text;
mod row_uses;
mod sections;
mod statement;
mod switch;
mod symbol_table;
mod traps;
mod worker_routines;

pub use pipeline::{Rejection, build, build_with_snippet, with_ast};
pub use worker_routines::{compile_for_first_file, compile_for_loop, compile_for_records};
