//! Associative arrays.
//!
//! Non-negative integer keys live in a vector while that stays reasonably full, and otherwise in a hash table. Other
//! keys live in a list, in insertion order, with an `Index` beside it. `store` finds, adds and removes elements, and
//! `walk` hands out the keys of a `for (k in a)`.

pub(super) mod cursor;
pub(super) mod dense;
pub(super) mod index;
mod key;
mod store;
mod walk;

pub use key::Key;
pub use store::{Handle, PREFETCH_BATCH};
pub use walk::Progress;
