//! Runs shell transcripts: the files in `tests/cases`, and the `console` examples in the documentation.
//!
//! A case is a line `$ COMMAND`, then its exact standard output, then `[N]` if its exit status is not 0. `(empty)`
//! stands for an empty line. Each runs under `sh` in a new folder, where `awk` and `rawk` are the rawk being tested.
//! A command goes on in lines that start with `> `. Lines that start with `#` are comments.
//! The cases of one documentation block share a folder, and show standard error too.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::Path;
use std::process::{Command, Stdio};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

struct Case {
    line: usize,
    command: String,
    expected: Vec<String>,
}

impl Case {
    fn add(&mut self, line: &str) {
        match line.strip_prefix("> ") {
            Some(more) if self.expected.is_empty() => self.command += &format!("\n{more}"),
            _ => self.expected.push(line.into()),
        }
    }
}

fn parse<'a>(lines: impl Iterator<Item = (usize, &'a str)>) -> Vec<Case> {
    let mut cases: Vec<Case> = Vec::new();
    for (index, line) in lines.filter(|(_, line)| !line.is_empty() && !line.starts_with('#')) {
        match line.strip_prefix("$ ") {
            Some(command) => cases.push(Case { line: index + 1, command: command.into(), expected: Vec::new() }),
            None => cases.last_mut().expect("output follows a command").add(line),
        }
    }
    cases
}

/// Describes the difference, if there is one.
fn check(file: &str, case: &Case, folder: &Path, environment: &[(&str, &str)]) -> Option<String> {
    let tools = tempfile::tempdir().unwrap();
    ["awk", "rawk"].iter().for_each(|name| symlink(env!("CARGO_BIN_EXE_rawk"), tools.path().join(name)).unwrap());
    let output = Command::new("timeout")
        .args(["-k1", "60", "sh", "-c", &case.command])
        .env("PATH", format!("{}:{}", tools.path().display(), std::env::var("PATH").unwrap()))
        .envs([("LC_ALL", "C.UTF-8"), ("TZ", "UTC")].iter().chain(environment).copied())
        .env("SAMPLES", format!("{ROOT}/tests/samples"))
        .current_dir(folder)
        .stdin(Stdio::null())
        .output()
        .unwrap();
    let shown = |line: &str| match line.strip_suffix('\n') {
        Some("") => "(empty)".into(),
        Some(line) => line.into(),
        None => format!("{line} (no newline)"),
    };
    let mut got: Vec<String> = String::from_utf8_lossy(&output.stdout).split_inclusive('\n').map(shown).collect();
    got.extend((!output.status.success()).then(|| format!("[{}]", output.status.code().unwrap_or(-1))));
    (got != case.expected)
        .then(|| format!("{file}:{}: {}\n  expected {:?}\n  got      {got:?}", case.line, case.command, case.expected))
}

fn run_file(name: &str, environment: &[(&str, &str)]) {
    let file = format!("tests/cases/{name}.t");
    let cases = parse(fs::read_to_string(Path::new(ROOT).join(&file)).unwrap().split('\n').enumerate());
    let failures: Vec<String> =
        cases.iter().filter_map(|case| check(&file, case, tempfile::tempdir().unwrap().path(), environment)).collect();
    assert!(!cases.is_empty() && failures.is_empty(), "\n{}", failures.join("\n"));
}

macro_rules! transcripts {
    ($($name:ident),*) => {
        const ALL: &[&str] = &[$(stringify!($name)),*];
        $(
        #[test]
        fn $name() {
            run_file(stringify!($name), &[]);
        }
    )*};
}

transcripts!(
    posix,
    gawk,
    language,
    differences,
    regex,
    regex_dialects,
    streams,
    files,
    input,
    errors,
    limits,
    faults,
    order,
    tables,
    json,
    parallel,
    native,
    gawk_rest,
    extensions,
    guidance,
    tools
);

#[test]
#[ignore = "needs strace, python3 and the compressors"]
fn faults_with_tools() {
    run_file("faults_with_tools", &[]);
}

#[test]
#[ignore = "needs localedef, msgfmt and gawk's library"]
fn locales() {
    run_file("locales", &[]);
}

#[test]
fn threads_change_no_transcript() {
    for (jobs, chunk) in [("2", "1"), ("3", "3"), ("8", "7")] {
        for name in
            ["posix", "gawk", "language", "regex", "regex_dialects", "streams", "files", "input", "tables", "json"]
        {
            run_file(name, &[("RAWK_JOBS", jobs), ("RAWK_CHUNK_SIZE", chunk)]);
        }
    }
}

#[test]
#[cfg_attr(not(feature = "native"), ignore = "needs native code")]
fn native_code_changes_no_transcript() {
    for name in ALL {
        run_file(name, &[("RAWK_NATIVE_AFTER", "0")]);
    }
    // Loops are entered midway, and the tiers call each other.
    for name in ["posix", "gawk", "language", "order", "parallel", "native"] {
        run_file(name, &[("RAWK_NATIVE_AFTER", "1")]);
    }
}

#[test]
fn documentation_examples_run_as_shown() {
    let pages = fs::read_dir(Path::new(ROOT).join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let (mut count, mut failures) = (0, Vec::new());
    for page in pages.chain([Path::new(ROOT).join("README.md")]).filter(|page| page.extension() == Some("md".as_ref()))
    {
        let text = fs::read_to_string(&page).unwrap();
        let mut lines = text.lines().enumerate();
        while lines.any(|(_, line)| line == "```console") {
            let folder = tempfile::tempdir().unwrap();
            symlink(Path::new(ROOT).join("examples"), folder.path().join("examples")).unwrap();
            for case in parse(lines.by_ref().take_while(|(_, line)| *line != "```")) {
                let case = Case { command: format!("exec 2>&1; {}", case.command), ..case };
                failures.extend(check(&page.display().to_string(), &case, folder.path(), &[]));
                count += 1;
            }
        }
    }
    assert!(count > 20 && failures.is_empty(), "{count} examples\n{}", failures.join("\n"));
}
