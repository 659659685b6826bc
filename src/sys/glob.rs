//! Shell patterns, by the rules of `fnmatch`, for Windows, whose C library lacks it.
//!
//! A pattern is read one [`Element`] at a time, and each advances the set of positions in the text that the pattern so
//! far can reach. So the time is at most the product of the two lengths.

// The flags have glibc's values.
pub const PATHNAME: i32 = 1;
pub const NOESCAPE: i32 = 2;
pub const PERIOD: i32 = 4;
pub const LEADING_DIR: i32 = 8;
pub const CASEFOLD: i32 = 16;

enum Element {
    Literal(char),
    /// `?`
    Any,
    /// `*`
    Run,
    Set {
        is_negated: bool,
        members: Vec<Member>,
    },
    /// A last backslash or an unknown class, which matches nothing.
    Invalid,
}

enum Member {
    Range(char, char),
    Class(fn(char) -> bool),
}

fn class(name: &str) -> Option<fn(char) -> bool> {
    Some(match name {
        "alnum" => char::is_alphanumeric,
        "alpha" => char::is_alphabetic,
        "blank" => |char| matches!(char, ' ' | '\t'),
        "cntrl" => char::is_control,
        "digit" => |char| char.is_ascii_digit(),
        "graph" => |char| !char.is_control() && !char.is_whitespace(),
        "lower" => char::is_lowercase,
        "print" => |char| !char.is_control(),
        "punct" => |char| !char.is_control() && !char.is_whitespace() && !char.is_alphanumeric(),
        "space" => char::is_whitespace,
        "upper" => char::is_uppercase,
        "xdigit" => |char| char.is_ascii_hexdigit(),
        _ => return None,
    })
}

/// Removes a character from the start of `pattern`, with the backslash that escapes it.
fn take_char(pattern: &mut &[char], escapes: bool) -> Option<char> {
    match *pattern.split_off_first()? {
        '\\' if escapes => pattern.split_off_first().copied(),
        char => Some(char),
    }
}

/// Parses what follows a `[`. Returns the set and the rest of the pattern, or `None` if the bracket is not closed.
fn parse_set(mut pattern: &[char], escapes: bool) -> Option<(Element, &[char])> {
    let is_negated = matches!(pattern, ['!' | '^', ..]);
    pattern = &pattern[usize::from(is_negated)..];
    let mut members = Vec::new();
    loop {
        if let [']', rest @ ..] = pattern
            && !members.is_empty()
        {
            return Some((Element::Set { is_negated, members }, rest));
        }
        if let ['[', ':', rest @ ..] = pattern
            && let Some(len) = rest.windows(2).position(|pair| pair == [':', ']'])
        {
            let Some(test) = class(&String::from_iter(&rest[..len])) else { return Some((Element::Invalid, &[])) };
            members.push(Member::Class(test));
            pattern = &rest[len + 2..];
            continue;
        }
        let first = take_char(&mut pattern, escapes)?;
        let mut last = first;
        if matches!(pattern, ['-', next, ..] if *next != ']') {
            pattern = &pattern[1..];
            last = take_char(&mut pattern, escapes)?;
        }
        members.push(Member::Range(first, last));
    }
}

/// Removes an element from the start of `pattern`. `None` at its end.
fn take_element(pattern: &mut &[char], escapes: bool) -> Option<Element> {
    let (&first, after_first) = pattern.split_first()?;
    let (element, rest) = match first {
        '?' => (Element::Any, after_first),
        '*' => (Element::Run, after_first),
        '[' => parse_set(after_first, escapes).unwrap_or((Element::Literal('['), after_first)),
        _ => return Some(take_char(pattern, escapes).map_or(Element::Invalid, Element::Literal)),
    };
    *pattern = rest;
    Some(element)
}

pub fn matches(mut pattern: &[char], text: &[char], flags: i32) -> bool {
    let has = |flag: i32| flags & flag != 0;
    let fold = |char: char| if has(CASEFOLD) { char.to_lowercase().next().unwrap_or(char) } else { char };
    let is_separator = |at: usize| has(PATHNAME) && text[at] == '/';
    let is_hidden = |at: usize| has(PERIOD) && text.get(at) == Some(&'.') && (at == 0 || is_separator(at - 1));
    let is_wild = |at: usize| !is_separator(at) && !is_hidden(at);
    let is_member = |member: &Member, char: char| match *member {
        Member::Range(first, last) => (fold(first)..=fold(last)).contains(&fold(char)),
        Member::Class(test) => test(char),
    };

    let mut reached = vec![false; text.len() + 1];
    reached[0] = true;
    while let Some(element) = take_element(&mut pattern, !has(NOESCAPE)) {
        let mut next = vec![false; text.len() + 1];
        for at in 0..=text.len() {
            if let Element::Run = element {
                next[at] |= reached[at] && !is_hidden(at);
            }
            let Some(&char) = text.get(at) else { break };
            next[at + 1] = match &element {
                Element::Run => next[at] && is_wild(at),
                Element::Literal(literal) => reached[at] && fold(*literal) == fold(char),
                Element::Any => reached[at] && is_wild(at),
                Element::Set { is_negated, members } => {
                    reached[at] && is_wild(at) && members.iter().any(|member| is_member(member, char)) != *is_negated
                }
                Element::Invalid => false,
            };
        }
        reached = next;
    }
    let ends_at_folder = || text.iter().zip(&reached).any(|(&char, &is_reached)| is_reached && char == '/');
    reached[text.len()] || (has(LEADING_DIR) && ends_at_folder())
}

#[cfg(all(test, target_os = "linux", target_env = "gnu"))]
mod tests {
    use super::*;

    #[test]
    fn patterns_match_as_in_glibc() {
        let elements = ["a", "B", ".", "/", "*", "?", "[ab]", "[!a]", "[a-c]", "[]a]", "[[:upper:].]", "\\*", "\\a"];
        let mut rng = fastrand::Rng::with_seed(1);
        let mut matched = 0;
        for _ in 0..50_000 {
            let pattern: String = (0..rng.usize(..5)).map(|_| elements[rng.usize(..elements.len())]).collect();
            let text: String = (0..rng.usize(..5)).map(|_| char::from(b"aabB./*]\\"[rng.usize(..9)])).collect();
            let flags = rng.i32(..) & (PATHNAME | NOESCAPE | PERIOD | LEADING_DIR | CASEFOLD);
            // After `*?`, glibc takes a later period for a leading one.
            if flags & PERIOD != 0 && pattern.contains("*?") {
                continue;
            }
            let expected = crate::sys::wildcard::fnmatch(pattern.as_bytes(), text.as_bytes(), flags, false) == 0;
            let [pattern_chars, text_chars] = [&pattern, &text].map(|text| Vec::from_iter(text.chars()));
            assert_eq!(matches(&pattern_chars, &text_chars, flags), expected, "{pattern:?} {text:?} {flags}");
            matched += usize::from(expected);
        }
        assert!(matched > 2000, "only {matched} texts matched");
    }
}
