//! A metamorphic test of reading: however one set of records is stored and delivered, the result is the same.
//!
//! Each seed makes a [`Case`]. It draws records and a query (`records`), lays the records out as text (`layout`) or in
//! a binary format (`binary`), encodes and compresses that (`bytes`), and runs rawk on one file, many files or a pipe,
//! on some number of threads. The output must equal what a plain model computes from the records, with nothing on
//! standard error.
//!
//! | variable | effect |
//! | --- | --- |
//! | `RAWK_SEEDS=FIRST..END` | the seeds to try, instead of a quick sample |
//! | `RAWK_UNDER_TEST=PATH` | the binary to test, such as a release build |

#[cfg(all(feature = "parquet", feature = "xlsx"))]
mod binary;
mod bytes;
mod layout;
mod records;

use bytes::{Charset, compress};
use fastrand::Rng;
use layout::Layout;
use records::{Query, Record};
use std::fs::{self, File};
use std::io::Write;
use std::ops::Range;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

/// A run that takes longer than this has hung.
const TIME_LIMIT: Duration = Duration::from_secs(60);

#[derive(Clone, Copy, PartialEq)]
enum Size {
    /// A few dozen records, which `RAWK_CHUNK_SIZE` cuts into tiny chunks.
    Small,
    /// Several megabytes, so that threads start by their real thresholds.
    Large,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Delivery {
    OneFile,
    ManyFiles,
    Pipe,
}

struct Case {
    arguments: Vec<String>,
    environment: Vec<(&'static str, String)>,
    delivery: Delivery,
    files: Vec<Vec<u8>>,
    expected: String,
}

/// Cuts the records into consecutive files, some of them empty.
fn split_into_files<'r>(mut records: &'r [Record], rng: &mut Rng) -> Vec<&'r [Record]> {
    let longest = 1 + records.len() / rng.usize(2..14);
    let mut files = Vec::new();
    while !records.is_empty() {
        let len = if rng.u8(..6) == 0 { 0 } else { rng.usize(1..=longest).min(records.len()) };
        files.extend(records.split_off(..len));
    }
    files.push(&[]);
    files
}

impl Case {
    fn new(seed: u64, size: Size) -> Case {
        let rng = &mut Rng::with_seed(seed);
        let layout = Layout::draw(rng);
        let charset = if layout.is_binary() { Charset::Plain } else { Charset::draw(rng) };
        let count = if size == Size::Small { rng.usize(..60) } else { rng.usize(120_000..160_000) };
        let records = records::draw(count, &layout.alphabet(charset), rng);
        let delivery = [Delivery::OneFile, Delivery::ManyFiles, Delivery::Pipe][rng.usize(..3)];
        let parts = if delivery == Delivery::ManyFiles { split_into_files(&records, rng) } else { vec![&records[..]] };
        let query = Query::draw(layout.has_names(), delivery != Delivery::Pipe, rng);

        let is_compressed = rng.u8(..3) == 0;
        let mut files = Vec::new();
        for part in &parts {
            let encoded = layout.write_file(part, charset, rng);
            files.push(if is_compressed { compress(&encoded, rng) } else { encoded });
        }

        let mut arguments = [layout.options(), charset.options(), query.options()].concat();
        if is_compressed {
            arguments.push("-z".into());
        }
        // None of these may change the result.
        for option in ["-z", "--no-native", "-s", "--sandbox", "--comment=%%", "--bignum"] {
            let is_taken = option.starts_with("--comment") && !layout.accepts_comment_option();
            let odds = if option == "--bignum" { 20 } else { 6 };
            if rng.u8(..odds) == 0 && !is_taken {
                arguments.push(option.into());
            }
        }
        arguments.push(format!("-j{}", [1, 2, 3, 8][rng.usize(..4)]));
        arguments.push(query.program(layout.columns()));

        let mut environment = Vec::new();
        if size == Size::Small && rng.u8(..5) > 0 {
            environment.push(("RAWK_CHUNK_SIZE", [1, 7, 40, 150][rng.usize(..4)].to_string()));
        }
        Case { arguments, environment, delivery, files, expected: query.evaluate(&parts, layout.columns()) }
    }

    /// Starts rawk in `folder`, on files that are named 1, 2, 3 and so on.
    fn start(&self, folder: &Path) -> Child {
        let binary = std::env::var_os("RAWK_UNDER_TEST").unwrap_or(env!("CARGO_BIN_EXE_rawk").into());
        let mut command = Command::new(binary);
        command.args(&self.arguments).envs(self.environment.clone()).env("LC_ALL", "C.UTF-8").current_dir(folder);
        if self.delivery != Delivery::Pipe {
            for (contents, number) in self.files.iter().zip(1..) {
                fs::write(folder.join(format!("{number}")), contents).unwrap();
                command.arg(format!("{number}"));
            }
        }
        let [stdout, stderr] = ["stdout", "stderr"].map(|name| File::create(folder.join(name)).unwrap());
        command.stdin(Stdio::piped()).stdout(stdout).stderr(stderr).spawn().unwrap()
    }

    /// Describes the failure, if there is one.
    fn check(&self, seed: u64) -> Option<String> {
        let folder = tempfile::tempdir().unwrap();
        let mut child = self.start(folder.path());
        let pipe = child.stdin.take().unwrap();
        let status = std::thread::scope(|scope| {
            if self.delivery == Delivery::Pipe {
                scope.spawn(|| write_in_odd_sizes(&self.files[0], pipe, &mut Rng::with_seed(seed)));
            }
            wait_or_kill(&mut child)
        });
        let read = |name| String::from_utf8_lossy(&fs::read(folder.path().join(name)).unwrap()).into_owned();
        let (stdout, stderr) = (read("stdout"), read("stderr"));
        if status == Some(0) && stdout == self.expected && stderr.is_empty() {
            return None;
        }
        let line = stdout.lines().zip(self.expected.lines()).take_while(|(got, expected)| got == expected).count();
        Some(format!(
            "seed {seed}: {:?} {:?} {:?}\n  status {status:?}, standard error {stderr:?}\n  line {}: {:?}, expected {:?}",
            self.delivery,
            self.environment,
            self.arguments,
            line + 1,
            stdout.lines().nth(line),
            self.expected.lines().nth(line),
        ))
    }
}

/// Pauses after small pieces, so that the reader meets them one at a time.
fn write_in_odd_sizes(mut bytes: &[u8], mut pipe: impl Write, rng: &mut Rng) {
    while !bytes.is_empty() {
        let is_tiny = rng.u8(..4) == 0;
        let len = if is_tiny { rng.usize(1..4) } else { rng.usize(1..=(bytes.len() / 4).clamp(40, 200_000)) };
        let piece = bytes.split_off(..len.min(bytes.len())).unwrap();
        if pipe.write_all(piece).is_err() {
            return;
        }
        if piece.len() < 1000 {
            std::thread::sleep(Duration::from_micros(150));
        }
    }
}

/// The exit status, or `None` after a signal or the time limit.
fn wait_or_kill(child: &mut Child) -> Option<i32> {
    let start = Instant::now();
    loop {
        if let Some(status) = child.try_wait().unwrap() {
            return status.code();
        }
        if start.elapsed() > TIME_LIMIT {
            child.kill().unwrap();
        }
        std::thread::sleep(Duration::from_micros(300));
    }
}

fn check_seeds(usual: Range<u64>, size: Size) {
    let seeds = std::env::var("RAWK_SEEDS").map_or(usual, |range| {
        let (first, end) = range.split_once("..").expect("RAWK_SEEDS is FIRST..END");
        first.parse().unwrap()..end.parse().unwrap()
    });
    let failures: Vec<String> = seeds.clone().filter_map(|seed| Case::new(seed, size).check(seed)).collect();
    assert!(failures.is_empty(), "{} of {} failed:\n{}", failures.len(), seeds.count(), failures.join("\n"));
}

#[test]
fn small_inputs_give_the_same_result_in_every_form() {
    check_seeds(0..1000, Size::Small);
}

#[test]
fn large_inputs_give_the_same_result_in_every_form() {
    check_seeds(0..12, Size::Large);
}
