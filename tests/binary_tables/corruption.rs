//! Seeded corruptions of the samples. Each must be read or refused by name, and never panic, abort or hang.
//!
//! `RAWK_CORRUPTIONS` sets how many are tried for each sample.

use std::io::{Cursor, Read};

use crate::run_on;
use crate::workbooks::zipped;

fn sample(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/samples/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn corrupt(bytes: &mut Vec<u8>, rng: &mut fastrand::Rng) {
    for _ in 0..rng.usize(1..4) {
        let at = rng.usize(..bytes.len());
        match rng.u8(..10) {
            0 => bytes.truncate(at + 1),
            1 => bytes[at..].iter_mut().take(4).for_each(|byte| *byte = 0xff),
            2 => bytes[at] = rng.u8(b'0'..=b'9'),
            3..6 => bytes[at] ^= 1 << rng.u8(..8),
            _ => bytes[at] = rng.u8(..),
        }
    }
}

fn check(format: &str, name: &str, make: impl Fn(&mut fastrand::Rng) -> Vec<u8>) {
    let count: u64 = std::env::var("RAWK_CORRUPTIONS").map_or(60, |count| count.parse().unwrap());
    let mut refused = 0;
    for seed in 0..count {
        let outcome = run_on(&make(&mut fastrand::Rng::with_seed(seed)), "2000000", &["--from", format, "1"]);
        let last_line = outcome.stderr.lines().last().unwrap_or_default();
        let is_refused =
            outcome.status == Some(2) && last_line.starts_with("rawk: error: ") && last_line.contains("\"f\"");
        let is_clean = !outcome.stderr.contains("panicked") && (is_refused || outcome.status == Some(0));
        assert!(is_clean, "{name}, seed {seed}: {outcome:?}");
        refused += u64::from(is_refused);
    }
    assert!(refused > count / 20, "only {refused} corruptions of {name} were noticed");
}

#[test]
fn corrupt_files_are_read_or_refused() {
    for name in ["trips.parquet", "types.parquet", "book.xlsx", "cells.xls", "cells.ods"] {
        check(if name.ends_with("parquet") { "parquet" } else { "xlsx" }, name, |rng| {
            let mut bytes = sample(name);
            corrupt(&mut bytes, rng);
            bytes
        });
    }
}

/// A checksum stops nearly every corruption of a zip archive, so these are made before zipping.
#[test]
fn workbooks_with_corrupt_xml_are_read_or_refused() {
    for name in ["cells.xlsx", "cells.ods"] {
        let mut archive = zip::ZipArchive::new(Cursor::new(sample(name))).unwrap();
        let mut members = Vec::new();
        for index in 0..archive.len() {
            let (mut member, mut bytes) = (archive.by_index(index).unwrap(), Vec::new());
            member.read_to_end(&mut bytes).unwrap();
            members.push((String::from_utf8_lossy(member.name_raw()).into_owned(), bytes));
        }
        check("xlsx", name, |rng| {
            let mut members = members.clone();
            let index = rng.usize(..members.len());
            corrupt(&mut members[index].1, rng);
            zipped(members.iter().map(|(name, bytes)| (&name[..], &bytes[..])))
        });
    }
}
