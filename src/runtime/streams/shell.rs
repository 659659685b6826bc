//! [`Shell`], the settings with which the commands of `system`, pipes and coprocesses are started.

use crate::sys;
use std::ffi::OsString;
use std::process::Command;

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
        let mut command = sys::shell::command(text);
        if let Some(environment) = &self.environment {
            command.env_clear().envs(environment.iter().map(|(name, value)| (name, value)));
        }
        command
    }
}
