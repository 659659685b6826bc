//! The `rawk` command: turns arguments into a program and its settings, runs it, and reports what went wrong.

mod arguments;
mod command;
mod failure;
mod program_files;
mod invocation;
mod loading;
mod manual;
mod options;
mod output;
mod process;
mod roff;

pub use crate::sys::{allocator::Allocator, process::exit, signals::exit_by_broken_pipe};

pub use command::main;
pub use output::Ending;
pub use process::prepare_process;
