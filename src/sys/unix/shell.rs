//! Starts the commands of `system`, pipes and coprocesses through the shell, and reads their exit status as gawk does.

use super::os_str;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Command, ExitStatus};

/// Prepares a command that has the shell run `text`.
pub fn command(text: &[u8]) -> Command {
    let mut command = Command::new("/bin/sh");
    command.arg0("sh").arg("-c").arg(os_str::from_bytes(text));
    command
}

/// The exit code, or 256 plus the signal that ended the command, or 512 plus that signal if it dumped core.
pub fn status_number(status: ExitStatus) -> i32 {
    if let Some(code) = status.code() {
        return code;
    }
    let base = if status.core_dumped() { 512 } else { 256 };
    base + status.signal().unwrap_or(0)
}
