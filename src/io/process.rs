//! Starts commands, and reads their exit status as gawk does.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Command, ExitStatus};

/// How commands are started.
#[derive(Default)]
pub struct Shell {
    /// The whole environment, if the program may have changed it. Otherwise the process's is inherited.
    pub environment: Option<Vec<(OsString, OsString)>>,
    /// Whether a coprocess gets a pseudo-terminal rather than pipes.
    pub terminal: bool,
}

impl Shell {
    pub fn command(&self, text: &[u8]) -> Command {
        let mut command = Command::new("/bin/sh");
        command.arg0("sh").arg("-c").arg(OsStr::from_bytes(text));
        if let Some(environment) = &self.environment {
            command.env_clear().envs(environment.iter().map(|(name, value)| (name, value)));
        }
        command
    }
}

/// The exit code, or 256 plus the signal that ended the command, or 512 plus that if it dumped core.
pub fn status_number(status: ExitStatus) -> i32 {
    status.code().unwrap_or_else(|| status.signal().unwrap_or(0) + if status.core_dumped() { 512 } else { 256 })
}
