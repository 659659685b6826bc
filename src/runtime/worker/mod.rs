//! How the main VM's state reaches a parallel worker, and how the worker's effects are merged back.
//!
//! A [`Snapshot`] holds a fork of each subsystem, and each worker's runtime starts from it. A worker records its
//! updates to reductions in a `ReductionLog`. If arrays are partitioned by key, its `Partition` routes records, and
//! holds the elements of its own keys. After each chunk a [`ChunkTracker`] collects all effects into a [`ChunkResult`],
//! which [`merge()`] applies on the main thread in input order. The [`Merger`] does that for variables. Values cross
//! between threads only as copies: `SendValue`s, `PackedValues`, and the elements that workers read from
//! [`SharedTables`].

mod accumulator;
mod chunk_result;
mod group_table;
mod handover;
mod key_index;
mod merge;
mod owned_keys;
mod packed;
mod partition;
mod reduction_log;
mod shared_tables;
mod snapshot;
mod state;
mod totals;
mod tracker;

pub use chunk_result::ChunkResult;
pub use handover::{chunk_splitter, enter_whole_file, load_batch, merge, open_whole_file, upcoming_files};
pub use merge::Merger;
pub use owned_keys::{OwnedElements, store_elements};
pub use partition::{Partitioning, RoutedRecords};
#[cfg(feature = "native")]
pub use reduction_log::IgnoredRange;
pub use shared_tables::SharedTables;
pub use snapshot::Snapshot;
pub use state::WorkerState;
pub use tracker::ChunkTracker;
