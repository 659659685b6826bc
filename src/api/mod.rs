//! The public API, which `lib.rs` exports.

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
