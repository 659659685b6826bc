//! Values and what can be done with them alone.
//!
//! A [`Value`] is a number, a string, an unset variable or a reference to an [`Array`]. A [`Converter`] holds the
//! settings that turn one into another (CONVFMT, the locale), and a [`Format`] is a parsed printf format.

mod array;
mod big;
mod bytes;
mod case;
pub mod chars;
mod convert;
pub mod escape;
mod float_format;
mod marks;
mod misuse;
mod number;
mod printf;
mod repr;
mod spelling;
mod style;
#[cfg(test)]
mod tests;

pub use crate::sys::locale;
pub use array::{Handle, Key, PREFETCH_BATCH, Progress};
pub use big::{Big, Bitwise, Function, Precision, Rounding};
pub use bytes::{lossy, push_range};
pub use case::{Case, Caser};
pub use chars::Charset;
pub use convert::{Converter, NumberFormat, Outcome};
pub use misuse::{Misuse, Scrutiny};
pub use number::{NumberSyntax, parse_non_decimal, parse_prefix};
pub use printf::Format;
#[cfg(feature = "native")]
pub use repr::layout::{ASCII_COUNT, ArrayLayout, Words, tag};
pub use repr::{Array, Block, Growth, Kind, MAX_STRING, Nature, Origin, Plain, Value};
pub use spelling::{Spelling, is_formatted_number};
pub use style::Style;
