//! Compiled code must give the interpreter's results bit for bit, on the values and programs where they could differ.
//!
//! A comparison would pass vacuously if the JIT compiled nothing. So each program calls `$PROBE` after the code under
//! test, which saves the process's memory map, and the test requires new machine code in that map.

#![cfg(feature = "native")]

mod support;

use std::fs;
use std::path::Path;
use support::{Outcome, RAWK, run};

/// An awk statement that appends the memory map of the rawk process to the file `$MAPS`, followed by an empty line.
const PROBE: &str = r#"system("{ cat /proc/$PPID/maps; echo; } >>\"$MAPS\" 2>/dev/null")"#;

/// True where the JIT must work, and its code can be seen in `/proc`.
fn is_jit_observable() -> bool {
    // That binary may be emulated, and an emulator does not map its guest's code as executable.
    if std::env::var_os("RAWK_TEST_BINARY").is_some() {
        return false;
    }
    #[cfg(all(target_arch = "x86_64", target_os = "linux"))]
    return is_x86_feature_detected!("sse4.1");
    #[cfg(not(all(target_arch = "x86_64", target_os = "linux")))]
    return cfg!(all(target_arch = "aarch64", target_os = "linux"));
}

/// The total size of the executable mappings that have no name. Only the JIT makes those.
fn machine_code_size(map: &str) -> usize {
    let mut size = 0;
    for line in map.lines() {
        let fields: Vec<&str> = line.split_whitespace().collect();
        if let [range, "r-xp", _offset, _device, _inode] = fields[..] {
            let (start, end) = range.split_once('-').unwrap();
            size += usize::from_str_radix(end, 16).unwrap() - usize::from_str_radix(start, 16).unwrap();
        }
    }
    size
}

/// Runs a program, and returns its outcome and the size of its machine code at each probe.
fn run_with_probes(options: &[&str], native_after: &str, program: &str) -> (Outcome, Vec<usize>) {
    let maps = tempfile::NamedTempFile::new().unwrap();
    let environment = [("MAPS", maps.path().to_str().unwrap()), ("RAWK_NATIVE_AFTER", native_after)];
    let rawk = std::env::var("RAWK_TEST_BINARY").unwrap_or(RAWK.into());
    let outcome = run(&rawk, &[options, &[program]].concat(), Path::new("/dev/null"), &environment);
    let sizes = fs::read_to_string(maps.path()).unwrap().split_terminator("\n\n").map(machine_code_size).collect();
    (outcome, sizes)
}

fn interpret(optimiser: &str, program: &str) -> Outcome {
    let (outcome, sizes) = run_with_probes(&["--no-native", optimiser], "0", program);
    if is_jit_observable() {
        assert!(sizes.iter().all(|&size| size == 0), "--no-native made machine code: {sizes:?}");
    }
    outcome
}

/// Runs a program with the JIT taking over after `after` arrivals. Each probe must see more code than the one before.
fn compile_after(after: &str, optimiser: &str, program: &str) -> Outcome {
    let (outcome, sizes) = run_with_probes(&[optimiser], after, program);
    if is_jit_observable() {
        let has_grown = sizes.first().is_some_and(|&first| first > 0) && sizes.is_sorted_by(|a, b| a < b);
        assert!(
            has_grown,
            "the JIT did not run with {optimiser} after {after}: {sizes:?}\n{}\n{program}",
            outcome.stderr
        );
    }
    outcome
}

/// Asserts that the tiers agree on a program, with and without the optimiser, and returns the outcome.
fn in_both_tiers(program: &str) -> Outcome {
    let program = &program.replace("$PROBE", PROBE);
    let (optimised, plain) = (interpret("-O", program), interpret("-s", program));
    // The caret of an error may point at another part of a fused instruction.
    assert_eq!((&plain.stdout, plain.stderr.lines().next()), (&optimised.stdout, optimised.stderr.lines().next()));
    for (optimiser, after, interpreted) in [("-O", "0", &optimised), ("-O", "3", &optimised), ("-s", "0", &plain)] {
        let compiled = compile_after(after, optimiser, program);
        let lines = compiled.stdout.lines().zip(interpreted.stdout.lines()).find(|(a, b)| a != b);
        assert!(compiled == *interpreted, "{optimiser} after {after}: {lines:?}\n{}\n{program}", compiled.stderr);
    }
    optimised
}

/// Fills `v[1]` to `v[n]`: numbers, input, strings, a key, and an unassigned value.
const VALUES: &str = r#"
    function show(x) { return typeof(x) ":" (typeof(x) == "number" ? sprintf("%a", x) : x) }
    BEGIN {
        n = split("0 -0 1 -1 2 3 7 0.5 -2.5 1e15 4503599627370497 1e308 5e-324 +inf -inf +nan -nan", text)
        for (i = 1; i <= n; i++) v[i] = +text[i]
        m = split("10,1.50,010, 2 ,1e2,abc,,a long string that has its own buffer", input, ",")
        for (i = 1; i <= m; i++) v[++n] = input[i]
        v[++n] = "10"; v[++n] = "abc"; v[++n] = "é and more than fifteen bytes"; v[++n] = mkbool(1); v[++n] = @/1/
        one[2]; for (key in one) v[++n] = key
        v[++n] = unset
        $PROBE
    }"#;

#[test]
fn operators_agree_on_awkward_values() {
    let operators = ["+", "-", "*", "/", "%", "^", "<", "<=", "==", "!=", ">=", ">", "&&", "||"];
    for operator in operators {
        let mut forms = ["x @ y", "v[i] @ v[j]", "+x @ +y", "f(x, y)", "(x @ y ? 1 : 2)", "!(+x @ y)"].to_vec();
        forms.extend(["x @ 2", "x @ 3", "x @ 0.25", "7 @ y", "x @ \"10\"", "x + y * v[i] @ y"]);
        if "+-*/%^".contains(operator) {
            forms.extend(["(t = x) (t @= y)", "(t = +x) (t @= +y)", "(w[1] = x) (w[1] @= y)"]);
        }
        let shown: Vec<String> = forms.iter().map(|form| format!("show({})", form.replace('@', operator))).collect();
        let guard = if "/%".contains(operator) { "if (+y != 0)" } else { "" };
        let outcome = in_both_tiers(&format!(
            "{VALUES} function f(a, b) {{ return a {operator} b }}
            END {{ for (i = 1; i <= n; i++) for (j = 1; j <= n; j++) {{ x = v[i]; y = v[j]; {guard} print {} }}
                $PROBE }}",
            shown.join(", ")
        ));
        assert!(outcome.status == Some(0) && outcome.stdout.lines().count() > 500, "{operator}: {}", outcome.stderr);
    }
}

#[test]
fn functions_and_subscripts_agree_on_awkward_values() {
    let forms = "-x; !x; int(x); sqrt(x); length(x); x++; --x; substr(x, 1, 1); substr(long, x, 1); substr($0, x, 1); \
        substr(x, 17, 1); (x in dense); dense[x]; dense[x]++; (dense[x] = x); length(dense); tolower(x); index(x, 1); \
        x ~ 1; x x";
    for form in forms.split("; ") {
        let outcome = in_both_tiers(&format!(
            "{VALUES} END {{ $0 = long = \"abcdefghijklmnopqrstuvwxyz\"; split(\"a b c\", dense)
            for (i = 1; i <= n; i++) {{ x = v[i]; print show({form}), show(x); x = +x; print show({form}) }}
            $PROBE }}"
        ));
        assert!(outcome.status == Some(0) && outcome.stdout.lines().count() > 50, "{form}: {}", outcome.stderr);
    }
}

#[test]
fn errors_keep_their_line_and_their_order() {
    let rows = [
        ("x = 1 / zero", ":2: error: division by zero"),
        ("x = i % zero", ":2: error: division by zero"),
        ("x = list + 1 / zero", "`list`"),
        ("x = 1 / zero + list", "division by zero"),
        ("x = fresh + fresh[1]", "`fresh`"),
        ("fresh[fresh] = 1", "`fresh`"),
        ("list++", "`list`"),
        ("list = 1", "`list`"),
        ("i[1] = 1", "`i`"),
        ("x = half(list)", ":4: error: "),
        ("x = \"a long string, to be dropped \" i half(half(list))", "`number`"),
        ("for (list in list) x = 1", "`list`"),
        ("x = $-1", "no field -1"),
    ];
    for (statement, message) in rows {
        let program = format!(
            "BEGIN {{ list[1]; for (i = 0; i < 20; i++) {{ print i; if (i == 10) {{ $PROBE\n{statement}\n}} }} }}\n\
            function half(number) {{ return number / 2 }}"
        );
        let outcome = in_both_tiers(&program);
        assert!(outcome.status == Some(2) && outcome.stderr.contains(message), "{statement}: {}", outcome.stderr);
    }
}

#[test]
fn calls_reach_the_same_depth() {
    let program = |depth: usize| {
        format!(
            "function f(n,  a, b, c, d, e, g, h) {{ return n ? f(n - 1) + 1 : 0 }}
            BEGIN {{ f(5); $PROBE; print f({depth}) }}"
        )
    };
    // A frame of f has its eight locals and its link.
    let deepest = ((1 << 25) - 13) / 9;
    assert_eq!(in_both_tiers(&program(deepest)).stdout, format!("{deepest}\n"));
    assert!(in_both_tiers(&program(deepest + 1)).stderr.contains("nest too deeply"));
}
