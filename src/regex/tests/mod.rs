//! Tests of the regex cache, of the lazy DFA's memory bound, and against public submatch data.

mod constructs;
mod naive;

use super::*;
use crate::value::{Charset, Value};
use std::rc::Rc;

fn options(dialect: Dialect) -> Options {
    Options { dialect, intervals: false, charset: Charset::Utf8 }
}

/// The first match and its groups, as `(0,2)(?,?)`.
fn describe(regex: &mut Regex, text: &[u8]) -> String {
    let Some(span) = regex.find(text, 0).unwrap() else { return "NOMATCH".into() };
    let mut groups = Vec::new();
    regex.groups(text, span, &mut groups).unwrap();
    groups
        .iter()
        .map(|group| group.as_ref().map_or("(?,?)".into(), |span| format!("({},{})", span.start, span.end)))
        .collect()
}

#[test]
fn the_cache_compiles_each_of_many_patterns_once() {
    let mut cache = Cache::new(options(Dialect::Gawk));
    let mut get =
        |number: usize| cache.get(&Value::text(format!("^x{number}[a-z]+").as_bytes()), &mut Vec::new()).unwrap();
    let first: Vec<SharedRegex> = (0..500).map(&mut get).collect();
    assert!((0..1500).all(|number| Rc::ptr_eq(&get(number % 500), &first[number % 500])));
    (500..20_000).for_each(|number| drop(get(number)));
    assert!(first.iter().all(|regex| Rc::strong_count(regex) == 1), "old patterns are dropped");
}

#[test]
fn dfa_memory_stays_bounded_when_states_explode() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut text: Vec<u8> = (0..150_000).map(|_| if rng.bool() { b'a' } else { b'b' }).collect();
    let mut regex = Regex::new(b"(a|b)*a(a|b){24}c", options(Dialect::Gawk), &mut Vec::new()).unwrap();
    text.extend(b"a".iter().chain(&[b'b'; 24]).chain(b"c"));
    assert_eq!(regex.find(&text, 0), Ok(Some(0..text.len())));
    assert!(regex.memory_usage() < 10 << 20);
}

/// The rows are: number, pattern, subject, answer. A negative number marks an answer that must not be given.
#[test]
#[ignore = "needs RAWK_SUBMATCH_DIR, a folder with regex-tdfa's test/cases"]
fn posix_submatch_data() {
    let (mut count, mut failures) = (0, Vec::new());
    for entry in std::fs::read_dir(std::env::var("RAWK_SUBMATCH_DIR").unwrap()).unwrap() {
        let path = entry.unwrap().path();
        let (rows, mut pattern) = (std::fs::read_to_string(&path).unwrap(), "");
        for row in rows.lines().filter(|_| path.extension() == Some("txt".as_ref())) {
            let [number, source, subject, answer] = row.split_whitespace().collect::<Vec<_>>()[..] else { continue };
            pattern = if source == "SAME" { pattern } else { source };
            let mut regex = Regex::new(pattern.as_bytes(), options(Dialect::Ere), &mut Vec::new()).unwrap();
            let got = describe(regex.cased(true), if subject == "NULL" { b"" } else { subject.as_bytes() });
            if (got == answer.replace("-1", "?")) == number.starts_with('-') {
                failures.push(format!("{}: {row}: got {got}", path.display()));
            }
            count += 1;
        }
    }
    println!("{count} rows");
    assert!(count > 0 && failures.is_empty(), "\n{}", failures.join("\n"));
}
