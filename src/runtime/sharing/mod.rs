//! How the state of a run goes to a parallel worker, and how what the worker did comes back.
//!
//! A [`Snapshot`] is what the main rules can see. A worker's runtime starts from one, notes its reductions in a
//! `Journal`, and sums each chunk up as a [`Report`], which stands alone. The [`Merger`] applies reports in input order.

mod journal;
mod merge;
mod portable;
mod report;
mod snapshot;
mod watch;

pub use journal::Journal;
pub use merge::Merger;
pub use report::Report;
pub use snapshot::Snapshot;
pub use watch::Watch;
