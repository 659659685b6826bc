//! Compares every engine and direct search with a naive matcher that tries every possibility.

use super::super::hir::{Hir, Node};
use super::super::parse::{CaseMode, parse};
use super::*;
use crate::simd::Offsets;
use fastrand::Rng;
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// A reference matcher that interprets the HIR directly, over sets of offsets.
struct Naive<'a> {
    hir: &'a Hir,
    text: &'a [u8],
}

/// Offsets, each with the lowest cost of reaching it. The cost is the number of characters that non-greedy repetitions
/// consumed.
type Costs = BTreeMap<usize, usize>;

/// Keeps the lowest cost for each offset.
fn cheapest(paths: impl IntoIterator<Item = (usize, usize)>) -> Costs {
    let mut costs = Costs::new();
    for (at, cost) in paths {
        costs.entry(at).and_modify(|known| *known = cost.min(*known)).or_insert(cost);
    }
    costs
}

impl Naive<'_> {
    /// Every offset where `node` can end, from any of `starts`. Each character adds `char_cost`.
    fn ends(&self, node: &Node, starts: Costs, char_cost: usize) -> Costs {
        let charset = self.hir.charset;
        match node {
            Node::Atom(atom) => {
                let step = |(at, cost): (usize, usize)| {
                    let (char, len) = (at < self.text.len()).then(|| charset.first(&self.text[at..]))?;
                    self.hir.matches(*atom, char).then_some((at + len, cost + char_cost))
                };
                starts.into_iter().filter_map(step).collect()
            }
            Node::Look(look) => starts.into_iter().filter(|&(at, _)| look.holds_at(self.text, at, charset)).collect(),
            Node::Alternate(nodes) => {
                cheapest(nodes.iter().flat_map(|node| self.ends(node, starts.clone(), char_cost)))
            }
            Node::Repeat { node, min, max } => self.repeat(node, *min, *max, starts, char_cost),
            Node::NonGreedy(node) => self.ends(node, starts, char_cost + 1),
            _ => self.sequence(node.children(), starts, char_cost),
        }
    }

    fn sequence(&self, nodes: &[Node], starts: Costs, char_cost: usize) -> Costs {
        nodes.iter().fold(starts, |starts, node| self.ends(node, starts, char_cost))
    }

    fn repeat(&self, node: &Node, min: u32, max: Option<u32>, starts: Costs, char_cost: usize) -> Costs {
        let mut all = (0..min).fold(starts, |starts, _| self.ends(node, starts, char_cost));
        let mut latest = all.clone();
        for _ in min..max.unwrap_or(u32::MAX) {
            latest = self.ends(node, latest, char_cost);
            latest.retain(|at, cost| all.get(at).is_none_or(|known| *cost < *known));
            if latest.is_empty() {
                break;
            }
            all.extend(&latest);
        }
        all
    }

    fn ends_from(&self, node: &Node, start: usize) -> Costs {
        self.ends(node, [(start, 0)].into(), 0)
    }

    fn find(&self, from: usize) -> Option<Span> {
        let best =
            |start| self.ends_from(&self.hir.root, start).into_iter().min_by_key(|&(end, cost)| (cost, Reverse(end)));
        let mut starts = (from..=self.text.len()).filter(|&at| self.hir.charset.is_boundary(self.text, at));
        starts.find_map(|start| best(start).map(|(end, _)| start..end))
    }

    /// The best end of `node` from `start`. For an end, `rest` gives the cost of matching the rest of the pattern from
    /// there, and whether to avoid that end when costs are equal.
    fn best_end(&self, node: &Node, start: usize, rest: impl Fn(usize) -> (Option<usize>, bool)) -> usize {
        let rank = |(end, own): (usize, usize)| Some((own + rest(end).0?, rest(end).1, own, Reverse(end)));
        self.ends_from(node, start).into_iter().filter_map(rank).min().unwrap().3.0
    }

    fn groups(&self, node: &Node, span: Span, out: &mut [Option<Span>]) {
        let cost = |node: &Node| self.ends_from(node, span.start).get(&span.end).copied();
        match node {
            Node::Group(number, inner) => {
                out[*number] = Some(span.clone());
                self.groups(inner, span, out);
            }
            Node::Alternate(nodes) => {
                let best = nodes.iter().filter(|node| cost(node).is_some()).min_by_key(|node| cost(node));
                self.groups(best.unwrap(), span.clone(), out)
            }
            Node::Concat(nodes) => {
                let mut start = span.start;
                for (index, node) in nodes.iter().enumerate() {
                    let rest = |end| self.sequence(&nodes[index + 1..], [(end, 0)].into(), 0).get(&span.end).copied();
                    let end = self.best_end(node, start, |end| (rest(end), false));
                    self.groups(node, start..end, out);
                    start = end;
                }
            }
            Node::NonGreedy(repeat) if span.is_empty() && matches!(**repeat, Node::Repeat { min: 0, .. }) => {}
            Node::NonGreedy(repeat) => self.groups(repeat, span, out),
            Node::Repeat { node, min, max } if *max != Some(0) && (!span.is_empty() || cost(node).is_some()) => {
                let (mut last, mut iterations) = (span.start..span.start, 0);
                while iterations < *min || last.end < span.end {
                    iterations += 1;
                    let (min, max) = (min.saturating_sub(iterations), max.map(|max| max - iterations));
                    let rest = |end| self.repeat(node, min, max, [(end, 0)].into(), 0).get(&span.end).copied();
                    last = last.end..self.best_end(node, last.end, |end| (rest(end), end == last.end));
                }
                self.groups(node, last, out);
            }
            _ => {}
        }
    }
}

/// Generates a random pattern that nests at most `depth` deep.
fn pattern(rng: &mut Rng, depth: usize) -> String {
    let atoms = [
        "a",
        "a",
        "b",
        "ab",
        "bab",
        "é",
        "A",
        " ",
        ".",
        "[ab]",
        "[^a]",
        "[[:alpha:]]",
        "\\W",
        "^",
        "$",
        "\\<",
        "\\>",
        "\\y",
        "\\B",
    ];
    match if depth == 0 { 0 } else { rng.u8(..8) } {
        0 | 1 => atoms[rng.usize(..atoms.len())].into(),
        2..=4 => pattern(rng, depth - 1) + &pattern(rng, depth - 1),
        5 => format!("({}|{})", pattern(rng, depth - 1), pattern(rng, depth - 1)),
        choice => {
            let inner = if choice == 6 { format!("({})", pattern(rng, depth - 1)) } else { pattern(rng, 0) };
            inner + rng.choice(["*", "+", "?", "{2}", "{0,2}", "{2,}", ""]).unwrap()
        }
    }
}

#[test]
fn searches_agree_with_a_naive_matcher() {
    let mut rng = Rng::with_seed(1);
    for round in 0..5000 {
        let source = pattern(&mut rng, round % 5);
        let options =
            Options { charset: if rng.bool() { Charset::Utf8 } else { Charset::Bytes }, ..options(Dialect::GnuAwk) };
        let source = source.replace("\\y", "\\b");
        let ignore_case = rng.u8(..4) == 0;
        let hir = parse(
            source.as_bytes(),
            options,
            if ignore_case { CaseMode::Insensitive } else { CaseMode::Sensitive },
            &mut Vec::new(),
        )
        .unwrap();
        let mut regex = Regex::new(source.as_bytes(), options, &mut Vec::new()).unwrap();
        regex.prepare(if rng.bool() { SearchKind::Test } else { SearchKind::Span }, &mut Default::default());
        let regex = regex.cased(ignore_case);
        // An empty group and a reference to it change no match, but bring in the backtracker.
        let mut backtracking = Regex::new(format!("()\\1({source})").as_bytes(), options, &mut Vec::new()).unwrap();
        for len in [0, 3, 8, 45] {
            let pieces: [&[u8]; 8] = [b"a", b"a", b"b", b"B", b" ", "é".as_bytes(), "É".as_bytes(), b"\xff"];
            let variety = rng.usize(2..=8);
            let text: Vec<u8> = (0..len).flat_map(|_| pieces[rng.usize(..variety)]).copied().collect();
            let (naive, case) =
                (Naive { hir: &hir, text: &text }, format!("/{source}/ on {}, {options:?}", text.escape_ascii()));
            let first = naive.find(0);
            assert_eq!(regex.is_match(&text), Ok(first.is_some()), "{case}");
            assert_eq!(regex.find(&text, 0), Ok(first.clone()), "{case}");
            assert!(
                first.is_none() || regex.required_literals().is_none_or(|literals| literals.find(&text).is_some()),
                "{case}"
            );
            if len < 10 {
                assert_eq!(backtracking.cased(ignore_case).find(&text, 0), Ok(first.clone()), "{case}");
            }
            if let Some(span) = first {
                let (mut got, mut expected) = (Vec::new(), vec![None; hir.group_count + 1]);
                regex.groups(&text, span.clone(), &mut got).unwrap();
                naive.groups(&hir.root, span, &mut expected);
                assert_eq!(got[1..], expected[1..], "{case}");
            }
            let (mut all, mut expected, mut from) = (Offsets::default(), Vec::new(), 0);
            regex.find_all(&text, crate::regex::Empties::Skip, &mut all).unwrap();
            while let Some(span) = naive.find(from) {
                expected.extend(if span.is_empty() { vec![] } else { vec![span.start as u32, span.end as u32] });
                from = span.end + usize::from(span.is_empty());
            }
            assert_eq!(all[..], expected, "{case}");
        }
    }
}

/// A regex is searched differently once it has been used often, so each is kept for hundreds of haystacks.
#[test]
fn wildcards_and_accelerated_states_agree_with_a_naive_matcher() {
    let sources = [
        ".*",
        "^.*",
        "a.*",
        "a.*$",
        ".*b",
        "^.*ab",
        "ab.*ba",
        "é.*é",
        "a.*a",
        "a.*b.*c",
        "a[^b]*b",
        "[^ab]*c",
        "(a|b).*c$",
        "a[^c]*",
        "^[^a]*a[^a]*$",
        "[^x]+",
        "[^x]",
        "c|a.+b",
    ];
    let pieces: [&[u8]; 8] = [b"a", b"b", b"c", b"\t", b"\n", "é".as_bytes(), b"\xff", b"xxxxxxxxxxxxxxxxx"];
    let mut rng = Rng::with_seed(3);
    for (source, charset) in sources.into_iter().flat_map(|source| [(source, Charset::Utf8), (source, Charset::Bytes)])
    {
        let options = Options { charset, ..options(Dialect::Gawk) };
        let hir = parse(source.as_bytes(), options, CaseMode::Sensitive, &mut Vec::new()).unwrap();
        let mut regex = Regex::new(source.as_bytes(), options, &mut Vec::new()).unwrap();
        for _ in 0..400 {
            let text: Vec<u8> = (0..rng.usize(..9)).flat_map(|_| rng.choice(pieces).unwrap()).copied().collect();
            let expected = Naive { hir: &hir, text: &text }.find(0);
            let case = format!("/{source}/ on {}, {charset:?}", text.escape_ascii());
            assert_eq!(regex.is_match(&text), Ok(expected.is_some()), "{case}");
            assert_eq!(regex.find(&text, 0), Ok(expected), "{case}");
        }
    }
}

#[test]
fn non_greedy_repetitions_agree_with_a_naive_matcher() {
    let mut rng = Rng::with_seed(2);
    for round in 0..4000 {
        let mut mark = |char: char| if "*+?}".contains(char) && rng.bool() { format!("{char}?") } else { char.into() };
        let source: String =
            pattern(&mut Rng::with_seed(round), 2 + round as usize % 4).chars().map(&mut mark).collect();
        let hir = parse(source.as_bytes(), options(Dialect::Gawk), CaseMode::Sensitive, &mut Vec::new()).unwrap();
        let mut regex = Regex::new(source.as_bytes(), options(Dialect::Gawk), &mut Vec::new()).unwrap();
        for len in [0, 4, 9, 30] {
            let text: String = (0..len).map(|_| rng.choice(['a', 'a', 'b', 'b', ' ', 'é']).unwrap()).collect();
            let (text, case) = (text.as_bytes(), format!("/{source}/ on {text:?}"));
            let naive = Naive { hir: &hir, text };
            let first = naive.find(0);
            assert_eq!(regex.is_match(text), Ok(first.is_some()), "{case}");
            assert_eq!(regex.find(text, 0), Ok(first.clone()), "{case}");
            for found in super::super::reverse_nfa::all_matches(&hir, text, 0) {
                assert_eq!(naive.find(found.start as usize), Some(found.start as usize..found.end as usize), "{case}");
            }
            let Some(span) = first else { continue };
            let (mut got, mut expected) = (Vec::new(), vec![None; hir.group_count + 1]);
            regex.groups(text, span.clone(), &mut got).unwrap();
            naive.groups(&hir.root, span, &mut expected);
            assert_eq!(got[1..], expected[1..], "{case}");
        }
    }
}
