//! Runs an awk on one input file, and collects its output and exit status so that two runs can be compared.

use std::path::Path;
use std::process::{Command, Stdio};

pub const RAWK: &str = env!("CARGO_BIN_EXE_rawk");

#[derive(Debug, PartialEq)]
pub struct Outcome {
    pub stdout: String,
    pub stderr: String,
    pub status: Option<i32>,
}

/// Runs `awk` in a UTF-8 locale, with `input` as its last argument.
pub fn run(awk: &str, arguments: &[&str], input: &Path, environment: &[(&str, &str)]) -> Outcome {
    let mut command = Command::new(awk);
    command.args(arguments).arg(input).env("LC_ALL", "C.UTF-8").envs(environment.iter().copied());
    let output = command.stdin(Stdio::null()).output().unwrap();
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into();
    Outcome { stdout: text(&output.stdout), stderr: text(&output.stderr), status: output.status.code() }
}
