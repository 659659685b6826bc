//! Seeded random expressions must have the same value under `-M` as in gawk, in several precisions and rounding modes.

use crate::support::{RAWK, run};
use fastrand::Rng;
use std::path::Path;

/// An integer without a leading zero.
fn digits(rng: &mut Rng, max_len: usize) -> String {
    (0..rng.usize(1..=max_len)).map(|place| rng.char(if place == 0 { '1' } else { '0' }..='9')).collect()
}

fn number(rng: &mut Rng) -> String {
    match rng.u8(..8) {
        0 | 1 => digits(rng, 2),
        2 => digits(rng, 40),
        3 => format!("{}.{}", digits(rng, 3), digits(rng, 25)),
        4 => format!("0.{}e{}", digits(rng, 6), rng.i32(-30..30)),
        5 => format!("\"{}.{}\"", digits(rng, 20), digits(rng, 3)),
        6 => format!("\"-{}\"", digits(rng, 25)),
        _ => rng.choice(["0.5", "2.0", "1", "0", "0.0", "1e3"]).unwrap().into(),
    }
}

/// A random expression. The awk functions `nonzero` and `positive` keep arguments within each operation's domain.
fn expression(rng: &mut Rng, depth: usize) -> String {
    if depth == 0 {
        return number(rng);
    }
    let (a, b) = (expression(rng, depth - 1), expression(rng, depth - 1));
    match rng.u8(..16) {
        0..=5 => format!("({a} {} {b})", rng.choice(["+", "-", "*"]).unwrap()),
        6..=8 => format!("({a} {} nonzero({b}))", rng.choice(["/", "/", "%"]).unwrap()),
        9 => format!("(nonzero({a}) ^ {})", rng.i8(-3..5)),
        10 => format!("(positive({a}) ^ {})", rng.choice(["0.5", "1.25", "-0.3", "2.0"]).unwrap()),
        11 => format!("{}(positive({a}))", rng.choice(["sqrt", "log"]).unwrap()),
        12 => format!("{}({a} % 50)", rng.choice(["sin", "cos", "exp", "int", "-"]).unwrap()),
        13 => format!("atan2({a}, {b})"),
        14 => format!(
            "{}(positive({a}), positive({b}) % 200)",
            rng.choice(["and", "or", "xor", "lshift", "rshift"]).unwrap()
        ),
        _ => format!("({a} {} {b} + 0)", rng.choice(["+ 0 <", "+ 0 ==", "+ 0 >="]).unwrap()),
    }
}

#[test]
#[ignore = "needs gawk"]
fn gawk_agrees_on_big_numbers() {
    let mut differences = Vec::new();
    for seed in 0..100 {
        let mut rng = Rng::with_seed(seed);
        let mode = format!("ROUNDMODE={}", ["N", "U", "D", "Z", "A"][seed as usize % 5]);
        let precision = format!("PREC={}", rng.choice(["53", "10", "64", "200", "24", "double", "quad"]).unwrap());
        let expressions: Vec<String> = (0..100).map(|index| expression(&mut rng, 1 + index % 3)).collect();
        let program = format!(
            "function nonzero(x) {{ return x + 0 == 0 ? 3 : x }}
            function positive(x) {{ return x + 0 < 0 ? -x : nonzero(x) }}
            function show(x) {{ printf \"%s %.70g %.3f %.10e %d\\n\", x, x, x, x, x }}
            BEGIN {{ show({}) }}",
            expressions.join(")\nshow(")
        );
        let [ours, theirs] = [RAWK, "gawk"].map(|awk| {
            let result = run(awk, &["-M", "-v", &mode, "-v", &precision, &program], Path::new("/dev/null"), &[]);
            result.stdout.replace("-nan", "+nan") + &format!("{:?}", result.status)
        });
        for (expression, (our_line, their_line)) in expressions.iter().zip(ours.lines().zip(theirs.lines())) {
            if our_line != their_line {
                differences.push(format!("{mode} {precision} {expression}\n  {our_line}\n  {their_line}"));
            }
        }
        assert!(theirs.lines().count() > 10, "{theirs}");
    }
    // The shortest expressions come first, since they are the easiest to debug.
    differences.sort_by_key(|difference| difference.find('\n'));
    assert!(
        differences.is_empty(),
        "{} differences\n{}",
        differences.len(),
        differences[..differences.len().min(12)].join("\n")
    );
}
