//! Starts the commands of `system`, pipes and coprocesses through `cmd`, and reads their exit status.

use super::os_str;
use std::os::windows::process::CommandExt;
use std::process::{Command, ExitStatus};

/// Prepares a command that has the shell run `text`.
pub fn command(text: &[u8]) -> Command {
    let mut command = Command::new(std::env::var_os("COMSPEC").unwrap_or_else(|| "cmd.exe".into()));
    // `cmd` has its own rules for quotes. With `/s` it removes just the outer pair, and `/d` skips the user's AutoRun.
    let mut line = std::ffi::OsString::from("/d /s /c \"");
    line.push(os_str::from_bytes(text));
    line.push("\"");
    command.raw_arg(line);
    command
}

/// The exit code. Windows has no signals.
pub fn status_number(status: ExitStatus) -> i32 {
    status.code().unwrap_or(-1)
}
