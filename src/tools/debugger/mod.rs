//! The debugger of `--debug`, with gawk's commands and messages.
//!
//! The program is compiled with a trap before each instruction. At each trap the VM calls the session, which decides
//! whether to stop. A stop reads and runs commands inside that call, until one of them resumes the program.
//!
//! | part | files |
//! | --- | --- |
//! | start each run, and read commands | `session` |
//! | decide at a trap whether to stop, and report it | `stops`, `motion` |
//! | carry out a command | `commands/` |
//! | what lasts from one run to the next | `state`, `breakpoints`, `watches`, `options` |
//! | the syntax of commands | `command`, `parse`, `scanner`, `help` |
//! | input and output | `console`, `terminal` |
//! | the program's source | `program_text`, `lines`, `listing` |
//! | the paused program and its variables | `debuggee`, `values` |
//! | `eval` and conditions | `snippets` |

mod breakpoints;
mod command;
mod commands;
mod console;
mod debuggee;
mod help;
mod lines;
mod listing;
mod motion;
mod options;
mod parse;
mod program_text;
mod scanner;
mod session;
mod snippets;
mod state;
mod stops;
mod terminal;
mod values;
mod watches;

pub use program_text::ProgramText;
pub use session::{DebugSetup, debug};
