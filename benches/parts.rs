//! Criterion benchmarks of the compiler and of each part of the run time, through the library API: `cargo bench`.
//!
//! Each program spends most of its time in the part that its group names.

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use rawk::Program;
use std::hint::black_box;

const RECORDS: u64 = 20_000;

/// A group, a name, and a program that reads the output of [`access_log`].
const PROGRAMS: &[(&str, &str, &str)] = &[
    ("dispatch", "arithmetic", "{ for (i = 0; i < 20; i++) x = x * 0.5 + i }"),
    ("dispatch", "calls", "function down(n) { return n ? down(n - 1) : 0 } { down(10) }"),
    ("splitting", "blanks", "{ x = $NF }"),
    ("splitting", "one byte", r#"BEGIN { FS = "/" } { x = $NF }"#),
    ("splitting", "regex", r#"BEGIN { FS = "[ /.]+" } { x = $NF }"#),
    ("splitting", "into an array", "{ split($0, parts) }"),
    ("arrays", "dense integers", "{ a[NR] = NR; x += a[NR] }"),
    ("arrays", "few strings", "{ count[$2]++ }"),
    ("arrays", "many strings", "{ count[$1, $3]++ }"),
    ("regexes", "literal", "/POST/ { n++ }"),
    ("regexes", "automaton", "/[0-9]+ (4|5)[0-9][0-9] / { n++ }"),
    ("regexes", "groups", r"{ match($0, /([a-z]+)\/([0-9]+)/, m) }"),
    ("regexes", "dynamic", r#"{ n += $0 ~ ("item/" NR % 50) }"#),
    ("regexes", "gsub", r##"{ gsub(/[0-9]+/, "#") }"##),
    ("formatting", "print", "{ print $1, NR, NR / 7 }"),
    ("formatting", "printf", r#"{ printf "%-16s %6d %8.2f\n", $1, NR, NR / 7 }"#),
];

/// Lines of an address, a method, a path, a status and a size.
fn access_log() -> String {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut log = String::new();
    for _ in 0..RECORDS {
        let (method, status) = [("GET", 200), ("GET", 200), ("GET", 404), ("POST", 500)][rng.usize(..4)];
        let address = format!("10.0.{}.{}", rng.u8(..), rng.u8(..));
        log += &format!("{address} {method} /shop/item/{} {status} {}\n", rng.u16(..), rng.u16(..));
    }
    log
}

fn compiling(criterion: &mut Criterion) {
    let rules: String = (0..200).map(|n| format!("$1 == {n} {{ sum[$2] += $3 * {n}; print \"row\", $2 }}\n")).collect();
    let regexes: String = (0..20).map(|n| format!("/^[[:alpha:]]+{n}\\w*$/ {{ n++ }}\n")).collect();
    for (name, source) in [("one rule", "{ print $1 }"), ("200 rules", &rules), ("20 regexes", &regexes)] {
        criterion.bench_function(&format!("compiling/{name}"), |bencher| {
            bencher.iter(|| Program::compile(black_box(source)).unwrap());
        });
    }
}

fn running(criterion: &mut Criterion) {
    let log = access_log();
    for (group, name, source) in PROGRAMS {
        let program = Program::compile(source).unwrap();
        criterion.benchmark_group(*group).throughput(Throughput::Elements(RECORDS)).bench_function(*name, |bencher| {
            bencher.iter(|| program.run().input(log.as_bytes()).execute().unwrap());
        });
    }
}

criterion_group!(parts, compiling, running);
criterion_main!(parts);
