//! Tools that look at a program.
//!
//! `check` finds what is likely to be wrong. A [`Listing`] is the program laid out line by line, which `format` and
//! `writer` make from the tree: without counts it is the formatted program, and with them the profile.
//! `coverage` writes the same counts for lcov, and `template` lists the strings to translate.

mod check;
mod coverage;
mod format;
mod line_builder;
mod listing;
mod pot;
mod usage;
mod variables;

pub use check::check;
pub use coverage::Coverage;
pub use format::{Purpose, format};
pub use listing::{Counts, Listing};
pub use pot::template;
