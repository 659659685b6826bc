//! How the state of a run goes to a parallel worker, and how what the worker did comes back.
//!
//! A [`Snapshot`] is what the main rules can see. A worker's runtime starts from one, notes its reductions in a
//! `Journal`, and sums each chunk up as a [`Report`], which stands alone. The [`Merger`] applies reports in input order.
//! Where keys are shared out, each worker is a [`Lane`]. `handover` is the run's side of all this.

mod chunk_result;
mod handover;
mod merge;
mod partition;
mod reduction_log;
mod send_value;
mod snapshot;
mod watch;

pub use chunk_result::ChunkResult;
pub use merge::Merger;
pub use partition::{Partition, PartitionId};
pub use reduction_log::ReductionLog;
pub use snapshot::Snapshot;
pub use watch::ChunkTracker;
