//! Decides whether the main rules can run on several threads, and derives the code that the workers run.
//!
//! A worker runs the rules over one chunk of the input, and the main thread merges the chunks' results in input order.
//! The outcome must equal that of one thread, so no record may depend on state that an earlier record left, except in
//! ways that the merge can reproduce. A worker that meets anything else *bails out*: it discards its chunk, and the
//! main thread runs that chunk instead.
//!
//! | module | job |
//! | --- | --- |
//! | `independence` | drives the others, and classifies each global |
//! | `bailouts` | replaces with `Bailout` the code that only the main thread can run |
//! | `reductions`, `min_max` | recognise statements that only accumulate, such as `sum += $1` |
//! | `matcher` | the pattern matching and the safety conditions that those two share |
//! | `partitioning` | accepts any logic on arrays whose keys can be partitioned among the workers |
//! | `lookups` | lets workers read missing keys of read-only arrays |
//! | `loops` | presents the body of a `for (k in a)` in END as rules, with a key for each record |
//! | `key_reuse` | computes a key once for consecutive updates |
//! | `edits` | the differences between a routine and its worker routine, which the compiler applies |

mod bailouts;
mod edits;
mod independence;
mod key_reuse;
mod lookups;
mod loops;
mod matcher;
mod min_max;
mod partitioning;
mod reductions;

pub use edits::InstructionEdit;
pub use independence::{Independence, prove_first_file_independence, prove_independence, prove_loop_independence};
