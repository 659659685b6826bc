//! Runs a case's command, and formats its output and exit status as a transcript does.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use tempfile::TempDir;

use crate::mode::Environment;
use crate::platform::Platform;

/// Far more than any case needs in a debug build on a busy machine. It ends hangs and quadratic runs.
const TIMEOUT_SECONDS: &str = "60";

/// The rawk to test instead of the one that cargo has built.
pub fn other_binary() -> Option<PathBuf> {
    env::var_os("RAWK_TEST_BINARY").map(PathBuf::from)
}

/// Makes `link` a command that runs `binary`.
fn install(binary: &Path, link: &Path) {
    if Platform::Windows.is_tested() {
        fs::write(link, format!("#!/bin/sh\nexec '{}' $RAWK_TEST_OPTIONS \"$@\"\n", binary.display())).unwrap();
        #[cfg(unix)]
        fs::set_permissions(link, std::os::unix::fs::PermissionsExt::from_mode(0o755)).unwrap();
    } else {
        #[cfg(unix)]
        std::os::unix::fs::symlink(binary, link).unwrap();
    }
}

/// A process that runs `command` under `sh`, with a time limit.
fn with_time_limit(command: &str) -> Command {
    if cfg!(windows) {
        // Windows has another `timeout` of its own, and its command line would not preserve the command's quotes.
        let mut process = Command::new("sh");
        process
            .arg("-c")
            .arg(format!("exec /usr/bin/timeout -k1 {TIMEOUT_SECONDS} sh -c 'eval \"$RAWK_TEST_COMMAND\"'"));
        // The shell would otherwise rewrite arguments that look like paths, such as `/regex/`.
        process.env("RAWK_TEST_COMMAND", command).env("MSYS2_ARG_CONV_EXCL", "*");
        return process;
    }
    let mut process = Command::new("timeout");
    process.args(["-k1", TIMEOUT_SECONDS, "sh", "-c", command]);
    process
}

pub struct Shell {
    /// Comes first on `PATH`, and holds the links `awk` and `rawk`.
    links: TempDir,
}

impl Shell {
    pub fn new() -> Shell {
        let links = tempfile::tempdir().unwrap();
        let binary = other_binary().unwrap_or(env!("CARGO_BIN_EXE_rawk").into());
        for name in ["awk", "rawk"] {
            install(&binary, &links.path().join(name));
        }
        Shell { links }
    }

    /// Runs `command` in `folder`, and returns the lines that would follow it in a transcript. On Windows, CRLF in the
    /// output counts as LF, and `is_binary` makes rawk write LF, for the sake of the Unix tools in the command.
    pub fn run(&self, command: &str, folder: &Path, environment: Environment, is_binary: bool) -> Vec<String> {
        let inherited = env::var_os("PATH").unwrap();
        let folders = [self.links.path().into()].into_iter().chain(env::split_paths(&inherited));
        let mut process = with_time_limit(command);
        process
            .env("PATH", env::join_paths(folders).unwrap())
            .env("LC_ALL", "C.UTF-8")
            .env("TZ", "UTC")
            .env("SAMPLES", concat!(env!("CARGO_MANIFEST_DIR"), "/tests/samples"))
            .envs(environment.iter().copied())
            .current_dir(folder)
            .stdin(Stdio::null());
        if Platform::Windows.is_tested() && is_binary {
            process.env("RAWK_TEST_OPTIONS", "-v BINMODE=2");
        }
        let output = process.output().unwrap();
        let mut text = String::from_utf8_lossy(&output.stdout).into_owned();
        if Platform::Windows.is_tested() {
            text = text.replace("\r\n", "\n");
        }
        let mut lines: Vec<String> = text.split_inclusive('\n').map(escape).collect();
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
    let output = Shell::new().run(r"printf '# a\n\nb # c'; exit 3", Path::new("."), &[], true);
    assert_eq!(output, ["(hash) a", "(empty)", "b # c (no newline)", "[3]"]);
}
