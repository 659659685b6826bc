//! Runs a case's command, and formats its output and exit status as a transcript does.

use std::os::unix::fs::symlink;
use std::path::Path;
use std::process::{Command, Stdio};

use tempfile::TempDir;

use crate::mode::Environment;

/// Far more than any case needs in a debug build on a busy machine. It ends hangs and quadratic runs.
const TIMEOUT_SECONDS: &str = "60";

pub struct Shell {
    /// Comes first on `PATH`, and holds the links `awk` and `rawk`.
    links: TempDir,
}

impl Shell {
    pub fn new() -> Shell {
        let links = tempfile::tempdir().unwrap();
        for name in ["awk", "rawk"] {
            symlink(env!("CARGO_BIN_EXE_rawk"), links.path().join(name)).unwrap();
        }
        Shell { links }
    }

    /// Runs `command` in `folder`, and returns the lines that would follow it in a transcript.
    pub fn run(&self, command: &str, folder: &Path, environment: Environment) -> Vec<String> {
        let output = Command::new("timeout")
            .args(["-k1", TIMEOUT_SECONDS, "sh", "-c", command])
            .env("PATH", format!("{}:{}", self.links.path().display(), std::env::var("PATH").unwrap()))
            .env("LC_ALL", "C.UTF-8")
            .env("TZ", "UTC")
            .env("SAMPLES", concat!(env!("CARGO_MANIFEST_DIR"), "/tests/samples"))
            .envs(environment.iter().copied())
            .current_dir(folder)
            .stdin(Stdio::null())
            .output()
            .unwrap();
        let mut lines: Vec<String> =
            String::from_utf8_lossy(&output.stdout).split_inclusive('\n').map(escape).collect();
        if !output.status.success() {
            lines.push(format!("[{}]", output.status.code().unwrap_or(-1)));
        }
        lines
    }
}

/// Escapes a line of output, given with its newline, so that it is not taken for a comment or a blank line.
fn escape(line: &str) -> String {
    let line = match line.strip_suffix('\n') {
        Some("") => "(empty)".into(),
        Some(line) => line.into(),
        None => format!("{line} (no newline)"),
    };
    match line.strip_prefix('#') {
        Some(rest) => format!("(hash){rest}"),
        None => line,
    }
}

#[test]
fn output_is_spelled_as_in_a_transcript() {
    let output = Shell::new().run(r"printf '# a\n\nb # c'; exit 3", Path::new("."), &[]);
    assert_eq!(output, ["(hash) a", "(empty)", "b # c (no newline)", "[3]"]);
}
