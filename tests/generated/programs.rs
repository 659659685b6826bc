//! Makes random programs that always end, and data for them.
//!
//! Each variable has a role: `t`, `u` and `p` are mostly record-local, `k` and `table` are read-only, and the rest are
//! reductions. A share of the programs break those roles, so that the parallel analysis has some to refuse.
//!
//! Programs grow from templates, in which a capital letter that stands alone is a placeholder:
//!
//! | letter | stands for |
//! |---|---|
//! | `E`, `S` | an expression, a statement |
//! | `V`, `W` | a variable to assign to, a reduction variable to assign to |
//! | `N`, `K` | a number, an array key; each is the same throughout one template |
//! | `R` | a regex |

use fastrand::Rng;

pub struct Generator {
    rng: Rng,
    /// True if any variable may be used anywhere.
    ignores_roles: bool,
    /// One in this many expressions, keys and numbers has a side effect. Never if it is 0.
    effect_period: u8,
}

/// Expressions with side effects. gawk promises no order of evaluation, so they are not compared with it.
const EFFECTS: &[&str] = &[
    "V = E",
    "V += E",
    "V++",
    "--V",
    "W = E",
    "W++",
    "$1 = E",
    "NF = 3",
    "sub(R, \"b\")",
    "gsub(R, \"7\", $1)",
    "sub(R, \"x\", V)",
    "split(E, p, \":\")",
    "match(E, R)",
    "bonus(E)",
    "remember(E)",
    "count_key(E)",
    "shift(E)",
    "fill(p, E)",
    "either(V, V = E)",
    "either(last, last = $1)",
    "t + (t = E)",
    "(u = E) u",
    "nest[last][last = $1] = 1",
];

/// The functions that [`EFFECTS`] call, and a rule that prints what they changed.
const EFFECT_FUNCTIONS: &str = r#"
function bonus(v) { if (v > 1) sum += 100; return v }
function remember(v) { sum = length(v); return sum }
function count_key(v) { return total[$1] += 2 }
function shift(v) { $1 = $2; return v }
function fill(array, v) { array[1] = v; return length(array) }
function either(a, b,  key) { if (isarray(a)) { for (key in a) return key } else return length(a) ":" length(b) }
END { for (key in nest) show("nest " key, nest[key]); print last, typeof(high), typeof(low), typeof(t), typeof(most[1]) }
"#;

/// More spellings of reductions, in which the variable is read and written separately.
const EXPANDED_REDUCTIONS: &[&str] = &[
    "sum = sum - E",
    "sum = E + sum",
    "total[K] = total[K] + E",
    "total[K] = E + total[K]",
    "most[K] = N > most[K] ? N : most[K]",
    "high = high >= N ? high : N",
    "if (E && N > high) high = N",
    "if (E || N > high) high = N",
    "delete nest; nest[E][E] = 1",
];

/// Rules that need more than a plain reduction: a worker bails out, logs their effects, or runs them for its partition.
const SPECIAL_RULES: &[&str] = &[
    "NR == 1 { for (i = 1; i <= NF; i++) table[$i] = i; next }",
    "NR == FNR { table[$1] = E; next }",
    "FNR <= 2 { k = E }",
    "FNR == 1 || N < first { first = N }",
    "$1 == \"ab\" { k = $2; next }",
    "{ OFS = \"-\"; $2 = E; print $1, $2 }",
    "{ CONVFMT = NR < 20 ? \"%.2g\" : \"%.3g\"; ORS = \"\\n\" }",
    "NR == 27 { nextfile }",
    "$1 == 7 && $2 > 1 { print \"stop\" > \"/dev/stderr\"; exit 3 }",
    "NR == 33 { getline; print }",
    "{ print E, FILENAME, FNR > (\"out\" length(K) % 3) }",
    "E { printf \"%s\", E >> \"out\" }",
    "{ print strftime(\"%F %T\", NR * 99999), mktime(\"2020 1 1 0 0 \" NR) }",
    "{ stored[K] = E }",
    "E { joined[K] = joined[K] \",\" E }",
    "{ all = all $1 \";\" }",
    "{ grid[K][NF]++ }",
    "{ cube[$1][NF][NR % 2] += E }",
    "{ if (!(K in own)) own[K] = N; else if (N < own[K]) own[K] = N; else if (N > other[K]) { other[K] = N; row[K] = $0 } }",
    "{ name = K; if (!(name in own)) print \"first\", E; own[name] = own[name] * 2 % 1000 + N; sum += N; count++ }",
    "E { print ++own[K], NR }",
    "{ t = E; keep(K, t) }",
    "{ deep[$2][NF] = deep[$2][NF] * 2 + 1 }",
    "{ own[$1] += own[$2] }",
    "{ print stock[K], stock[$2] + 1; if (most[stock[$1]] <= stock[NF]) most[stock[$1]] = stock[NF] }",
    "E { print stock[K], stock[E] }",
    "NR == FNR && NR < 9 { stock[$1] = $2; next } { sum += stock[$1] }",
    "NR == FNR { stock[K] = E; count++; next } K in stock { print stock[K], $2 in stock }",
    "ARGIND == 1 { stock[K] = stock[K] $2; next } { print stock[K] }",
    "{ if (FILENAME == ARGV[1]) stock[K] += N; else if (!(K in stock)) print stock[$2] }",
    "{ name = K; stored[name] = E; joined[name] = joined[name] N; if (E) { name = $2; own[name] += N }; other[name]++ }",
    "{ if (!(K in own) || N >= own[K]) own[K] = N; other[K] = min(other[K], N); if (E) row[K] }",
    "{ stored[K $1] = N; own[K $1]++; if (E) other[K $1] += E; S; row[K $1] = E; other[K $1]-- }",
    "{ t = K; own[t] += N; if (N > other[t]) other[t] = N; t = t $2; row[t]++; for (u = 0; u < 2; u++) stored[t]++; joined[t]++ }",
    "{ grid[K][NR * 1000] = E; stored[NR $0] = $0 }",
    "BEGIN { PROCINFO[\"sorted_in\"] = \"@val_num_desc\" } { stored[K] += N }",
    "{ stored[K NR % 11] = E } END { for (name in stored) { t = stored[name]; print name, t, E } }",
    "{ own[K, $2] += N; row[K, $2]++ } END { for (name in own) { split(name, p, SUBSEP); print p[1], p[2], own[name] / row[name] } }",
    "{ stored[NR] = N } END { for (name in stored) { sum += stored[name]; tally[stored[name]]++; if (E) continue; print E } }",
    "{ stored[$0] = N } END { for (name in stored) { print name; if (stored[name] > 7) break }; print name }",
    "{ stored[NR] = $0 } END { PROCINFO[\"sorted_in\"] = \"@val_str_asc\"; for (name in stored) print name, stored[name], stock[name] }",
    "{ grid[K][++own[K]] = N + 0 } END { for (name in grid) { u = asort(grid[name], p); print name, p[int((u + 1) / 2)] } }",
    "{ stored[NR] = N + 0 } END { u = asort(stored, p, \"@val_num_desc\"); asorti(stored, other, \"@val_num_asc\") }",
    "{ $2 = E }",
    "{ S }",
    "{ S }",
];

/// The functions that [`SPECIAL_RULES`] call, and a rule that prints what they changed.
const SPECIAL_RULE_FUNCTIONS: &str = r#"
BEGIN { stock[7] = 1; stock["a"] = "x" }
function keep(key, value) { if (value > own[key]) own[key] = value; row[key] = row[key] length(own[key]) }
function dump(name, array,  key) {
    for (key in array) if (isarray(array[key])) dump(name " " key, array[key]); else print name, key, array[key]
}
END {
    print all, name, k, FILENAME, FNR, ARGIND, $1, $2
    dump("stored", stored); dump("joined", joined); dump("grid", grid); dump("cube", cube)
    dump("own", own); dump("other", other); dump("row", row); dump("deep", deep); dump("stock", stock)
}
"#;

/// How many of the [`FIELDS`], from the first, are numbers.
const NUMERIC_FIELDS: usize = 13;

const FIELDS: &[&str] = &[
    "0",
    "1",
    "2",
    "7",
    "-3",
    "10",
    "007",
    "1e2",
    "2.5",
    "0.1",
    "-0.7",
    "1e16",
    "123456789",
    "a",
    "ab",
    "abc",
    "B",
    "é",
    "x:y",
    "3x",
    "+4",
    "a-rather-long-field-value",
    "another:long:field:value:12",
];

const REDUCTIONS: &[&str] = &[
    "count++",
    "sum += E",
    "sum -= E",
    "sum = sum + E",
    "tally[K]++",
    "total[K] += E",
    "total[K]--",
    "member[K]",
    "mark[K] = 1",
    "if (N > high) high = N",
    "low = low < N ? low : N",
    "if (!(K in least) || N < least[K]) least[K] = N",
    "if (most[K] <= N) most[K] = N",
    "if (best == \"\" || N < best) best = N",
    "if (NR == 1 || N < first) first = N",
];

const PRELUDE: &str = "function wrap(x) { return x \"0\" }\nfunction depth(n) { return n ? depth(n - 1) + 1 : 0 }\n\
             function tick(x,  y) { y = length(x); tally[y]++ }\nBEGIN { k = 2; table[1] = \"one\"; table[\"a\"] = 7 }\n";

/// Ends every program, and prints its variables.
const REPORT: &str = r#"
function show(name, array,  key) { for (key in array) printf "%s %s %s\n", name, key, array[key] }
END {
    CONVFMT = "%.17g"
    printf "%d %d %s|%s %s %s %s %s %s|%s %s %d %d\n", NR, NF, $0, count, sum, high, low, best, first, t, u, RSTART, RLENGTH
    show("p", p); show("table", table); show("tally", tally); show("total", total)
    show("member", member); show("mark", mark); show("least", least); show("most", most)
}"#;

impl Generator {
    pub fn new(seed: u64) -> Generator {
        Generator { rng: Rng::with_seed(seed), ignores_roles: seed.is_multiple_of(3), effect_period: 0 }
    }

    /// A generator that puts side effects inside operands, subscripts, arguments and conditions.
    pub fn with_effects(seed: u64) -> Generator {
        Generator { effect_period: [4, 12, 30, 60][seed as usize % 4], ..Generator::new(seed) }
    }

    /// Returns one of the [`EFFECTS`] once in `effect_period` calls, on average.
    fn occasional_effect(&mut self) -> Option<String> {
        let is_due = self.effect_period > 0 && self.rng.u8(..self.effect_period) == 0;
        if is_due { Some(self.pick(EFFECTS)) } else { None }
    }

    /// Returns one of `choices`, or occasionally an expression with a side effect.
    fn pick_operand(&mut self, choices: &[&str], depth: usize) -> String {
        match self.occasional_effect() {
            Some(effect) if depth > 0 => format!("({})", self.expand(&effect, 0)),
            _ => self.pick(choices),
        }
    }

    fn pick(&mut self, choices: &[&str]) -> String {
        choices[self.rng.usize(..choices.len())].into()
    }

    /// Forty lines of up to five fields.
    pub fn data(&mut self) -> String {
        let numbers_only = self.rng.bool();
        let fields = if numbers_only { &FIELDS[..NUMERIC_FIELDS] } else { FIELDS };
        let min_fields = if numbers_only { 3 } else { 0 };
        let mut text = String::new();
        for _ in 0..40 {
            for _ in 0..self.rng.usize(min_fields..6) {
                text += &self.pick(fields);
                text += " ";
            }
            text += "\n";
        }
        text
    }

    /// Replaces the placeholders in `template`. `depth` limits how deeply their replacements nest.
    fn expand(&mut self, template: &str, depth: usize) -> String {
        let number = self.pick_operand(&["$1", "$2", "$3 + 0", "length($0)", "NF"], depth);
        let key = self.pick_operand(&["$1", "$2", "NF", "NR % 3", "tolower($3)"], depth);
        let mut text = String::new();
        for word in template.split_inclusive(|char: char| !char.is_alphanumeric()) {
            let (name, rest) = word.split_at(word.trim_end_matches(|char: char| !char.is_alphanumeric()).len());
            text += &match name {
                "E" => format!("({})", self.expression(depth.saturating_sub(1))),
                "S" => self.statement(depth.saturating_sub(1)),
                "V" if self.ignores_roles => self.pick(&["t", "u", "k", "sum", "count", "p[1]", "tally[$1]", "$2"]),
                "V" => self.pick(&["t", "u", "$2"]),
                "W" => self.pick(&["sum", "high", "total[$1]", "most[$1]", "last"]),
                "R" => self.pick(&[
                    "/a/",
                    "/ab|7/",
                    "/[0-9]+/",
                    "/^1/",
                    "/:.*/",
                    "/long/",
                    "/[bé]*/",
                    "\"[a-c]+\"",
                    "(k \"|x\")",
                ]),
                "N" => number.clone(),
                "K" => key.clone(),
                _ => name.into(),
            };
            text += rest;
        }
        text
    }

    fn expression(&mut self, depth: usize) -> String {
        let leaves = [
            "V", "V", "k", "$1", "$2", "$3", "$NF", "$0", "NF", "NR", "1", "2", "0.5", "\"a\"", "\"10\"", "\"\"",
            "table[1]",
        ];
        let branches = [
            "E + E",
            "E - E",
            "E * E",
            "t * u + k",
            "t - u * k",
            "E / (1 + E ^ 2)",
            "E % 7",
            "-E",
            "!E",
            "substr(E E, 1, 99)",
            "E < E",
            "E == E",
            "E >= E",
            "t > u",
            "t != $1",
            "E && E",
            "E || E",
            "E ? E : E",
            "E ~ R",
            "length(E)",
            "length($0)",
            "substr(E, 2, 3)",
            "substr(t, k, 1)",
            "substr($0, k, 2)",
            "index(E, \"a\")",
            "toupper(E)",
            "int(E)",
            "sprintf(\"%5.2f %s\", E, E)",
            "E in table",
            "wrap(E)",
            "depth(3)",
            "match(E, R) RLENGTH",
            "t++",
            "--u",
            "u = E",
            // gawk 5.2.1 returns freed memory when the target is a number and nothing matches.
            "gensub(R, \"<&>\", \"g\", E \"\")",
        ];
        let template = match self.occasional_effect() {
            Some(effect) => effect,
            None if depth == 0 || self.rng.u8(..4) == 0 => self.pick(&leaves),
            None => self.pick(&branches),
        };
        self.expand(&template, depth)
    }

    fn statement(&mut self, depth: usize) -> String {
        let simple = [
            "print E",
            "print E, E",
            "print",
            "printf \"%s|%d\\n\", E, E",
            "V = E",
            "V += E",
            "V *= 2",
            "t = t $1 k",
            "t = substr(t, 1, 99) E",
            "t = u + k",
            "V++",
            "$3 = E",
            "NF = 2",
            "$0 = E \" z\"",
            "gsub(R, \"-\")",
            "sub(R, \"[&]\", t)",
            "sub(R, \"&&\", $2)",
            "u = split(E, p, \":\") p[1]",
            "tick(E)",
        ];
        let compound = [
            "if (E) { S }",
            "if (E) { S } else { S }",
            "if (t < k) { S }",
            "if (E) next",
            "{ S; S }",
            "for (i = 1; i <= NF && i < 4; i++) { t = $i }",
            "for (j = 0; j < 2; j++) { print j E }",
            "for (key in table) { if (E) continue; u = key \"\" }",
            "switch (E) { case 1: S; break; case /a/: S; default: S }",
        ];
        let template = match self.rng.u8(..10) {
            0 | 7 if self.effect_period > 0 => self.pick(EXPANDED_REDUCTIONS),
            0..3 => self.pick(REDUCTIONS),
            3..6 if depth > 0 => self.pick(&compound),
            6 if self.ignores_roles => {
                self.pick(&["print 1 / E", "print table[$1]", "delete tally[$2]", "OFS = \"-\""])
            }
            _ => self.pick(&simple),
        };
        self.expand(&template, if template.contains(" S") { depth } else { 3 })
    }

    /// A program with one to three of the [`SPECIAL_RULES`].
    pub fn program_with_special_rules(&mut self) -> String {
        let mut text = format!("{PRELUDE}{SPECIAL_RULE_FUNCTIONS}{{ t = $1; u = 3 }}\n");
        for _ in 0..self.rng.usize(1..4) {
            let rule = self.pick(SPECIAL_RULES);
            text += &self.expand(&rule, 2);
            text += "\n";
        }
        text + REPORT
    }

    pub fn program(&mut self) -> String {
        let mut text = String::from(PRELUDE);
        if self.effect_period > 0 {
            text += EFFECT_FUNCTIONS;
        }
        if self.rng.u8(..4) > 0 {
            text += "{ t = $1; u = 3 }\n";
        }
        // The prefilter can skip records only if every rule has a pattern that requires some literal text.
        let filtered = self.rng.u8(..5) == 0;
        for _ in 0..self.rng.usize(1..4) {
            let patterns: &[&str] =
                if filtered { &["/long/", "$1 == \"ab\"", "/ab|:y/ && E"] } else { &["", "", "NR > 1", "E", "/a/"] };
            let pattern = self.pick(patterns);
            text += &self.expand(&format!("{pattern} {{ S; S }}\n"), 3);
        }
        if filtered { text.replace("{ t = $1; u = 3 }\n", "") + REPORT } else { text + REPORT }
    }
}
