//! The numbers of `-M`: exact integers, and binary fractions that are rounded to a [`Precision`].
//!
//! `dashu` does the work. It always rounds towards zero, with two bits to spare and word of whether more were lost.
//! From that, `precision` rounds correctly in any mode and any exponent range.

mod arithmetic;
mod number;
mod precision;
mod text;

pub use arithmetic::{Bitwise, Function};
pub use number::{Big, Precision, Rounding};
