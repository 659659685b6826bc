//! Tools that look at a program: at its AST, or at its run.
//!
//! | tool | files |
//! | --- | --- |
//! | `--check`, which finds likely mistakes | `check`, `variables`, `usage` |
//! | the formatter and the profile | `format`, `line_builder`, `listing` |
//! | coverage reports in lcov's format | `coverage` |
//! | `--gen-pot`, which lists the strings to translate | `pot` |
//! | the debugger | `debugger/` |
//! | `--trace`, which lists instructions as they run | `trace` |
//!
//! The AST is freed before the program runs. So the profile and the coverage report first copy what they need into a
//! [`Listing`] or a [`Coverage`], and combine that with the execution counts after the run.

mod check;
mod coverage;
mod debugger;
mod format;
mod line_builder;
mod listing;
mod pot;
mod trace;
mod usage;
mod variables;

pub use check::check;
pub use coverage::Coverage;
pub use debugger::{DebugSetup, ProgramText, debug};
pub use format::{ListingKind, format};
pub use listing::{ExecutionCounts, Listing};
pub use pot::gettext_template;
pub use trace::trace;
