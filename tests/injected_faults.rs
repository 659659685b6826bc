//! Makes each read, write, close and rename of a few runs fail in turn, through strace.
//!
//! A run must then give its full result or report the failure, and a file that is edited in place must be the whole
//! old one or the whole new one.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

/// Groups of system calls, each with the errors that it can give.
const SYSCALLS: [(&str, &[&str]); 5] = [
    ("read", &["EIO", "ESTALE", "EINTR"]),
    ("write", &["EIO", "ENOSPC", "EDQUOT", "EINTR"]),
    ("close", &["EIO", "ENOSPC", "EDQUOT"]),
    ("fsync", &["EIO", "ENOSPC"]),
    ("?rename,?renameat,?renameat2", &["EIO", "EXDEV", "EACCES"]),
];

const COPY_BY_GETLINE: &str = r#"
    BEGIN { while ((status = (getline line < "b")) > 0) print line > "copy"; if (status || close("copy")) exit 3 }
    { print > ("part" NR % 2); print $1 >> "log" }"#;

/// When strace fails a `close`, the pipe stays open, unlike after a real failure. So both ends count lines, and neither
/// waits for the end of the pipe.
const THROUGH_COMMANDS: &str = r#"
    BEGIN { to = "head -n 12000 > piped"; from = "cat b" }
    { print | to }
    END { if (close(to)) exit 3; while (n++ < 12000) if ((from | getline) > 0) print; else exit 3 }"#;

/// The arguments of each run. `a` and `b` are input files. A program that sees a failure itself exits with 3.
const INVOCATIONS: [&[&str]; 6] = [
    &["{ print $2, $1 }", "a", "b"],
    &[COPY_BY_GETLINE, "a"],
    &[THROUGH_COMMANDS, "a"],
    &["-i", "inplace", "{ print $2, $1 } END { print NR }", "a", "b"],
    &["-i", "inplace", "-H", "-v", "inplace::suffix=.bak", "{ print $2, $1 }", "a"],
    &["-i", "inplace", r#"BEGIN { PROCINFO["NONFATAL"] = 1 } { print $2 } ENDFILE { if (ERRNO) exit 3 }"#, "a", "b"],
];

/// The name and the contents of each file in a folder.
type Files = BTreeMap<String, Vec<u8>>;

/// What a run under strace left behind.
struct TracedRun {
    files: Files,
    status: Option<i32>,
    stderr: String,
    /// False if the run made too few calls to reach the fault.
    was_injected: bool,
}

fn read_folder(folder: &Path) -> Files {
    let entries = fs::read_dir(folder).unwrap().map(Result::unwrap);
    entries.map(|entry| (entry.file_name().into_string().unwrap(), fs::read(entry.path()).unwrap())).collect()
}

/// Runs rawk in a new folder that holds `inputs`, while strace injects `fault` into `calls`.
/// Standard output goes to the file `stdout` there.
fn run(arguments: &[&str], inputs: &Files, calls: &str, fault: &str) -> TracedRun {
    let folder = tempfile::tempdir().unwrap();
    let trace = tempfile::NamedTempFile::new().unwrap();
    for (name, contents) in inputs {
        fs::write(folder.path().join(name), contents).unwrap();
    }
    let output = Command::new("timeout")
        .args(["20", "strace", "-e", &format!("trace={calls}"), "-e", &format!("inject={calls}:{fault}"), "-o"])
        .arg(trace.path())
        .arg(env!("CARGO_BIN_EXE_rawk"))
        .args(arguments)
        .current_dir(folder.path())
        .stdin(Stdio::null())
        .stdout(fs::File::create(folder.path().join("stdout")).unwrap())
        .output()
        .unwrap();
    TracedRun {
        files: read_folder(folder.path()),
        status: output.status.code(),
        stderr: String::from_utf8_lossy(&output.stderr).into(),
        was_injected: fs::read_to_string(trace.path()).unwrap().contains("(INJECTED)"),
    }
}

/// Compares a run that had a fault with `expected`, the files that a run without one leaves.
fn check(traced: &TracedRun, inputs: &Files, expected: &Files) -> Result<(), String> {
    let is_reported = match traced.status {
        Some(2) => traced.stderr.contains("rawk: "),
        // The program saw the failure itself.
        Some(3) => true,
        // The fault hit the dynamic loader, before rawk started.
        Some(127) => traced.stderr.contains("shared libraries"),
        _ => false,
    };
    if !is_reported && (traced.status != Some(0) || traced.files != *expected) {
        return Err(format!("neither the full result nor a report: {:?} {}", traced.status, traced.stderr));
    }
    for (name, original) in inputs {
        let contents = &traced.files[name];
        if contents != original && *contents != expected[name] {
            return Err(format!("{name} is neither the old file nor the new"));
        }
    }
    if let Some(name) = traced.files.keys().find(|&name| !expected.contains_key(name)) {
        return Err(format!("{name} is left"));
    }
    Ok(())
}

#[test]
#[ignore = "needs strace"]
fn every_failure_is_reported_or_harmless() {
    let mut rng = fastrand::Rng::with_seed(11);
    let mut table = || (0..12_000).map(|row| format!("row{row} {}\n", rng.u32(..))).collect::<String>().into_bytes();
    let inputs = Files::from([("a".into(), table()), ("b".into(), table())]);
    let mut faults = 0;
    for arguments in INVOCATIONS {
        // No run makes this many reads, so the fault is never injected.
        let clean = run(arguments, &inputs, "read", "error=EIO:when=60000");
        assert_eq!((clean.status, &clean.stderr[..]), (Some(0), ""), "{arguments:?}");
        for (calls, errors) in SYSCALLS {
            for nth in 1.. {
                let fault = format!("error={}:when={nth}", rng.choice(errors).unwrap());
                let traced = run(arguments, &inputs, calls, &fault);
                if !traced.was_injected {
                    break;
                }
                assert_eq!(check(&traced, &inputs, &clean.files), Ok(()), "{calls} {fault} in {arguments:?}");
                faults += 1;
            }
        }
    }
    println!("{faults} faults");
    assert!(faults > 100);
}
