//! Associative arrays.
//!
//! An array has three parts. Non-negative integer keys live in the *dense vector* while that stays reasonably full, and
//! larger ones in the *sparse table*. All other keys live in the *entry list*, in insertion order, with a hash index
//! beside it. A deleted entry leaves a tombstone until the list is compacted.
//!
//! `key` turns a subscript into its canonical [`Key`], and `store` finds, adds and removes elements. `iterate` produces
//! the keys of a `for (k in a)`, with the state in `cursor`. `batch` looks up many keys at once, and
//! `frozen` lets other threads read an array. `dense`, `sparse` and `hash_index` are the containers.

mod batch;
pub(super) mod cursor;
pub(super) mod dense;
mod frozen;
pub(super) mod hash_index;
mod iterate;
mod key;
pub(super) mod sparse;
mod store;

pub use frozen::{FrozenArray, FrozenCopies, FrozenElement, FrozenList};
pub use hash_index::PREFETCH_BATCH;
pub use iterate::IterationStatus;
pub use key::Key;
pub use store::ElementHandle;
