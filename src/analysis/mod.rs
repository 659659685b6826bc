//! Static analyses of bytecode.
//!
//! Only the code generator knows the order of evaluation, so every analysis reads its output, the plain instructions,
//! and never the AST. Each analysis is conservative: it may miss an optimisation, but never allows a wrong one.
//!
//! | foundation | provides |
//! | --- | --- |
//! | `program` | the analyses' view of a program before linking |
//! | `effects` | what each instruction reads, writes and may do |
//! | `cfg`, `dataflow` | basic blocks, and a forward dataflow solver over them |
//! | `slot_set` | persistent sets of variables, the usual dataflow facts |
//! | `def_use` | the variables that each instruction of a routine uses, and the extent of each expression |
//! | `call_graph` | a summary of what each call does to the globals |
//!
//! | analysis | answers |
//! | --- | --- |
//! | `parallel` | whether records can run on several threads, and what the workers run |
//! | `pushdown` | which fields and records the reader may skip |
//! | `visibility` | whether a run may end once `--limit` has its rows |
//! | `region`, `types` | which instructions the JIT compiles together, and which of their values are always numbers |

mod call_graph;
mod cfg;
mod dataflow;
mod def_use;
mod effects;
mod parallel;
mod program;
mod pushdown;
#[cfg(feature = "native")]
mod region;
mod slot_set;
#[cfg(feature = "native")]
mod types;
mod visibility;

pub use parallel::{
    Independence, InstructionEdit, prove_first_file_independence, prove_independence, prove_loop_independence,
};
pub use program::UnlinkedProgram;
pub use pushdown::{constant_fields, fields_used, required_literals};
pub use visibility::only_prints;
#[cfg(feature = "native")]
pub use {
    region::{InlineStack, Region, RegionBounds, RegionOp, RegionOpKind, is_inlinable},
    types::{NumericSlots, always_yields_number, infer_numeric_slots},
};
