//! Saves rows in each of the forms that threads can read, and runs a program on them.

use crate::support::{Outcome, RAWK};
use fastrand::Rng;
use std::collections::BTreeMap;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

pub struct Source {
    pub options: Vec<&'static str>,
    /// The contents of each operand.
    pub files: Vec<Vec<u8>>,
    /// Whether the only one comes through a pipe.
    pub is_piped: bool,
}

fn csv_line(line: &str, rng: &mut Rng) -> String {
    let spell = |word: &str| match rng.u8(..12) {
        0 => format!("\"{word}\""),
        1 => format!("\"{word},\n\"\"1\"\",\n\""),
        2 => format!("\",\n{word}\n,\""),
        _ => word.into(),
    };
    line.split_whitespace().map(spell).collect::<Vec<_>>().join(",") + ["\n", "\n", "\r\n"][rng.usize(..3)]
}

fn json_line(line: &str, rng: &mut Rng) -> String {
    let members = ["a", "b", "c", "d", "e"].iter().zip(line.split_whitespace());
    let members: Vec<String> = members.map(|(key, word)| format!("\"{key}\":\"{word}\"")).collect();
    if rng.u8(..15) == 0 { format!("{line}\n") } else { format!("{{{}}}\n", members.join(",")) }
}

fn gzip(text: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(text).and_then(|()| encoder.finish()).unwrap()
}

impl Source {
    /// `data` is lines of words.
    pub fn new(data: &str, rng: &mut Rng) -> Source {
        let plain = |line: &str, _: &mut Rng| format!("{line}\n");
        let (mut options, header, spell): (_, _, fn(&str, &mut Rng) -> String) = match rng.u8(..9) {
            0 => (vec!["--csv"], "", csv_line),
            1 => (vec!["--csv", "-H"], "a,b,c\n", csv_line),
            2 => (vec!["--table", "--comment", "2"], "a,b,c\r\n", csv_line),
            3 => (vec!["-H"], "a b c\n", plain),
            4 => (vec!["--jsonl"], "", json_line),
            _ => (vec![], "", plain),
        };
        let lines: Vec<&str> = data.lines().collect();
        let file = |lines: &[&str]| {
            let mut text = lines.iter().fold(header.to_string(), |text, line| text + &spell(line, rng));
            text.truncate(text.len() - usize::from(rng.u8(..8) == 0));
            text.into_bytes()
        };
        let size = [40, 40, 20, 3][data.len() % 4];
        let mut files: Vec<Vec<u8>> = lines.chunks(size).map(file).collect();
        match rng.u8(..8) {
            0 => {
                options.push("-z");
                files.iter_mut().for_each(|file| *file = gzip(file));
            }
            1 => options.extend(["--encoding", "utf-8"]),
            _ => {}
        }
        Source { options, is_piped: files.len() == 1 && rng.bool(), files }
    }

    pub fn has_names(&self) -> bool {
        self.options.iter().any(|option| ["-H", "--table", "--jsonl"].contains(option))
    }

    /// Runs in an empty folder. Also returns the files that are there afterwards.
    pub fn run(
        &self,
        options: &[&str],
        environment: &[(&str, &str)],
        program: &str,
        folder: &Path,
    ) -> (Outcome, BTreeMap<String, Vec<u8>>) {
        let mut command = Command::new(std::env::var("RAWK_TEST_BINARY").unwrap_or(RAWK.into()));
        command.args(options).args(&self.options).arg(program).current_dir(folder);
        command.env("LC_ALL", "C.UTF-8").envs(environment.iter().copied());
        for (number, contents) in self.files.iter().enumerate().filter(|_| !self.is_piped) {
            std::fs::write(folder.join(number.to_string()), contents).unwrap();
            command.arg(number.to_string());
        }
        let (reader, mut writer) = std::io::pipe().unwrap();
        writer.write_all(&self.files[0]).unwrap();
        drop(writer);
        let output = command.stdin(reader).stdout(Stdio::piped()).stderr(Stdio::piped()).output().unwrap();
        let take = |entry: std::io::Result<std::fs::DirEntry>| {
            let path = entry.unwrap().path();
            let contents = std::fs::read(&path).unwrap();
            std::fs::remove_file(&path).unwrap();
            (path.display().to_string(), contents)
        };
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into();
        let outcome =
            Outcome { stdout: text(&output.stdout), stderr: text(&output.stderr), status: output.status.code() };
        (outcome, std::fs::read_dir(folder).unwrap().map(take).collect())
    }
}
