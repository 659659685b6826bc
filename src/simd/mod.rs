//! Finds bytes 64 at a time.
//!
//! A [`Scanner`] runs the routines in `kernels` with the widest instructions that the processor has. Each routine is
//! written once, over the `Lanes` trait, and appends what it finds to an [`Offsets`] list.
//!
//! Most routines take `text` and a `len` that may be shorter. Bytes past `len` never affect a result, but when they
//! are there the last step needs no copy.

mod byte_set;
mod kernels;
mod lanes;
mod needle;
mod offsets;
mod portable;
mod quoting;
mod scanner;
mod substring;
#[cfg(test)]
mod tests;
#[cfg(target_arch = "x86_64")]
mod x86;

pub use byte_set::ByteSet;
pub use needle::Needle;
pub use offsets::Offsets;
pub use quoting::{Quoting, Strays};

pub use scanner::Scanner;
pub use substring::{Searches, Substring, equal_bytes, short_bits};
