//! The numbers of `-M`: exact integers, and binary floating-point numbers that are rounded to a [`Precision`].
//!
//! The `dashu` crates do the arithmetic. They are asked to truncate, with two guard bits and a flag for an inexact
//! result. From those, `precision` rounds correctly in any mode and any exponent range. `number` defines the types,
//! `arithmetic` has the operators and functions, and `text` parses and formats.

mod arithmetic;
mod number;
mod precision;
mod text;

pub use arithmetic::{BitwiseOp, MathFunction};
pub use number::{BigNumber, Precision, Rounding};
