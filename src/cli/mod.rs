//! The `rawk` command: turns arguments into a program and its settings, runs it, and reports errors.
//!
//! `options.rs` is the table of options, which `arguments.rs` matches the command line against. `invocation.rs`
//! collects the result into the same typed configuration that the library builds. `loading.rs` compiles the program,
//! and `command.rs` runs it or the tool that was asked for, through `debugging.rs` for the debugger.
//! Only this folder may change process-wide state such as
//! signal handlers, which it does in `process.rs`.

mod arguments;
mod awk_library;
mod command;
mod debugging;
mod failure;
mod invocation;
mod loading;
mod manual;
mod options;
mod output;
mod process;
mod program_files;
mod roff;

pub use crate::sys::{
    allocator::Allocator, process::arguments as process_arguments, process::exit, signals::exit_by_broken_pipe,
};

pub use command::main;
pub use output::Ending;
pub use process::prepare_process;
