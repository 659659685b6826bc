//! Seeded random programs must give the same result however they are run.

mod precise;
mod programs;
mod sources;
#[path = "../support/mod.rs"]
mod support;

use programs::Generator;
use sources::Source;
use std::path::Path;
use support::{RAWK, run};

/// Calls `check` with each program and its data. `RAWK_TEST_PROGRAMS` asks for more of them.
fn for_each_program(check: impl FnMut(&str, &Path)) {
    for_each_made_by(Generator::new, check);
}

/// `RAWK_TEST_FIRST_SEED` starts elsewhere.
fn seeds() -> std::ops::Range<u64> {
    let setting = |name, usual| std::env::var(name).map_or(usual, |number| number.parse().unwrap());
    let first = setting("RAWK_TEST_FIRST_SEED", 0);
    first..first + setting("RAWK_TEST_PROGRAMS", 400)
}

fn for_each_made_by(make: fn(u64) -> Generator, mut check: impl FnMut(&str, &Path)) {
    let folder = tempfile::tempdir().unwrap();
    let data = folder.path().join("data");
    for seed in seeds() {
        let mut generator = make(seed);
        std::fs::write(&data, generator.data()).unwrap();
        check(&generator.program(), &data);
    }
}

#[test]
fn the_optimiser_changes_nothing() {
    for_each_program(|program, data| {
        let optimised = run(RAWK, &[program], data, &[]);
        assert!(matches!(optimised.status, Some(0 | 2)), "{program}\n{optimised:?}");
        assert_eq!(optimised, run(RAWK, &["--no-optimize", program], data, &[]), "{program}");
    });
}

#[test]
fn threads_change_nothing() {
    let (mut parallel, mut all) = (0, 0);
    for_each_program(|program, data| {
        let alone = run(RAWK, &["-j1", program], data, &[]);
        for (jobs, chunk) in [("-j2", "5"), ("-j3", "40"), ("-j8", "97")] {
            assert_eq!(run(RAWK, &[jobs, program], data, &[("RAWK_CHUNK_SIZE", chunk)]), alone, "{jobs}\n{program}");
        }
        parallel += usize::from(run(RAWK, &["--explain", program], data, &[]).stdout == "parallel\n");
        all += 1;
    });
    assert!(parallel > all / 3 && parallel < all, "{parallel} of {all} programs were parallel");
}

/// `RAWK_TEST_BINARY` tries another build.
#[test]
fn side_effects_keep_their_order() {
    let rawk = std::env::var("RAWK_TEST_BINARY").unwrap_or(RAWK.into());
    let mut differences = Vec::new();
    let (mut parallel, mut all) = (0, 0);
    for_each_made_by(Generator::with_effects, |program, data| {
        let plain = run(&rawk, &["-j1", "-s", program], data, &[]);
        assert!(matches!(plain.status, Some(0 | 2)), "{program}\n{plain:?}");
        let is_parallel = run(&rawk, &["--explain", program], data, &[]).stdout.starts_with("parallel");
        let ways = [("-j1", "1"), ("-j2", "5"), ("-j3", "40"), ("-j8", "97")];
        let differs =
            |(jobs, chunk): &&(&str, &str)| run(&rawk, &[jobs, program], data, &[("RAWK_CHUNK_SIZE", chunk)]) != plain;
        let first = ways[..if is_parallel { 4 } else { 1 }].iter().find(differs);
        differences.extend(first.map(|(jobs, _)| format!("program {all} with {jobs}:\n{program}")));
        parallel += usize::from(is_parallel);
        all += 1;
    });
    println!("{parallel} of {all} programs were parallel");
    assert!(
        differences.is_empty(),
        "{} differences\n{}",
        differences.len(),
        differences[..differences.len().min(3)].join("\n")
    );
    assert!(parallel > all / 6 && parallel < all);
}

#[test]
fn threads_change_nothing_for_any_shape_or_source() {
    let folder = tempfile::tempdir().unwrap();
    let (mut shared, mut differences) = (0, Vec::new());
    for seed in seeds() {
        let mut generator = Generator::new(3 * seed + 1);
        let source = Source::new(&generator.data(), &mut fastrand::Rng::with_seed(seed));
        let mut program = generator.shaped_program();
        if source.has_names() {
            program = program.replace("$1", "@\"a\"").replace("$3", "@\"c\"");
        }
        let run = |options: &[&str], chunk| source.run(options, &[("RAWK_CHUNK_SIZE", chunk)], &program, folder.path());
        let alone = run(&["-j1", "-s"], "1");
        assert!(matches!(alone.0.status, Some(0 | 2 | 3)), "{program}\n{alone:?}");
        for (jobs, chunk) in [("-j2", "5"), ("-j3", "40"), ("-j8", "97")] {
            let together = run(&[jobs], chunk);
            if together != alone {
                let [one, many] = [&alone, &together]
                    .map(|run| format!("{}{}{:?}{:?}", run.0.stderr, run.0.stdout, run.0.status, run.1));
                let lines = one.lines().zip(many.lines()).find(|(a, b)| a != b);
                println!("seed {seed} {jobs} {:?}: {lines:?}", source.options);
                differences.push(program.clone());
            }
        }
        shared += usize::from(run(&["--explain"], "1").0.stdout.starts_with("parallel"));
    }
    println!("{shared} of {} programs were parallel", seeds().count());
    assert!(
        differences.is_empty(),
        "{} differences\n{}",
        differences.len(),
        differences[..differences.len().min(3)].join("\n\n")
    );
    assert!(shared > seeds().count() / 2);
}

#[test]
#[cfg(feature = "native")]
fn native_code_changes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    for seed in seeds() {
        let mut generator = if seed % 3 == 0 { Generator::with_effects(seed) } else { Generator::new(seed) };
        let source = Source::new(&generator.data(), &mut fastrand::Rng::with_seed(seed));
        let program = if seed % 3 == 1 { generator.shaped_program() } else { generator.program() };
        let run = |options: &[&str], after| {
            source.run(options, &[("RAWK_CHUNK_SIZE", "40"), ("RAWK_NATIVE_AFTER", after)], &program, folder.path())
        };
        let interpreted = run(&["-j1", "--no-native"], "0");
        for (jobs, after) in [("-j1", "0"), ("-j1", "2"), ("-j3", "0")] {
            assert_eq!(run(&[jobs], after), interpreted, "seed {seed}, {jobs}, after {after}\n{program}");
        }
    }
}

#[test]
#[ignore = "needs gawk"]
fn gawk_agrees() {
    // The order of `for (k in a)` and the sign of NaN are not specified.
    let normalized = |awk, program: &str, data: &Path| {
        let outcome =
            run(awk, &["-e", "BEGIN { PROCINFO[\"sorted_in\"] = \"@ind_str_asc\" }", "-e", program], data, &[]);
        (outcome.stdout.replace("-nan", "+nan").replace("-NAN", "+NAN"), outcome.status)
    };
    let mut differences = Vec::new();
    for_each_program(|program, data| {
        let (ours, theirs) = (normalized(RAWK, program, data), normalized("gawk", program, data));
        if ours != theirs {
            let lines = ours.0.lines().zip(theirs.0.lines()).find(|(a, b)| a != b);
            differences.push(format!("{program}\nfirst difference {lines:?}, statuses {:?} {:?}", ours.1, theirs.1));
        }
    });
    assert!(differences.is_empty(), "{} differences\n{}", differences.len(), differences.join("\n\n"));
}
