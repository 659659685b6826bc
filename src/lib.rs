//! rawk is a fast AWK that runs gawk scripts unchanged. This is its library: compile a [`Program`] once, then
//! [`Run`] it any number of times, from any thread.
//!
//! ```
//! let program = rawk::Program::compile("$2 > limit { print $1 }")?;
//!
//! let mut output = Vec::new();
//! program.run().variable("limit", "2").input(&b"pen 2\nink 3.5\n"[..]).output(&mut output).execute()?;
//! assert_eq!(output, b"ink\n");
//! # Ok::<(), rawk::Error>(())
//! ```
//!
//! A [`Compiler`] adds the [`Format`]s of the command, and functions of your own.
//!
//! The library never ends the process, and never changes its signals or its environment. It runs the program on the
//! calling thread unless [`Run::threads`] asks for more, and reads text as UTF-8 whatever the locale.

#![deny(unsafe_code)]
#![warn(missing_docs)]

mod analysis;
mod api;
mod bytecode;
/// The `rawk` command. It is public only so that the binary can call it, and is not part of the API.
#[doc(hidden)]
pub mod cli;
mod compile;
mod config;
#[cfg(feature = "fuzzing")]
#[doc(hidden)]
pub mod fuzzing;
mod input;
mod io;
#[cfg_attr(not(feature = "native"), path = "jit/absent.rs")]
mod jit;
mod parallel;
mod record;
mod regex;
mod runtime;
mod simd;
mod syntax;
mod sys;
mod tools;
mod value;
mod vm;

pub use api::{Cancellation, Compiler, Error, ErrorKind, Format, Outcome, Program, Run};
pub use value::Datum;
