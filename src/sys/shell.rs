//! Starts the commands of `system`, pipes and coprocesses through the shell, and reads their exit status as gawk does.

use super::os_str;
use std::ffi::OsString;
use std::fs::File;
use std::os::fd::OwnedFd;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, ExitStatus};

/// The settings with which commands are started.
#[derive(Default)]
pub struct Shell {
    /// The whole environment, if the program may have changed it. Otherwise the process's is inherited.
    pub environment: Option<Vec<(OsString, OsString)>>,
    /// Whether a coprocess gets a pseudo-terminal rather than pipes.
    pub terminal: bool,
}

impl Shell {
    /// Prepares a command that has the shell run `text`.
    pub fn command(&self, text: &[u8]) -> Command {
        let mut command = Command::new("/bin/sh");
        command.arg0("sh").arg("-c").arg(os_str::from_bytes(text));
        if let Some(environment) = &self.environment {
            command.env_clear().envs(environment.iter().map(|(name, value)| (name, value)));
        }
        command
    }
}

/// Takes the pipe to a command's standard input, if it has one.
pub fn take_stdin(child: &mut Child) -> Option<File> {
    child.stdin.take().map(|pipe| OwnedFd::from(pipe).into())
}

/// Takes the pipe from a command's standard output, if it has one.
pub fn take_stdout(child: &mut Child) -> Option<File> {
    child.stdout.take().map(|pipe| OwnedFd::from(pipe).into())
}

/// The exit code, or 256 plus the signal that ended the command, or 512 plus that signal if it dumped core.
pub fn status_number(status: ExitStatus) -> i32 {
    if let Some(code) = status.code() {
        return code;
    }
    let base = if status.core_dumped() { 512 } else { 256 };
    base + status.signal().unwrap_or(0)
}
