//! Table-driven tests of each construct in each dialect, of replacement text, and of capture groups.

use super::*;
use crate::value::lossy;

/// The dialects that a row applies to, by letter: gawk, posix, traditional, ere, bre, and `n` for gnu-awk.
const LETTERS: &str = "gptebn";
const ALL: &str = LETTERS;
const EXTENDED: &str = "gpten";
const AWK: &str = "gptn";
const GNU: &str = "gebn";
const CLASSES: &str = "gpebn";

/// Dialects, pattern, text, and the text with each match in angle brackets, or `error`.
#[rustfmt::skip]
const ROWS: &[(&str, &str, &str, &str)] = &[
    // Characters and anchors
    (ALL, "oo", "food", "f<oo>d"),
    (ALL, "a.c", "abc a\nc aéc ac", "<abc> <a\nc> <aéc> ac"),
    ("gtebn", ".", "\0", "<\0>"),
    ("p", ".", "\0", "\0"),
    (ALL, "^a", "aa\na", "<a>a\na"),
    (ALL, "a$", "a\naa", "a\na<a>"),
    (ALL, "^", "ab", "<>ab"),
    (ALL, "$", "ab", "ab<>"),
    (EXTENDED, "a^b|a$b", "a^b a$b", "a^b a$b"),
    ("b", "a^b$c", "a^b$c", "<a^b$c>"),
    ("b", r"\(^a$\)", "a", "<a>"),
    // Repetition
    (ALL, "ph*", "p phh", "<p> <phh>"),
    (EXTENDED, "wh+y", "wy why whhy", "wy <why> <whhy>"),
    (EXTENDED, "fe?d", "fd fed feed", "<fd> <fed> feed"),
    ("b", "a+?", "aa a+?", "aa <a+?>"),
    ("b", r"ab\+c\?", "abbc ab", "<abbc> <ab>"),
    ("gpen", "h{3}", "hh hhhh", "hh <hhh>h"),
    ("gpen", "h{2,}", "h hhhh", "h <hhhh>"),
    ("gpen", "h{2,3}", "h hhhh", "h <hhh>h"),
    ("gpen", "wh{,2}", "w whhh", "<w> <whh>h"),
    ("gpen", "ah{0}", "ah", "<a>h"),
    ("gpen", "a{3,2}", "", "error"),
    ("tb", "a{2}", "aa a{2}", "aa <a{2}>"),
    (EXTENDED, "a{1", "a a{1", "a <a{1>"),
    (EXTENDED, r"a\{2\}", "aa a{2}", "aa <a{2}>"),
    ("b", r"h\{3\}", "hh hhhh", "hh <hhh>h"),
    ("b", r"h\{2,\}", "h hhhh", "h <hhhh>"),
    ("b", r"h\{2,3\}", "h hhhh", "h <hhh>h"),
    ("b", r"h\{2", "", "error"),
    // Operators with nothing before them
    (ALL, "*a", "a *a", "a <*a>"),
    (ALL, "^*", "*a", "<*>a"),
    (EXTENDED, "+", "a+", "a<+>"),
    (EXTENDED, "(?a)", "a ?a", "a <?a>"),
    (EXTENDED, "b|*a", "a *a", "a <*a>"),
    ("b", r"\(*a\)", "a *a", "a <*a>"),
    // Alternation and groups
    (EXTENDED, "^ABC|DEF$", "ABC DEF ABC DEF", "<ABC> DEF ABC <DEF>"),
    (EXTENDED, "a|ab|abc", "abcd", "<abc>d"),
    (EXTENDED, "x(a|)", "x xa", "<x> <xa>"),
    (EXTENDED, "(ab)+", "ababa", "<abab>a"),
    (EXTENDED, r"\(c[ad]+r\)", "(cadr)", "<(cadr)>"),
    (EXTENDED, "a)", "a)", "<a)>"),
    (EXTENDED, "(a", "", "error"),
    ("b", "(a|b)", "a (a|b)", "a <(a|b)>"),
    ("b", r"\(ab\)*c", "ababc", "<ababc>"),
    ("b", r"a\|b", "ab", "<a><b>"),
    ("b", r"a\)", "", "error"),
    // Back-references
    ("b", r"\([A-Z]*\)123\1*", "ABC123ABCABCAB", "<ABC123ABCABC>AB"),
    ("n", r"(a)(b)\2\1", "abab abba", "abab <abba>"),
    ("n", r"((a)b)\2", "abb aba", "abb <aba>"),
    ("n", r"(a)\2", "", "error"),
    ("e", r"(a)\1", "", "error"),
    ("gpt", r"(a)\1", "aa a\x01", "aa <a\x01>"),
    // Escapes
    (ALL, r"\\\.\*\[\^\$", r"\.*[^$", r"<\.*[^$>"),
    (EXTENDED, r"a\+\?\|", "a+?|", "<a+?|>"),
    (ALL, r#"\/\""#, "/\"", "</\">"),
    (ALL, r"\a\f\n\r\t\v", "\x07\x0c\n\r\t\x0b", "<\x07\x0c\n\r\t\x0b>"),
    ("gpt", r"\b", "a\x08", "a<\x08>"),
    (AWK, r"\057\033", "/\x1b", "</\x1b>"),
    ("gpt", r"\303\251+", "éé", "<éé>"),
    ("gtn", r"\x414", "A4", "<A4>"),
    ("p", r"\x41", "A x41", "A <x41>"),
    ("gtn", r"\u20ac", "€", "<€>"),
    ("gp", r"a\52b", "aab a*b", "<aab> a*<b>"),
    ("t", r"a\52b", "aab a*b", "aab <a*b>"),
    ("t", r"a\x2ab", "aab a*b", "aab <a*b>"),
    (ALL, r"\q", "q", "<q>"),
    (ALL, "a\\", "", "error"),
    // Bracket expressions
    (ALL, "[MVX]", "MAX", "<M>A<X>"),
    (ALL, "[^awk]", "aé\n", "a<é><\n>"),
    (ALL, "[a-dx-z]", "bBy", "<b>B<y>"),
    (ALL, "[^ -%]", "!&", "!<&>"),
    (ALL, "[à-ü]", "aé", "a<é>"),
    (ALL, "[z-a]", "", "error"),
    (ALL, "[]a]", "]a", "<]><a>"),
    (ALL, "[^]a]", "]b", "]<b>"),
    (ALL, "[a-]", "-b", "<->b"),
    (ALL, "[-a]", "-b", "<->b"),
    (ALL, "[[-]", "[-", "<[><->"),
    (ALL, "[a^.*$]", "^b*", "<^>b<*>"),
    (ALL, "[a", "", "error"),
    (AWK, r"[d\]]", "d]", "<d><]>"),
    (AWK, r"[a\-c\^]", "b-^", "b<-><^>"),
    (AWK, r#"[\\\/\"]"#, "\\/\"", "<\\></><\">"),
    (AWK, r"[\a\f\n\r\t\v\057]", "t\t\n/", "t<\t><\n></>"),
    ("gpt", r"[\b]", "b\x08", "b<\x08>"),
    ("eb", r"[\t]", "\\t\t", "<\\><t>\t"),
    (CLASSES, "[[:alnum:]]", "aé1_", "<a><é><1>_"),
    (CLASSES, "[[:alpha:]]", "aЖ1", "<a><Ж>1"),
    (CLASSES, "[[:blank:]]", " \t\n\u{2003}", "< ><\t>\n<\u{2003}>"),
    (CLASSES, "[[:cntrl:]]", "\t\x7f ", "<\t><\x7f> "),
    (CLASSES, "[[:digit:]]", "1a٣", "<1>a٣"),
    (CLASSES, "[[:graph:]]", "a€ \t", "<a><€> \t"),
    (CLASSES, "[[:lower:]]", "aéÉ", "<a><é>É"),
    (CLASSES, "[[:print:]]", "é \t", "<é>< >\t"),
    (CLASSES, "[[:punct:]]", "_«a ", "<_><«>a "),
    (CLASSES, "[[:space:]]", " \t\x0b\r\n\x0c\u{a0}", "< ><\t><\x0b><\r><\n><\x0c>\u{a0}"),
    (CLASSES, "[[:upper:]]", "AÉé", "<A><É>é"),
    (CLASSES, "[[:xdigit:]]", "9fFg", "<9><f><F>g"),
    (CLASSES, "[^[:upper:][:digit:]]", "A1a", "A1<a>"),
    (CLASSES, "[[:nope:]]", "", "error"),
    ("t", "[[:alpha:]]", "b a]", "b <a]>"),
    (ALL, "[:alpha:]", "b:", "b<:>"),
    (CLASSES, "[[.ch.]]", "c chch", "c <ch><ch>"),
    (CLASSES, "[[.-.]a]", "-a", "<-><a>"),
    (CLASSES, "[[=a=]bc]", "aàâbA", "<a><à><â><b>A"),
    // GNU operators
    (GNU, r"\w", "é_-", "<é><_>-"),
    (GNU, r"\W", "é_-", "é_<->"),
    (GNU, r"\s\S", "a b  ", "a< b>  "),
    (GNU, r"\<away", "stowaway éaway away", "stowaway éaway <away>"),
    (GNU, r"stow\>", "stowé stow", "stowé <stow>"),
    ("g", r"\yballs?\y", "ball baller balls", "<ball> baller <balls>"),
    ("ebn", r"\bé\b", "é aé", "<é> aé"),
    (GNU, r"\Brat\B", "crate rat", "c<rat>e rat"),
    (GNU, r"\`a", "a\na", "<a>\na"),
    (GNU, r"a\'", "a\na", "a\n<a>"),
    ("pt", r"\w\W\y\B\<\>\`\'", "wWyB<>`'", "<wWyB<>`'>"),
];

/// `text` with each match replaced, as `gsub` would.
fn replace(regex: &mut Regex, text: &str, replacement: &str, rules: TemplateRules) -> String {
    let (mut matches, mut groups, mut template) = (crate::simd::Offsets::default(), Vec::new(), Template::default());
    let (text, mut out, mut copied) = (text.as_bytes(), Vec::new(), 0);
    regex.find_all(text, crate::regex::Empties::Keep, &mut matches).unwrap();
    template.parse(replacement.as_bytes(), rules);
    for &[start, end] in matches.as_chunks().0 {
        out.extend(&text[copied..start as usize]);
        regex.groups(text, start as usize..end as usize, &mut groups).unwrap();
        template.write(text, &groups, &mut out);
        copied = end as usize;
    }
    lossy(&[&out, &text[copied..]].concat()).into()
}

fn compile(dialect: Dialect, pattern: &str) -> Result<Regex, Error> {
    Regex::new(pattern.as_bytes(), options(dialect), &mut Vec::new())
}

#[test]
fn constructs_match_as_their_dialect_says() {
    for &(letters, pattern, text, expected) in ROWS {
        for (name, dialect) in letters.chars().map(|letter| Dialect::NAMES[LETTERS.find(letter).unwrap()]) {
            let got = compile(dialect, pattern)
                .map_or("error".into(), |mut regex| replace(&mut regex, text, "<&>", TemplateRules::Gawk));
            assert_eq!(got, expected, "/{pattern}/ in {name}");
        }
    }
}

#[test]
fn traditional_syntax_can_have_intervals() {
    let mut regex =
        Regex::new(b"a{2}", Options { intervals: true, ..options(Dialect::Traditional) }, &mut Vec::new()).unwrap();
    assert_eq!(regex.find(b"a{2}aa", 0), Ok(Some(4..6)));
}

#[test]
fn case_can_be_ignored() {
    let rows = [
        ("ab", "aB", "<aB>"),
        ("é", "É", "<É>"),
        ("[a-c]+", "aBd", "<aB>d"),
        ("[^a]", "Ab", "A<b>"),
        ("[[:upper:]]", "é1", "<é>1"),
        (r"(é)\1", "éÉ", "<éÉ>"),
    ];
    for (pattern, text, expected) in rows {
        assert_eq!(
            replace(compile(Dialect::GnuAwk, pattern).unwrap().cased(true), text, "<&>", TemplateRules::Gawk),
            expected
        );
    }
}

#[test]
fn replacement_text_follows_its_rules() {
    use TemplateRules::*;
    // What each text gives for `ab`, matched by `(a)b`, under the rules Gawk, Posix, Basic and Gensub.
    let rows = [
        ("[&]", ["[ab]"; 4]),
        (r"\&", ["&"; 4]),
        (r"\\&", [r"\ab"; 4]),
        (r"\\\&", [r"\&"; 4]),
        (r"\\", [r"\\", r"\", r"\", r"\"]),
        (r"\\\\", [r"\\"; 4]),
        (r"\q", [r"\q", r"\q", r"\q", "q"]),
        (r"\1\0\2", [r"\1\0\2", r"\1\0\2", "aab", "aab"]),
    ];
    for (replacement, expected) in rows {
        let got = [Gawk, Posix, Basic, Gensub]
            .map(|rules| replace(&mut compile(Dialect::Gawk, "(a)b").unwrap(), "ab", replacement, rules));
        assert_eq!(got, expected, "{replacement}");
    }
}

#[test]
fn groups_are_longest_from_left_to_right() {
    let rows = [
        ("(x|xy)(z|yzz)(z*)", "xyzz", "(0,4)(0,2)(2,3)(3,4)"),
        ("(.*),(.*)", "a,b,c", "(0,5)(0,3)(4,5)"),
        ("((x)|y)+", "xy", "(0,2)(1,2)(?,?)"),
        ("(x*)(x+)", "xxx", "(0,3)(0,2)(2,3)"),
        ("(é*)*", "z", "(0,0)(0,0)"),
    ];
    for (pattern, text, expected) in rows {
        assert_eq!(describe(&mut compile(Dialect::Gawk, pattern).unwrap(), text.as_bytes()), expected, "{pattern}");
    }
}
