//! Runs the middle of a large file on several threads, with exactly the result of one.
//!
//! The main VM reads a file's first record and its last itself, so that BEGIN and END see nothing unusual. The bytes
//! between are cut into chunks, which a `Schedule` hands to a `Crew` of threads. Each chunk yields a report, and the
//! main thread, which between merges is a worker too, applies those in input order. If a chunk meets anything unusual,
//! an error included, its report is dropped and the main VM simply goes on from that chunk's first record.

mod crew;
mod offer;
mod schedule;

pub use offer::{enable, ruled_out};
