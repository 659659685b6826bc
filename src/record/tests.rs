//! Tests that records do not depend on how the input is divided into reads.

use super::*;

use crate::regex::{Dialect, Literals, Options, Regex};
use crate::simd::{QuoteState, Strays};
use crate::value::{Charset, lossy};
use std::io::Read;

/// Each record's fields, with input that arrives `step` bytes at a time.
fn read(mut text: &[u8], step: usize, terminator: &Terminator, rule: &SplitRule) -> Vec<Vec<String>> {
    let splitter = Splitter { rule: rule.clone(), ignore_case: false, charset: Charset::Utf8 };
    let (mut reader, mut record, mut rows) =
        (Reader::new(terminator.clone()), Record::new(splitter, usize::MAX), Vec::new());
    loop {
        match reader.next().unwrap() {
            Next::Record(span) => {
                record.load(reader.contents(), span);
                let count = record.field_count().unwrap();
                rows.push((1..=count).map(|number| lossy(record.field(number).unwrap().bytes()).into()).collect());
            }
            Next::NeedInput => _ = reader.fill(step, |room| text.read(&mut room[..step])).unwrap(),
            Next::End => return rows,
        }
    }
}

#[test]
fn csv_agrees_with_the_csv_crate_at_every_read_size() {
    let mut rng = fastrand::Rng::with_seed(1);
    for round in 0..40 {
        let end = if rng.bool() { ::csv::Terminator::CRLF } else { ::csv::Terminator::Any(b'\n') };
        let style = if rng.bool() { ::csv::QuoteStyle::Always } else { ::csv::QuoteStyle::Necessary };
        let mut writer =
            ::csv::WriterBuilder::new().flexible(true).terminator(end).quote_style(style).from_writer(Vec::new());
        for _ in 0..if round == 0 { 1500 } else { 8 } {
            let count = rng.usize(1..6);
            let field = |_| {
                (0..rng.usize(..9))
                    .map(|_| ["a", "long text ", ",", "\"", "\n", "\r\n", "é"][rng.usize(..7)])
                    .collect::<String>()
            };
            writer.write_record((0..count).map(field)).unwrap();
        }
        let text = writer.into_inner().unwrap();
        let mut reader = ::csv::ReaderBuilder::new().flexible(true).has_headers(false).from_reader(&text[..]);
        let expected: Vec<Vec<String>> =
            reader.records().map(|row| row.unwrap().iter().map(String::from).collect()).collect();
        for step in (1..=text.len().min(130)).chain([text.len()]) {
            let terminator = Terminator::Csv(QuoteState::new(b',', [Strays::Literal, Strays::Quote][step % 2]), b'\n');
            assert_eq!(read(&text, step, &terminator, &SplitRule::Csv(b',')), expected, "{step}");
        }
    }
}

#[test]
fn terminators_work_across_reads() {
    let regex = |pattern: &str| {
        let regex = Regex::new(
            pattern.as_bytes(),
            Options { dialect: Dialect::Gawk, intervals: false, charset: Charset::Utf8 },
            &mut Vec::new(),
        )
        .unwrap();
        Terminator::Regex { regex: std::rc::Rc::new(regex.into()), ignore_case: false }
    };
    let rows = [
        (Terminator::Byte(b';'), "a;;b c;", "a||b c"),
        (Terminator::Paragraph, "\n\na\nb\n\n\n\nc\n", "a b|c"),
        (regex("\r?\n"), "a\r\nb\nc\r", "a|b|c\r"),
        (regex("x+|xyz"), "axxxbxyzcxy", "a|b|c|y"),
        (regex("é+"), "aéébèé", "a|bè"),
        (regex("^a|c$"), "abacbc", "|bacb"),
        (regex("<end>"), "a<en<end>b<end", "a<en|b<end"),
        (regex(",\\>|-\\y"), "a-b- c", "a|b- c"),
        (regex("x*"), "abxc", "ab|c"),
    ];
    for (terminator, text, expected) in rows {
        for step in 1..=text.len() {
            let records: Vec<String> =
                read(text.as_bytes(), step, &terminator, &SplitRule::Blanks).iter().map(|row| row.join(" ")).collect();
            assert_eq!(records.join("|"), expected, "{text:?} in reads of {step}");
        }
    }
}

#[test]
fn skipping_keeps_the_records_with_a_literal_the_last_one_and_the_count() {
    let mut rng = fastrand::Rng::with_seed(3);
    for _ in 0..1000 {
        let text: String = (0..rng.usize(..3000)).map(|_| b"aaaabbbc\n"[rng.usize(..9)] as char).collect();
        let strings = rng.choice([&[][..], &["c"], &["cbc"], &["cc\n"], &["ccab", "bccb"]]).unwrap();
        let literals = Literals::new(strings.iter().map(|string| string.as_bytes().to_vec()).collect()).unwrap();
        let lines: Vec<&str> = text.lines().collect();
        let (mut reader, mut input, mut number) = (Reader::new(Terminator::Byte(b'\n')), text.as_bytes(), 0);
        let mut may_skip = false;
        loop {
            let skipped = if may_skip && rng.u8(..9) > 0 { reader.skip_without(&literals) } else { 0 };
            assert!(!lines[number..][..skipped].iter().any(|line| strings.iter().any(|string| line.contains(string))));
            number += skipped;
            let next = reader.next().unwrap();
            may_skip = matches!(next, Next::Record(_));
            assert!(may_skip || skipped == 0);
            match next {
                Next::Record(span) => assert_eq!(lossy(&reader.bytes()[span]), lines[number]),
                Next::NeedInput => _ = reader.fill(2000, |room| input.read(&mut room[..rng.usize(1..2000)])).unwrap(),
                Next::End => break assert_eq!(number, lines.len()),
            }
            number += usize::from(may_skip);
        }
    }
}
