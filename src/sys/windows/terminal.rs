//! Terminals. A coprocess cannot have one, because a pseudo-console would add its escape sequences to the output.

use super::error::unsupported;
use super::{console, descriptor};
use std::fs::File;
use std::io;
use std::process::Command;

/// Always fails.
pub fn attach(_command: &mut Command) -> io::Result<(File, File)> {
    Err(unsupported("Windows has no pseudo-terminal for a coprocess; leave PROCINFO[command, \"pty\"] unset"))
}

/// Always false, because there is no pseudo-terminal to hang up.
pub fn is_hangup(_error: &io::Error) -> bool {
    false
}

/// Makes the terminal on standard error interpret escape sequences.
pub fn enable_escape_sequences() {
    if let Ok(stderr) = descriptor::standard_file(2) {
        console::enable_escape_sequences(&stderr);
    }
}
