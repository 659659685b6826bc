//! The `rawk` command: turns arguments into a program and its settings, runs it, and reports what went wrong.

mod arguments;
mod command;
mod failure;
mod files;
mod invocation;
mod loading;
mod manual;
mod options;
mod output;
mod process;
mod roff;

pub use crate::io::rescue::out_of_memory;

pub use command::main;
pub(crate) use invocation::Invocation;
pub use output::Ending;
