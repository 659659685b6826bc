//! Typed options: everything besides the program's text that decides what a run does.
//!
//! The command and the library each build the same two values. [`CompileOptions`] decide which bytecode a program
//! gets, and [`Settings`] configure one run of it. Both front ends pass their options for the formats of input and
//! output through a [`FormatBuilder`], so they accept and refuse the same things with the same messages.

mod builder;
mod compile;
mod input;
mod language;
mod output;
mod settings;

pub use builder::{FormatBuilder, FormatOption, input_format_names};
pub use compile::CompileOptions;
pub use input::{InputFormat, InputOptions, RecordKind};
pub use language::Language;
pub use output::{DocumentFormat, OutputFormat, OutputOptions, SortKey};
pub use settings::{ExternalValue, NativeUse, Settings};
