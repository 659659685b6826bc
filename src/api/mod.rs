//! The public API, which `lib.rs` exports.
//!
//! A [`Compiler`] turns source text and a [`Format`] into an immutable [`Program`]. Each [`Run`] of it gets its own VM
//! and streams, and ends in an exit status, an [`Outcome`] or an [`Error`]. These types only build the typed
//! configuration that the command builds too, so the library and the command share all behaviour below this layer.

mod compiler;
mod error;
mod format;
mod program;
mod run;
mod watchdog;

pub use compiler::Compiler;
pub use error::{Error, ErrorKind};
pub use format::Format;
pub use program::Program;
pub use run::{Outcome, Run};
pub use watchdog::Cancellation;
