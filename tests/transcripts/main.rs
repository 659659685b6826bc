//! Runs shell transcripts: every `tests/cases/AREA/TOPIC.t`, and the `console` examples in the documentation.
//!
//! [`transcript`] reads and rewrites the files, [`mode`] lists the ways to run a case, and [`shell`] runs one.
//!
//! # Format
//!
//! ```text
//! # A comment. Empty lines are ignored too.
//! #case needs strace
//! #case skips threads: the reason
//! $ a command,
//! > which may go on
//! its exact standard output
//! [2]
//! ```
//!
//! - `[N]` ends the output if the exit status is not 0. Standard error is not compared: add `2>&1` to assert a message.
//! - `(empty)` stands for an empty line, `(hash)` for a `#` that starts a line, and ` (no newline)` ends a last line
//!   that has none.
//! - A case runs under `sh` in a new folder, with `LC_ALL=C.UTF-8` and `TZ=UTC`. `awk` and `rawk` are the rawk being
//!   tested, and `$SAMPLES` is `tests/samples`.
//! - Where gawk has the feature, the expected results are those of gawk 5.2.1 or 5.4.1, unless the file says otherwise.
//!   Messages are rawk's own.
//!
//! # Directives
//!
//! `#case DIRECTIVE` applies to the next case. `#file DIRECTIVE`, above the first case, applies to all of them.
//!
//! - `needs TOOL...`: the case needs more than a base system with gzip and iconv. It runs only with `--ignored`, and
//!   `.ci/run` must install the tool.
//! - `uses FEATURE` and `lacks FEATURE`: the case runs only in a build with, or without, that Cargo feature.
//! - `skips MODE...: REASON`: a case runs with default settings, and again in each mode that it does not skip.
//!   `threads` forces threads with chunks of a few bytes, `jit` compiles all code before it runs, and `jit-midway`
//!   compiles code once it has started to run.
//! - `skips PLATFORM...: REASON`: the case is left out on `arm`, `musl`, `macos` or `windows`, or under `qemu` or
//!   `wine`. [`platform`] leaves out others by what their commands use.
//! - `only PLATFORM`: the case is written for that platform. On Windows, the other cases run with `-v BINMODE=2`.
//!
//! # Selecting and updating
//!
//! ```text
//! RAWK_TEST_CASES=io/in_place,json cargo test --test transcripts      # only these files and folders
//! RAWK_TEST_UPDATE=1 cargo test --test transcripts                    # rewrite expected output; review the diff
//! cargo test --test transcripts -- --include-ignored                  # also the cases that need tools
//! RAWK_TEST_BINARY=/usr/bin/rawk cargo test --test transcripts        # another build of rawk
//! ```
//!
//! `RAWK_TEST_PLATFORM` describes such a build, as in `arm qemu`. `--nocapture` shows which cases that leaves out.
//!
//! An update takes the output under default settings, keeps comments, and leaves the documentation alone.
//!
//! # Examples in the documentation
//!
//! The cases of one `console` block share a folder, show standard error too, and run with default settings only.
//! On Windows, and for another build, only the README's are run.

mod mode;
mod platform;
mod shell;
mod transcript;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};
use std::{env, fs, thread};

use mode::{Environment, Mode};
use platform::Platform;
use shell::Shell;
use transcript::{Case, Transcript};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// Held by the test that is running cases. It uses every core, and an update must not race with another test's reading.
static RUNNING: Mutex<()> = Mutex::new(());

#[test]
fn with_default_settings() {
    run_cases(Mode::Default, |case| !case.needs_tools());
}

#[test]
fn on_threads() {
    run_cases(Mode::Threads, |case| !case.needs_tools());
}

#[test]
#[cfg_attr(not(feature = "native"), ignore = "needs the JIT")]
fn in_jit_code() {
    run_cases(Mode::Jit, |case| !case.needs_tools());
    run_cases(Mode::JitMidway, |case| !case.needs_tools());
}

#[test]
#[ignore = "needs the tools that .ci/run installs"]
fn with_other_tools() {
    for mode in Mode::ALL {
        run_cases(mode, Case::needs_tools);
    }
}

#[test]
fn documentation_examples_run_as_shown() {
    if selection().is_some() {
        return;
    }
    let root = Path::new(ROOT);
    let is_readme_only = shell::other_binary().is_some() || Platform::Windows.is_tested();
    let mut pages = if is_readme_only { Vec::new() } else { files_under(&root.join("docs"), "md") };
    pages.push(root.join("README.md"));

    let shell = Shell::new();
    let (mut count, mut failures) = (0, Vec::new());
    for page in pages {
        if page.ends_with("parquet-and-workbooks.md") && !cfg!(all(feature = "parquet", feature = "xlsx")) {
            continue;
        }
        let text = fs::read_to_string(&page).unwrap();
        let mut lines = text.lines().enumerate();
        while lines.any(|(_, line)| line == "```console") {
            let folder = tempfile::tempdir().unwrap();
            copy_folder(&root.join("examples"), &folder.path().join("examples"));
            let block = lines.by_ref().take_while(|(_, line)| *line != "```");
            for case in transcript::parse(block).unwrap_or_else(|error| panic!("{}:{error}", page.display())) {
                let output = shell.run(&format!("exec 2>&1; {}", case.command), folder.path(), &[], false);
                if output != case.expected {
                    failures.push(describe_failure(&page, &case, &[], &output));
                }
                count += 1;
            }
        }
    }
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
    assert!(count > if is_readme_only { 3 } else { 20 }, "only {count} examples were found");
}

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        if entry.path().is_dir() {
            copy_folder(&entry.path(), &to.join(entry.file_name()));
        } else {
            fs::copy(entry.path(), to.join(entry.file_name())).unwrap();
        }
    }
}

/// Runs the selected cases for which `is_wanted` holds. Fails if any output differs, unless an update was asked for.
fn run_cases(mode: Mode, is_wanted: fn(&Case) -> bool) {
    let is_update = env::var_os("RAWK_TEST_UPDATE").is_some_and(|value| value == "1");
    if is_update && mode != Mode::Default {
        return;
    }
    let _running = RUNNING.lock().unwrap_or_else(PoisonError::into_inner);
    let transcripts: Vec<Transcript> = selected_files().into_iter().map(Transcript::read).collect();

    let mut runs = Vec::new();
    let mut left_out: BTreeMap<&str, usize> = BTreeMap::new();
    for transcript in &transcripts {
        for case in transcript.cases.iter().filter(|case| is_wanted(case) && case.runs_in(mode)) {
            match case.reason_to_leave_out() {
                Some(reason) => *left_out.entry(reason).or_default() += 1,
                None => runs.extend(mode.environments().iter().map(|environment| (transcript, case, *environment))),
            }
        }
    }
    println!("{mode:?}: {} runs, and {} cases left out", runs.len(), left_out.values().sum::<usize>());
    for (reason, count) in left_out {
        println!("{count:5} because {reason}");
    }
    let shell = Shell::new();
    let outputs = map_in_parallel(&runs, |(_, case, environment)| {
        shell.run(
            &case.command,
            tempfile::tempdir().unwrap().path(),
            environment,
            case.directives.only_platform.is_none(),
        )
    });
    let differences: Vec<_> =
        runs.iter().zip(&outputs).filter(|((_, case, _), output)| case.expected != **output).collect();

    if is_update {
        for in_one_file in differences.chunk_by(|(a, _), (b, _)| a.0.path == b.0.path) {
            let ((transcript, ..), _) = in_one_file[0];
            let updates: Vec<_> = in_one_file.iter().map(|((_, case, _), output)| (*case, &output[..])).collect();
            transcript.write_expected(&updates);
        }
        return;
    }
    let mut report = String::new();
    for ((transcript, case, environment), output) in &differences {
        report += &describe_failure(&transcript.path, case, environment, output);
    }
    assert!(differences.is_empty(), "{} of {} runs failed\n{report}", differences.len(), runs.len());
}

fn describe_failure(file: &Path, case: &Case, environment: Environment, output: &[String]) -> String {
    let file = file.strip_prefix(ROOT).unwrap();
    let mut text = format!("{}:{}: {}\n", file.display(), case.line_number(), case.command);
    for (name, value) in environment {
        text += &format!("  with     {name}={value}\n");
    }
    if case.needs_tools() {
        text += &format!("  needs    {}\n", case.directives.tools.join(" "));
    }
    text + &format!("  expected {:?}\n  got      {output:?}\n", case.expected)
}

/// The files and folders to run, separated by commas, if not all.
fn selection() -> Option<String> {
    env::var("RAWK_TEST_CASES").ok()
}

fn selected_files() -> Vec<PathBuf> {
    let cases = Path::new(ROOT).join("tests/cases");
    let mut files = Vec::new();
    for name in selection().unwrap_or_default().split(',') {
        let path = cases.join(name.trim_start_matches("tests/cases/"));
        files.extend(if path.is_dir() { files_under(&path, "t") } else { vec![path.with_extension("t")] });
    }
    files.sort();
    files.dedup();
    assert!(!files.is_empty(), "no transcript was found");
    files
}

/// The files with `extension` in `folder`, at any depth.
fn files_under(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            files.extend(files_under(&path, extension));
        } else if path.extension() == Some(extension.as_ref()) {
            files.push(path);
        }
    }
    files
}

/// Calls `work` on each item, on one thread for each core. Returns the results in the order of the items.
fn map_in_parallel<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    let next_index = AtomicUsize::new(0);
    let results = Mutex::new(Vec::new());
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(|| {
                loop {
                    let index = next_index.fetch_add(1, Ordering::Relaxed);
                    let Some(item) = items.get(index) else { break };
                    let result = work(item);
                    results.lock().unwrap().push((index, result));
                }
            });
        }
    });
    let mut results = results.into_inner().unwrap();
    results.sort_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}
