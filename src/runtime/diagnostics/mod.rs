//! What a run reports about the program: warnings, errors, lint findings and execution counts.
//!
//! An instruction adds a warning to [`Warnings`] without knowing its own address. The VM prints it afterwards, and
//! `messages` adds the source line. The [`Linter`] makes the checks of `--lint`, and [`Counters`] serve `--profile` and
//! `--coverage`.

mod counters;
mod linter;
mod messages;

pub use counters::Counters;
pub use linter::Linter;
pub use messages::{Warnings, describe, explain};
