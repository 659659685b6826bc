//! The `rawk` command: turns arguments into a program and its settings, runs it, and reports what went wrong.

mod arguments;
mod command;
mod failure;
mod files;
mod invocation;
mod manual;
mod options;
mod process;

pub use crate::io::rescue::out_of_memory;

pub use command::{Ending, main};
