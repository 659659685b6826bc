//! Writes rows in a random one of the forms that threads can read, and runs a program on them.
//!
//! A [`GeneratedInput`] is plain text, CSV or JSON Lines, in one file, many files or a pipe, and may be compressed.

use crate::support::{Outcome, RAWK};
use fastrand::Rng;
use std::collections::BTreeMap;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

/// The observable effects of a run.
#[derive(Debug, PartialEq)]
pub struct RunEffects {
    pub output: Outcome,
    /// The path and the contents of each file in the folder afterwards.
    pub files: BTreeMap<String, Vec<u8>>,
}

pub struct GeneratedInput {
    /// The options that rawk needs to read this input.
    pub options: Vec<&'static str>,
    /// The contents of each input file.
    pub files: Vec<Vec<u8>>,
    /// True if there is one file, and it comes through a pipe.
    pub is_piped: bool,
}

/// Quotes some words, and adds separators, quotes and line breaks inside some of the quotes.
fn csv_line(line: &str, rng: &mut Rng) -> String {
    let encode = |word: &str| match rng.u8(..12) {
        0 => format!("\"{word}\""),
        1 => format!("\"{word},\n\"\"1\"\",\n\""),
        2 => format!("\",\n{word}\n,\""),
        _ => word.into(),
    };
    line.split_whitespace().map(encode).collect::<Vec<_>>().join(",") + ["\n", "\n", "\r\n"][rng.usize(..3)]
}

/// Leaves an occasional line as it is, which is not valid JSON.
fn json_line(line: &str, rng: &mut Rng) -> String {
    let members = ["a", "b", "c", "d", "e"].iter().zip(line.split_whitespace());
    let members: Vec<String> = members.map(|(key, word)| format!("\"{key}\":\"{word}\"")).collect();
    if rng.u8(..15) == 0 { format!("{line}\n") } else { format!("{{{}}}\n", members.join(",")) }
}

/// The rawk to run. `RAWK_TEST_BINARY` names another build.
pub fn binary_under_test() -> String {
    std::env::var("RAWK_TEST_BINARY").unwrap_or(RAWK.into())
}

fn gzip(text: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(text).unwrap();
    encoder.finish().unwrap()
}

impl GeneratedInput {
    /// `data` is lines of words.
    pub fn new(data: &str, rng: &mut Rng) -> GeneratedInput {
        let plain = |line: &str, _: &mut Rng| format!("{line}\n");
        let (mut options, header, encode): (_, _, fn(&str, &mut Rng) -> String) = match rng.u8(..9) {
            0 => (vec!["--csv"], "", csv_line),
            1 => (vec!["--csv", "-H"], "a,b,c\n", csv_line),
            2 => (vec!["--table", "--comment", "2"], "a,b,c\r\n", csv_line),
            3 => (vec!["-H"], "a b c\n", plain),
            4 => (vec!["--jsonl"], "", json_line),
            _ => (vec![], "", plain),
        };
        let lines: Vec<&str> = data.lines().collect();
        let lines_per_file = [40, 40, 20, 3][data.len() % 4];
        let mut files = Vec::new();
        for file_lines in lines.chunks(lines_per_file) {
            let mut text = header.to_string();
            for line in file_lines {
                text += &encode(line, rng);
            }
            // Some files lack their last newline.
            if rng.u8(..8) == 0 {
                text.pop();
            }
            files.push(text.into_bytes());
        }
        match rng.u8(..8) {
            0 => {
                options.push("-z");
                files = files.iter().map(|file| gzip(file)).collect();
            }
            1 => options.extend(["--encoding", "utf-8"]),
            _ => {}
        }
        GeneratedInput { options, is_piped: files.len() == 1 && rng.bool(), files }
    }

    /// True if a program can read fields by the names `a`, `b` and `c`.
    pub fn has_names(&self) -> bool {
        self.options.iter().any(|option| ["-H", "--table", "--jsonl"].contains(option))
    }

    /// Runs `program` on this input in `folder`, which must be empty and is left empty.
    pub fn run(&self, options: &[&str], environment: &[(&str, &str)], program: &str, folder: &Path) -> RunEffects {
        let mut command = Command::new(binary_under_test());
        command.args(options).args(&self.options).arg(program).current_dir(folder);
        command.env("LC_ALL", "C.UTF-8").envs(environment.iter().copied());
        if !self.is_piped {
            for (number, contents) in self.files.iter().enumerate() {
                std::fs::write(folder.join(number.to_string()), contents).unwrap();
                command.arg(number.to_string());
            }
        }
        // The input is smaller than a pipe's buffer, so it can be written before rawk starts.
        let (reader, mut writer) = std::io::pipe().unwrap();
        writer.write_all(&self.files[0]).unwrap();
        drop(writer);
        let output = command.stdin(reader).stdout(Stdio::piped()).stderr(Stdio::piped()).output().unwrap();

        let mut files = BTreeMap::new();
        for entry in std::fs::read_dir(folder).unwrap() {
            let path = entry.unwrap().path();
            files.insert(path.display().to_string(), std::fs::read(&path).unwrap());
            std::fs::remove_file(&path).unwrap();
        }
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into();
        let output =
            Outcome { stdout: text(&output.stdout), stderr: text(&output.stderr), status: output.status.code() };
        RunEffects { output, files }
    }
}
