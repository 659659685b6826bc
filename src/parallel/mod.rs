//! Runs stretches of the input on several threads, with exactly the result of one.
//!
//! Between two records, the main VM offers its input to the `Foreman`, whose `Pacer` says when threads are worth a try.
//! A `Source` cuts the input into chunks, which a `Schedule` hands to a `Crew` of threads. Each chunk yields a report,
//! and the main thread, which between merges is a worker too, applies those in input order. If a chunk meets anything
//! that a worker cannot do, an error included, its report is dropped and the main VM goes on from that chunk's first
//! record. A new crew may start from the state that it comes to.

mod backoff;
mod chunk_source;
mod coordinator;
mod explain;
mod pool;
mod queue;
mod thread_times;

pub use coordinator::enable;
pub use explain::explain;
