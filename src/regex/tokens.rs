//! Finds the matches of the usual FPATs without an automaton.
//!
//! Such a pattern is a run of anything but some separators, as `[^,]*`, with alternatives for quoted text, as
//! `"[^"]*"`, `"([^"]|"")*"` or `\[[^]]*\]`. A [`TokenSearch`] finds the end of each match with one vector comparison.

use super::hir::{Atom, Hir, Node};
use crate::simd::{ByteSet, InstructionSet, Kernel, Offsets, Scanner, first_selected};

/// The most alternatives for quoted text.
const MAX_QUOTINGS: usize = 8;

#[derive(Clone)]
pub struct TokenSearch {
    separators: ByteSet,
    /// Whether the run may be empty.
    allows_empty: bool,
    quotings: Vec<Quoting>,
    /// For each byte, whether it opens a quoting.
    is_opener: [bool; 256],
}

#[derive(Clone, Copy)]
struct Quoting {
    open: u8,
    close: u8,
    allows_empty: bool,
    /// Whether a doubled closing byte may stand inside.
    doubles: bool,
}

fn ascii_byte(node: &Node) -> Option<u8> {
    match node.sequence()[..] {
        [&Node::Atom(Atom::Char(char @ ..0x80))] => Some(char as u8),
        _ => None,
    }
}

/// The bytes that `node` excludes, if it is a class of all characters but some ASCII ones.
fn excluded_bytes(hir: &Hir, node: &Node) -> Option<ByteSet> {
    let [&Node::Atom(Atom::Class(class))] = node.sequence()[..] else { return None };
    hir.classes[class as usize].excluded_ascii()
}

/// What `node` repeats, if it is `x*` or `x+`, and whether it may match nothing.
fn repeated(node: &Node) -> Option<(&Node, bool)> {
    match node {
        Node::Repeat { node, min: min @ (0 | 1), max: None } => Some((node, *min == 0)),
        _ => None,
    }
}

impl Quoting {
    fn of(hir: &Hir, open: &Node, inner: &Node, close: &Node) -> Option<Quoting> {
        let (open, close) = (ascii_byte(open)?, ascii_byte(close)?);
        let (item, allows_empty) = repeated(inner)?;
        let is_other = |node: &Node| excluded_bytes(hir, node) == Some(ByteSet::of(&[close]));
        let is_doubled = |node: &Node| matches!(node.sequence()[..], [a, b] if ascii_byte(a) == Some(close) && ascii_byte(b) == Some(close));
        let doubles = match item.sequence()[..] {
            [Node::Alternate(branches)] => match &branches[..] {
                [a, b] if (is_other(a) && is_doubled(b)) || (is_doubled(a) && is_other(b)) => true,
                _ => return None,
            },
            _ if is_other(item) => false,
            _ => return None,
        };
        Some(Quoting { open, close, allows_empty, doubles })
    }

    /// The end of the longest match that opens at `start`. An error means that the text has no further closing byte.
    #[inline(always)]
    fn end<I: InstructionSet>(self, isa: I, (text, len): (&[u8], usize), start: usize) -> Result<Option<usize>, ()> {
        let (mut from, mut end) = (start + 1, None);
        loop {
            let close = first_selected(
                isa,
                (text, len),
                from,
                #[inline(always)]
                |vector| isa.eq_mask(vector, self.close),
            );
            if close == len {
                return if from == start + 1 { Err(()) } else { Ok(end) };
            }
            if self.allows_empty || close > start + 1 {
                end = Some(close + 1);
            }
            if !self.doubles || text[..len].get(close + 1) != Some(&self.close) {
                return Ok(end);
            }
            from = close + 2;
        }
    }
}

impl TokenSearch {
    /// `None` unless the pattern has this form.
    pub fn of(hir: &Hir) -> Option<TokenSearch> {
        let branches = match hir.root.sequence()[..] {
            _ if hir.ignore_case => return None,
            [Node::Alternate(branches)] if branches.len() <= MAX_QUOTINGS + 1 => &branches[..],
            _ => std::slice::from_ref(&hir.root),
        };
        let (mut run, mut quotings) = (None, Vec::new());
        for branch in branches {
            match branch.sequence()[..] {
                [only] if run.is_none() => {
                    let (class, allows_empty) = repeated(only)?;
                    run = Some((excluded_bytes(hir, class)?, allows_empty));
                }
                [open, inner, close] => quotings.push(Quoting::of(hir, open, inner, close)?),
                _ => return None,
            }
        }
        let (separators, allows_empty) = run?;
        let is_opener = std::array::from_fn(|byte| quotings.iter().any(|quoting| usize::from(quoting.open) == byte));
        Some(TokenSearch { separators, allows_empty, quotings, is_opener })
    }

    /// Appends the start and end of each match in `text[..len]` to `out`, as `Regex::find_all` does with empty matches
    /// kept, but may stop after `wanted` of them. Returns whether it found all.
    #[inline]
    pub fn find_all(&self, (text, len): (&[u8], usize), wanted: usize, scanner: Scanner, out: &mut Offsets) -> bool {
        scanner.run(FindAll { search: self, text, len, wanted, out })
    }
}

struct FindAll<'k> {
    search: &'k TokenSearch,
    text: &'k [u8],
    len: usize,
    wanted: usize,
    out: &'k mut Offsets,
}

impl Kernel for FindAll<'_> {
    type Output = bool;

    #[inline(always)]
    fn run<I: InstructionSet>(self, isa: I) -> bool {
        let FindAll { search, text, len, wanted, out } = self;
        let separators = search.separators;
        // The quotings whose closing byte does not occur again. Searching for it each time would take quadratic time.
        let mut is_exhausted = [false; MAX_QUOTINGS];
        let (mut start, mut last_end) = (0, None);
        while out.len() / 2 < wanted {
            let mut end = first_selected(
                isa,
                (text, len),
                start,
                #[inline(always)]
                |vector| isa.set_mask(vector, &separators),
            );
            if start < len && search.is_opener[usize::from(text[start])] {
                for (quoting, is_exhausted) in search.quotings.iter().zip(&mut is_exhausted) {
                    if quoting.open == text[start] && !*is_exhausted {
                        match quoting.end(isa, (text, len), start) {
                            Ok(quoted_end) => end = end.max(quoted_end.unwrap_or(0)),
                            Err(()) => *is_exhausted = true,
                        }
                    }
                }
            }
            if end > start || (search.allows_empty && last_end != Some(start)) {
                out.push_span(start..end);
            }
            if end == len {
                return true;
            }
            last_end = Some(end);
            // Where nothing matches, the byte is a separator, and so one character.
            start = end.max(start + 1);
            // No match starts at a separator that follows a match, unless it opens a quoting.
            let is_separator = |byte: u8| separators.contains(byte) && !search.is_opener[usize::from(byte)];
            if start == end && is_separator(text[start]) {
                start += 1;
            }
        }
        false
    }
}

#[cfg(test)]
mod tests {
    use crate::regex::{Dialect, Empties, Options, Regex};
    use crate::simd::{Offsets, Scanner};
    use crate::value::Charset;

    #[test]
    fn the_usual_patterns_match_as_the_automata_do() {
        let patterns = [
            r#"[^,]*"#,
            r#"([^,]+)|("[^"]+")"#,
            r#"([^,]*)|("[^"]*")"#,
            r#"([^,]*)|("([^"]|"")*")"#,
            r#""(""|[^"])+"|[^,"]+"#,
            r#""[^"]*"|\[[^]]*\]|[^ ]+"#,
            r#"[^, []*|\[[^]]+\]|\[[^,]*,"#,
        ];
        let pieces: [&[u8]; 9] = [b",", b"\"", b"\"", b" ", b"[", b"]", b"a", "é".as_bytes(), b"\xff"];
        let mut rng = fastrand::Rng::with_seed(1);
        for (pattern, charset) in patterns.into_iter().flat_map(|it| [(it, Charset::Utf8), (it, Charset::Bytes)]) {
            let options = Options { dialect: Dialect::Gawk, intervals: true, charset };
            let mut regex = Regex::new(pattern.as_bytes(), options, &mut Vec::new()).unwrap();
            for _ in 0..2000 {
                let text: Vec<u8> =
                    (0..rng.usize(..14)).flat_map(|_| pieces[rng.usize(..pieces.len())]).copied().collect();
                let (mut expected, mut found) = (Offsets::default(), Offsets::default());
                regex.find_all(&text, Empties::Keep, &mut expected).unwrap();
                let search = regex.token_search().expect(pattern);
                let with_tail = [&text[..], b"\"],"].concat();
                assert!(search.find_all((&with_tail, text.len()), usize::MAX, Scanner::detect(), &mut found));
                assert_eq!(found[..], expected[..], "{pattern} in {}", text.escape_ascii());
            }
        }
    }
}
