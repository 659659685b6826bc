//! How the state of a run goes to a parallel worker, and how what the worker did comes back.
//!
//! A [`Snapshot`] is what the main rules can see. A worker's runtime starts from one, notes its reductions in a
//! `Journal`, and sums each chunk up as a [`Report`], which stands alone. The [`Merger`] applies reports in input order.
//! Where keys are shared out, each worker is a [`Lane`]. `handover` is the run's side of all this.

mod handover;
mod journal;
mod lane;
mod merge;
mod portable;
mod report;
mod snapshot;
mod watch;

pub use journal::Journal;
pub use lane::{Lane, Share};
pub use merge::Merger;
pub use report::Report;
pub use snapshot::Snapshot;
pub use watch::Watch;
