//! Reads JSON documents through the library, and compares the records with what `serde_json` finds.

use fastrand::Rng;
use rawk::{Cancellation, Compiler, ErrorKind, Format, Program};
use serde_json::{Deserializer, Value as Json, json};
use std::io::{self, Read};
use std::time::Duration;

const SEEDS: u64 = 300;

/// Returns a random number of bytes, up to `most`, from each read.
struct OddReads<'t> {
    text: &'t [u8],
    most: usize,
    rng: Rng,
}

impl Read for OddReads<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let len = self.rng.usize(1..=self.most).min(out.len());
        self.text.read(&mut out[..len])
    }
}

fn compile(format: Format, source: &str) -> Program {
    Compiler::new().format(format).compile(source).unwrap()
}

/// The lines that `program` prints, and its error.
fn run(program: &Program, text: &[u8], most: usize) -> (Vec<String>, Option<String>) {
    let mut output = Vec::new();
    let input = OddReads { text, most, rng: Rng::with_seed(text.len() as u64) };
    let error = program.run().input(input).output(&mut output).execute().err();
    (String::from_utf8(output).unwrap().lines().map(String::from).collect(), error.map(|error| error.to_string()))
}

/// Like `run`, and checks that the sizes of the reads make no difference.
fn run_with_any_reads(program: &Program, text: &[u8]) -> (Vec<String>, Option<String>) {
    let whole = run(program, text, 1 << 20);
    for most in [1, 7, 131] {
        assert_eq!(run(program, text, most), whole, "{}", text.escape_ascii());
    }
    whole
}

fn random_string(rng: &mut Rng) -> String {
    let pieces = ["a", "items", "data", " ", "\"", "\\", "\n", "\u{1}", "é", "😀", "[", "}", ",", ":", "0123456789"];
    (0..rng.usize(..6)).map(|_| rng.choice(pieces).unwrap()).collect()
}

fn random_array(rng: &mut Rng, depth: usize) -> Vec<Json> {
    (0..rng.usize(..5)).map(|_| random_value(rng, depth + 1)).collect()
}

fn random_value(rng: &mut Rng, depth: usize) -> Json {
    match rng.usize(..if depth < 4 { 6 } else { 2 }) {
        0 => {
            let words = ["true", "false", "null", "0", "-12", "1.50", "2e+10", "-0.5e-3", "12345678901234567890123"];
            serde_json::from_str(rng.choice(words).unwrap()).unwrap()
        }
        1 => random_string(rng).into(),
        2 => random_array(rng, depth).into(),
        _ => Json::Object((0..rng.usize(..5)).map(|_| (random_string(rng), random_value(rng, depth + 1))).collect()),
    }
}

/// Writes the documents one after another, with random white space around their punctuation.
fn lay_out(documents: &[Json], rng: &mut Rng) -> Vec<u8> {
    let mut text = String::new();
    for document in documents {
        let (mut is_in_string, mut is_escaped) = (false, false);
        for char in document.to_string().chars() {
            let mut blank = || rng.choice(["", "", "", " ", "\n", "\r\n\t  "]).unwrap();
            if !is_in_string && "[]{}:,".contains(char) {
                text += &format!("{}{char}{}", blank(), blank());
            } else {
                text.push(char);
            }
            is_in_string ^= char == '"' && !is_escaped;
            is_escaped = char == '\\' && !is_escaped;
        }
        if !text.ends_with([']', '}', '"']) {
            text.push(' ');
        }
    }
    text.into()
}

fn top_level_records(documents: &[Json]) -> Vec<String> {
    let records = documents.iter().flat_map(|json| json.as_array().map_or(std::slice::from_ref(json), Vec::as_slice));
    records.map(Json::to_string).collect()
}

#[test]
fn records_do_not_depend_on_the_layout() {
    let program = compile(Format::json(), "1");
    for seed in 0..SEEDS {
        let rng = &mut Rng::with_seed(seed);
        let documents = random_array(rng, 0);
        let found = run_with_any_reads(&program, &lay_out(&documents, rng));
        assert_eq!(found, (top_level_records(&documents), None), "seed {seed}");
    }
}

#[test]
fn each_takes_only_the_array_at_its_path() {
    let program = compile(Format::json().each("data.1.it\"ems"), "1");
    for seed in 0..SEEDS {
        let rng = &mut Rng::with_seed(seed);
        let arrays: Vec<Json> = (0..rng.usize(1..4)).map(|_| random_array(rng, 0).into()).collect();
        let mut wrap = |array| {
            let [before, inside, after] = [(); 3].map(|()| random_value(rng, 1));
            let decoy = json!({"it\"ems": [before]});
            json!({"dat": decoy, "data": [decoy, {"x": decoy, "it\"ems": array, "it": inside}, decoy], "z": after})
        };
        let documents: Vec<Json> = arrays.iter().map(&mut wrap).collect();
        let found = run_with_any_reads(&program, &lay_out(&documents, rng));
        assert_eq!(found, (top_level_records(&arrays), None), "seed {seed}");
    }
}

#[test]
fn a_changed_byte_is_an_error_exactly_if_serde_json_finds_one() {
    let program = compile(Format::json(), "1");
    for seed in 0..3 * SEEDS {
        let rng = &mut Rng::with_seed(seed);
        let mut text = lay_out(&[json!([random_array(rng, 0), random_value(rng, 0)])], rng);
        let at = rng.usize(..text.len());
        if !text[at].is_ascii() {
            continue;
        }
        text[at] = rng.choice(*b"[]{}:,\"\\ \n0-.eu\x02").unwrap();
        let (records, error) = run_with_any_reads(&program, &text);
        match Deserializer::from_slice(&text).into_iter().collect::<Result<Vec<Json>, _>>() {
            Ok(documents) => {
                let records = records.iter().map(|line| serde_json::from_str::<Json>(line).unwrap().to_string());
                assert_eq!((records.collect(), error), (top_level_records(&documents), None), "seed {seed}");
            }
            Err(expected) => {
                let error = error.unwrap_or_else(|| panic!("seed {seed}: {expected}"));
                // After a line break in a string, and at the end, `serde_json` names the line after the fault.
                if !expected.is_eof() && expected.column() > 0 {
                    assert!(error.contains(&format!("-:{}:", expected.line())), "seed {seed}: {error}; {expected}");
                }
            }
        }
    }
}

#[test]
fn a_truncated_array_gives_its_complete_records_and_then_an_error() {
    let program = compile(Format::json(), "1");
    let records = [r#"{"a":[1,"x\u00e9"]}"#, "123", r#""s""#, "true", "{}"];
    let text = format!("[{}]", records.join(",\n"));
    for len in 1..text.len() {
        let (found, error) = run_with_any_reads(&program, &text.as_bytes()[..len]);
        let is_complete = |record: &&str| {
            let is_word = !record.ends_with(['}', '"']);
            text.find(record).unwrap() + record.len() + usize::from(is_word) <= len
        };
        assert_eq!(found, records.into_iter().filter(is_complete).collect::<Vec<_>>());
        assert!(error.unwrap().contains("the JSON is truncated"));
    }
}

#[test]
fn a_run_can_be_stopped_while_no_record_comes() {
    let program = compile(Format::json().each("items"), "1");
    for (start, filler) in [("[", b' '), ("{\"other\":\"", b'x'), ("{\"", b'k')] {
        let endless = || start.as_bytes().chain(io::repeat(filler));
        let error = program.run().input(endless()).time_limit(Duration::from_millis(30)).execute().unwrap_err();
        assert_eq!(error.kind(), ErrorKind::TimedOut);
        let cancellation = Cancellation::new();
        std::thread::scope(|scope| {
            scope.spawn(|| {
                std::thread::sleep(Duration::from_millis(30));
                cancellation.cancel();
            });
            let error = program.run().input(endless()).cancellation(&cancellation).execute().unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Cancelled);
        });
    }
}

#[test]
fn every_format_can_be_named() {
    for (name, text) in [("csv", "b,a\n1,2\n"), ("json", "[{\"a\":\n2}]"), ("jsonl", "{\"a\":2}\n")] {
        let program = compile(Format::named(name), "{ print @\"a\" }");
        assert_eq!(run(&program, text.as_bytes(), 3), (vec!["2".into()], None));
    }
    for format in [Format::named("xml"), Format::jsonl().each("a"), Format::json().header()] {
        assert_eq!(Compiler::new().format(format).compile("1").unwrap_err().kind(), ErrorKind::Compile);
    }
}
