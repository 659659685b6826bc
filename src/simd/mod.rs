//! SIMD byte searches, which process text as vectors of 64 one-byte lanes.
//!
//! A comparison of a vector gives a *mask*: a `u64` in which bit `i` is the result for lane `i`. The searches are bit
//! arithmetic on masks.
//!
//! - `isa` defines the vector operations as a trait. `x86` implements it for AVX2 and AVX-512, and `portable` for
//!   128-bit registers.
//! - `kernels` has the search loops, each written once over that trait. A [`Scanner`] runs them with the widest
//!   instruction set that the processor supports.
//! - The kernels search for a byte, a [`ByteSet`] or a [`Needle`], and append what they find to an [`Offsets`] list.
//!   `quoting` masks out the bytes inside CSV quotes.
//! - `substring` and `short` serve short strings. They use only baseline instructions, and so need no dispatch.
//!
//! Several kernels take `text` and a `len` that may be shorter, and search `text[..len]`. The bytes past `len` never
//! affect the result. They let the last vector be loaded in place, without a copy to a padded buffer.

mod byte_set;
mod isa;
mod kernels;
mod needle;
mod offsets;
mod portable;
mod prefetch;
mod quoting;
mod scanner;
mod short;
mod substring;
#[cfg(test)]
mod tests;
#[cfg(target_arch = "x86_64")]
mod x86;

pub use byte_set::ByteSet;
pub use isa::{InstructionSet, Kernel, first_selected};
pub use needle::Needle;
pub use offsets::Offsets;
pub use prefetch::prefetch;
pub use quoting::{QuoteState, Strays};
pub use scanner::Scanner;
pub use short::{equal_bytes, equal_bytes_64, is_plain_ascii, short_bits, skip_plain_ascii};
pub use substring::{Substring, SubstringCache, find_once};
