//! Seeded random programs must give the same result however they are run.

mod programs;
#[path = "../support/mod.rs"]
mod support;

use programs::Generator;
use std::path::Path;
use support::{RAWK, run};

/// Calls `check` with each program and its data. `RAWK_TEST_PROGRAMS` asks for more of them.
fn for_each_program(mut check: impl FnMut(&str, &Path)) {
    let folder = tempfile::tempdir().unwrap();
    let data = folder.path().join("data");
    for seed in 0..std::env::var("RAWK_TEST_PROGRAMS").map_or(400, |count| count.parse().unwrap()) {
        let mut generator = Generator::new(seed);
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
