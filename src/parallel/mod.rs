//! Runs the main rules over parts of the input on several threads, with exactly the result of a sequential run.
//!
//! Between two records, the main VM calls its parallel hook, which is the `Coordinator`. If `Backoff` says that an
//! attempt is due and `Sizing` finds enough input, the coordinator starts a `WorkerPool`. A `ChunkSource` divides the
//! input into chunks of whole records, and a `ChunkQueue` gives them to the workers in order. Each worker runs a chunk
//! on a private VM and returns a `ChunkResult`. The main thread merges the results in input order, and is itself a
//! worker between merges.
//!
//! A long `for (k in a)` in END reaches the same hook, and its chunks are ranges of keys. `programs` compiles what the
//! workers run, when a pool first needs it.
//!
//! Execution is speculative: a chunk has no effect until it is merged. If a worker meets something that it cannot do,
//! such as an error or `getline`, it bails out. That chunk and all later ones are cancelled, the pool stops, and the
//! main VM resumes at the chunk's first record. The coordinator may later start another pool from the new state.

mod backoff;
mod chunk_source;
mod clock;
mod coordinator;
mod explain;
mod loop_timer;
mod pool;
mod programs;
mod queue;
mod sizing;
mod stream_wait;
mod thread_times;

pub use coordinator::enable;
pub use explain::{disassemble, explain};
