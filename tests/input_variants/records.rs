//! The records of a case, and the queries on them: each as an awk program, and as a model in Rust.

use fastrand::Rng;
use std::fmt::Write;

pub struct Record {
    pub key: String,
    pub number: u32,
    pub text: String,
}

/// How a format with names shows a record.
#[derive(Clone, Copy)]
pub struct Columns {
    /// The names of the key, the number and the text.
    pub names: [&'static str; 3],
    /// The number of further fields.
    pub others: usize,
}

/// One record in about this many is rare, so that the first row to be printed may come late.
const RARE_IN_LARGE_INPUT: u32 = 40_000;
const RARE_NUMBER: u32 = 1000;

/// Each text starts and ends with a letter, and has characters of `alphabet` between them.
pub fn draw(count: usize, alphabet: &[char], rng: &mut Rng) -> Vec<Record> {
    let rarity = if count > 1000 { RARE_IN_LARGE_INPUT } else { 20 };
    let draw_one = |_| {
        let middle: String = (0..rng.usize(..50)).map(|_| alphabet[rng.usize(..alphabet.len())]).collect();
        let number = if rng.u32(..rarity) == 0 { RARE_NUMBER } else { rng.u32(..RARE_NUMBER) };
        Record { key: format!("k{}", rng.u8(..9)), number, text: format!("a{middle}z") }
    };
    (0..count).map(draw_one).collect()
}

#[derive(Clone, Copy, PartialEq)]
pub enum Query {
    /// Prints every field of every record.
    Dump,
    /// The same, by `getline`.
    DumpByGetline,
    /// Reductions.
    SumByKey,
    /// Logic per key, for which threads partition the keys.
    RisesByKey,
    /// A literal that lets the reader skip records.
    Search,
    /// Prints a few rows under a header.
    RareRows,
    /// Uses FILENAME and FNR.
    Positions,
}

impl Query {
    pub fn draw(has_names: bool, has_files: bool, rng: &mut Rng) -> Query {
        use Query::*;
        let mut queries = vec![Dump, Dump, DumpByGetline, SumByKey, RisesByKey, Search];
        if has_names {
            queries.extend([RareRows, RareRows]);
        }
        if has_files {
            queries.push(Positions);
        }
        queries[rng.usize(..queries.len())]
    }

    pub fn options(self) -> Vec<String> {
        let options = if self == Query::RareRows { "--keep-header --csv-output -vOFS=," } else { "" };
        options.split_whitespace().map(String::from).collect()
    }

    pub fn program(self, columns: Option<Columns>) -> String {
        let program = match self {
            Query::Dump => r#"{ printf "%d %d <%s> <%s> <%s>\n", NR, NF, $1, $2, $3 }"#,
            Query::DumpByGetline => {
                r#"BEGIN { while (getline > 0) printf "%d %d <%s> <%s> <%s>\n", NR, NF, $1, $2, $3 }"#
            }
            Query::SumByKey => {
                "{ sum[$1] += $2; chars += length($3) } END { for (k in sum) print k, sum[k]; print chars + 0 }"
            }
            Query::RisesByKey => {
                "{ rises[$1] += $2 + 0 > last[$1]; last[$1] = $2 + 0 } END { for (k in rises) print k, rises[k] }"
            }
            Query::Search => "/k7/ { print NR, $3 } END { print NR }",
            Query::RareRows => "$2 == 1000 { print $1, $2 }",
            Query::Positions => "{ sum += FNR; late += FILENAME > 9 } END { print sum + 0, late + 0 }",
        };
        let mut program = program.to_string();
        if let Some(Columns { names, others }) = columns {
            for (name, number) in names.iter().zip(1..) {
                program = program.replace(&format!("${number}"), &format!("@\"{name}\""));
            }
            program = program.replace("NF", &format!("NF - {others}"));
        }
        program
    }

    /// The right output, given the records of each file.
    pub fn evaluate(self, files: &[&[Record]], columns: Option<Columns>) -> String {
        let records = || files.iter().copied().flatten();
        let mut out = String::new();
        match self {
            Query::Dump | Query::DumpByGetline => {
                for (Record { key, number, text }, nr) in records().zip(1..) {
                    writeln!(out, "{nr} 3 <{key}> <{number}> <{text}>").unwrap();
                }
            }
            Query::SumByKey => {
                out = by_key(records(), |numbers| numbers.iter().sum());
                writeln!(out, "{}", records().map(|record| record.text.chars().count()).sum::<usize>()).unwrap();
            }
            Query::RisesByKey => {
                let rises =
                    |numbers: &[u32]| [&[0], numbers].concat().windows(2).filter(|pair| pair[1] > pair[0]).count();
                out = by_key(records(), |numbers| rises(numbers) as u32);
            }
            Query::Search => {
                for (record, nr) in records().zip(1..).filter(|(record, _)| record.key == "k7") {
                    writeln!(out, "{nr} {}", record.text).unwrap();
                }
                writeln!(out, "{}", records().count()).unwrap();
            }
            Query::RareRows => {
                let [key, number, _] = columns.expect("this query needs names").names;
                writeln!(out, "{key},{number}").unwrap();
                for record in records().filter(|record| record.number == RARE_NUMBER) {
                    writeln!(out, "{},{}", record.key, record.number).unwrap();
                }
            }
            Query::Positions => {
                let sum: usize = files.iter().map(|file| file.len() * (file.len() + 1) / 2).sum();
                let late: usize = files.iter().skip(9).map(|file| file.len()).sum();
                writeln!(out, "{sum} {late}").unwrap();
            }
        }
        out
    }
}

/// A line for each key, in the order of first appearance, with an aggregate of its numbers.
fn by_key<'r>(records: impl Iterator<Item = &'r Record>, aggregate: impl Fn(&[u32]) -> u32) -> String {
    let mut groups: Vec<(&str, Vec<u32>)> = Vec::new();
    for record in records {
        match groups.iter_mut().find(|(key, _)| *key == record.key) {
            Some((_, numbers)) => numbers.push(record.number),
            None => groups.push((&record.key, vec![record.number])),
        }
    }
    groups.iter().map(|(key, numbers)| format!("{key} {}\n", aggregate(numbers))).collect()
}
