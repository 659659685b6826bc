//! Seeded random programs must give the same result however they are run: optimised or not, on any number of threads,
//! in the VM or in JIT code, and in gawk.
//!
//! [`programs`] generates programs and rows, and [`inputs`] writes the rows in various formats. [`bignum`] tests `-M`.

mod bignum;
mod inputs;
mod programs;
#[path = "../support/mod.rs"]
mod support;

use inputs::{GeneratedInput, RunEffects, binary_under_test};
use programs::Generator;
use std::path::Path;
use support::{RAWK, run};

/// Pairs of a `-j` option and a chunk size that is small enough to spread forty lines over the threads.
const THREAD_SETTINGS: [(&str, &str); 3] = [("-j2", "5"), ("-j3", "40"), ("-j8", "97")];

/// One seed for each program. `RAWK_TEST_PROGRAMS` sets their number, and `RAWK_TEST_FIRST_SEED` the first.
fn seeds() -> std::ops::Range<u64> {
    let setting = |name, default| std::env::var(name).map_or(default, |number| number.parse().unwrap());
    let first = setting("RAWK_TEST_FIRST_SEED", 0);
    first..first + setting("RAWK_TEST_PROGRAMS", 400)
}

/// Calls `check` with the program and the data file of each seed.
fn for_each_program(new_generator: fn(u64) -> Generator, mut check: impl FnMut(&str, &Path)) {
    let folder = tempfile::tempdir().unwrap();
    let data = folder.path().join("data");
    for seed in seeds() {
        let mut generator = new_generator(seed);
        std::fs::write(&data, generator.data()).unwrap();
        check(&generator.program(), &data);
    }
}

fn describe(run: &RunEffects) -> String {
    format!("{}{}{:?}{:?}", run.output.stderr, run.output.stdout, run.output.status, run.files)
}

/// The first pair of corresponding lines that differ.
fn first_difference(left: &str, right: &str) -> Option<(String, String)> {
    let (left, right) = left.lines().zip(right.lines()).find(|(left, right)| left != right)?;
    Some((left.into(), right.into()))
}

#[test]
fn the_optimiser_changes_nothing() {
    for_each_program(Generator::new, |program, data| {
        let optimised = run(RAWK, &[program], data, &[]);
        assert!(matches!(optimised.status, Some(0 | 2)), "{program}\n{optimised:?}");
        assert_eq!(optimised, run(RAWK, &["--no-optimize", program], data, &[]), "{program}");
    });
}

#[test]
fn threads_change_nothing() {
    let (mut parallel, mut all) = (0, 0);
    for_each_program(Generator::new, |program, data| {
        let sequential = run(RAWK, &["-j1", program], data, &[]);
        for (jobs, chunk) in THREAD_SETTINGS {
            assert_eq!(
                run(RAWK, &[jobs, program], data, &[("RAWK_CHUNK_SIZE", chunk)]),
                sequential,
                "{jobs}\n{program}"
            );
        }
        parallel += usize::from(run(RAWK, &["--explain", program], data, &[]).stdout == "parallel\n");
        all += 1;
    });
    assert!(parallel > all / 3 && parallel < all, "{parallel} of {all} programs were parallel");
}

#[test]
fn side_effects_keep_their_order() {
    let rawk = binary_under_test();
    let mut differences = Vec::new();
    let (mut parallel, mut all) = (0, 0);
    for_each_program(Generator::with_effects, |program, data| {
        let plain = run(&rawk, &["-j1", "-s", program], data, &[]);
        assert!(matches!(plain.status, Some(0 | 2)), "{program}\n{plain:?}");
        let is_parallel = run(&rawk, &["--explain", program], data, &[]).stdout.starts_with("parallel");
        let mut settings = vec![("-j1", "1")];
        if is_parallel {
            settings.extend(THREAD_SETTINGS);
        }
        for (jobs, chunk) in settings {
            if run(&rawk, &[jobs, program], data, &[("RAWK_CHUNK_SIZE", chunk)]) != plain {
                differences.push(format!("program {all} with {jobs}:\n{program}"));
                break;
            }
        }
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
fn threads_change_nothing_for_special_rules_or_any_input_format() {
    let folder = tempfile::tempdir().unwrap();
    let (mut parallel, mut differences) = (0, Vec::new());
    for seed in seeds() {
        // A seed that is a multiple of 3 would break the roles of the variables, and seldom run in parallel.
        let mut generator = Generator::new(3 * seed + 1);
        let input = GeneratedInput::new(&generator.data(), &mut fastrand::Rng::with_seed(seed));
        let mut program = generator.program_with_special_rules();
        if input.has_names() {
            program = program.replace("$1", "@\"a\"").replace("$3", "@\"c\"");
        }
        let run = |options: &[&str], chunk| input.run(options, &[("RAWK_CHUNK_SIZE", chunk)], &program, folder.path());
        let sequential = run(&["-j1", "-s"], "1");
        assert!(matches!(sequential.output.status, Some(0 | 2 | 3)), "{program}\n{sequential:?}");
        for (jobs, chunk) in THREAD_SETTINGS {
            let threaded = run(&[jobs], chunk);
            if threaded != sequential {
                let lines = first_difference(&describe(&sequential), &describe(&threaded));
                println!("seed {seed} {jobs} {:?}: {lines:?}", input.options);
                differences.push(program.clone());
            }
        }
        parallel += usize::from(run(&["--explain"], "1").output.stdout.starts_with("parallel"));
    }
    println!("{parallel} of {} programs were parallel", seeds().count());
    assert!(
        differences.is_empty(),
        "{} differences\n{}",
        differences.len(),
        differences[..differences.len().min(3)].join("\n\n")
    );
    assert!(parallel > seeds().count() / 2);
}

#[test]
#[cfg(feature = "native")]
fn the_jit_changes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    for seed in seeds() {
        let mut generator = if seed % 3 == 0 { Generator::with_effects(seed) } else { Generator::new(seed) };
        let input = GeneratedInput::new(&generator.data(), &mut fastrand::Rng::with_seed(seed));
        let program = if seed % 3 == 1 { generator.program_with_special_rules() } else { generator.program() };
        let run = |options: &[&str], after| {
            input.run(options, &[("RAWK_CHUNK_SIZE", "40"), ("RAWK_NATIVE_AFTER", after)], &program, folder.path())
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
        let result =
            run(awk, &["-e", "BEGIN { PROCINFO[\"sorted_in\"] = \"@ind_str_asc\" }", "-e", program], data, &[]);
        (result.stdout.replace("-nan", "+nan").replace("-NAN", "+NAN"), result.status)
    };
    let mut differences = Vec::new();
    for_each_program(Generator::new, |program, data| {
        let (ours, theirs) = (normalized(RAWK, program, data), normalized("gawk", program, data));
        if ours != theirs {
            let lines = first_difference(&ours.0, &theirs.0);
            differences.push(format!("{program}\nfirst difference {lines:?}, statuses {:?} {:?}", ours.1, theirs.1));
        }
    });
    assert!(differences.is_empty(), "{} differences\n{}", differences.len(), differences.join("\n\n"));
}
