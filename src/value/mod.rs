//! awk's values, and every operation that needs nothing but values.
//!
//! A [`Value`] is a number, a string, unassigned, untyped, or a reference to an [`Array`]. A [`Converter`] holds the
//! settings that conversions and comparisons depend on, such as CONVFMT and the locale. A [`PrintfFormat`] is a parsed
//! printf format.
//!
//! | module | job |
//! |---|---|
//! | `repr` | the 16-byte value, and the reference-counted buffers of long strings |
//! | `array` | associative arrays, their keys, and `for (k in a)` |
//! | `convert`, `compare` | conversions between strings, numbers and keys; comparisons |
//! | `number`, `notation` | parsing numbers: awk's syntax, and that of `--number-format` |
//! | `printf`, `float_format`, `style` | formatting numbers and strings |
//! | `big` | arbitrary-precision numbers, for `-M` |
//! | `datum` | values as an embedding application sees them |
//! | `warning` | input that was used as a number and is not one |
//! | `chars`, `char_index`, `case` | characters within byte strings |
//! | `escape`, `bytes` | backslash escapes; helpers for byte strings |

mod array;
mod big;
mod bytes;
mod case;
mod char_index;
pub mod chars;
mod compare;
mod convert;
mod datum;
pub mod escape;
mod float_format;
mod notation;
mod number;
mod parallel_sort;
mod printf;
mod repr;
mod style;
#[cfg(test)]
mod tests;
mod warning;

pub use array::{
    ElementHandle, FrozenArray, FrozenCopies, FrozenElement, FrozenList, IterationStatus, Key, PREFETCH_BATCH,
};
pub use big::{BigNumber, BitwiseOp, MathFunction, Precision, Rounding};
pub use bytes::{lossy, push_range};
pub use case::{Case, CaseMapper};
pub use chars::Charset;
pub use compare::CompareResult;
pub use convert::{Converter, ConverterFork, NumberFormat, may_cache_number, with_standard_number};
pub use datum::{Datum, HostFunction, call_host};
pub use notation::{NumberNotation, is_amount, is_formatted_number};
pub use number::{NumberSyntax, parse_non_decimal, parse_prefix};
pub use parallel_sort::parallel_sort;
pub use printf::PrintfFormat;
#[cfg(feature = "native")]
pub use repr::layout::{ASCII_PREFIX_OFFSET, ArrayLayout, ValueWords, tag};
pub use repr::{
    Array, ArrayTypeState, Growth, JsonShape, Kind, MAX_STRING, ReadBuffer, TextOrigin, UncountedValue, Value,
};
pub use style::NumberStyle;
pub use warning::{NumberCheck, NumberWarning};
