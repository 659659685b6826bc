//! Parquet files and workbooks that a transcript cannot make: large ones, damaged ones, and small ones that claim a
//! lot.

#![cfg(all(feature = "parquet", feature = "xlsx"))]

mod corruption;
mod parquet_files;
#[path = "../support/mod.rs"]
mod support;
mod workbooks;

use support::{Outcome, RAWK, run};

/// Runs rawk on `bytes` as the file `f`, with at most `kilobytes` of memory and one minute.
fn run_on(bytes: &[u8], kilobytes: &str, arguments: &[&str]) -> Outcome {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("f"), bytes).unwrap();
    let script = format!("cd {:?} && ulimit -v {kilobytes} && exec timeout 60 \"$@\"", folder.path());
    run("sh", &[&["-c", &script, "sh", RAWK], arguments].concat(), "f".as_ref(), &[])
}

/// The output of a run that must succeed without a warning.
#[track_caller]
fn output_of(bytes: &[u8], arguments: &[&str]) -> String {
    let Outcome { stdout, stderr, status } = run_on(bytes, "unlimited", arguments);
    assert_eq!((stderr.as_str(), status), ("", Some(0)));
    stdout
}

/// Asserts that a file is refused for `reason`, within 300 MB of address space.
#[track_caller]
fn assert_refused(bytes: &[u8], reason: &str) {
    let Outcome { stderr, status, .. } = run_on(bytes, "300000", &["--table", "{ n += length($0) }"]);
    assert_eq!((stderr, status), (format!("rawk: error: cannot read \"f\": {reason}\n"), Some(2)));
}
