//! Every engine and shortcut against a matcher that simply tries everything.

use super::super::parse::{Letters, parse};
use super::super::tree::{Node, Tree};
use super::*;
use crate::simd::Offsets;
use fastrand::Rng;
use std::collections::BTreeSet;

struct Naive<'a> {
    tree: &'a Tree,
    text: &'a [u8],
}

impl Naive<'_> {
    /// Everywhere that `node` can end, from any of `starts`.
    fn ends(&self, node: &Node, starts: BTreeSet<usize>) -> BTreeSet<usize> {
        let charset = self.tree.charset;
        match node {
            Node::Atom(atom) => {
                let chars = starts
                    .into_iter()
                    .filter(|&at| at < self.text.len())
                    .map(|at| (at, charset.first(&self.text[at..])));
                chars.filter(|(_, char)| self.tree.matches(*atom, char.0)).map(|(at, char)| at + char.1).collect()
            }
            Node::Look(look) => starts.into_iter().filter(|&at| look.holds_at(self.text, at, charset)).collect(),
            Node::Alternate(nodes) => nodes.iter().flat_map(|node| self.ends(node, starts.clone())).collect(),
            Node::Repeat { node, min, max } => self.repeat(node, *min, *max, starts),
            _ => self.sequence(node.children(), starts),
        }
    }

    fn sequence(&self, nodes: &[Node], starts: BTreeSet<usize>) -> BTreeSet<usize> {
        nodes.iter().fold(starts, |starts, node| self.ends(node, starts))
    }

    fn repeat(&self, node: &Node, min: u32, max: Option<u32>, starts: BTreeSet<usize>) -> BTreeSet<usize> {
        let mut all = (0..min).fold(starts, |starts, _| self.ends(node, starts));
        let mut latest = all.clone();
        for _ in min..max.unwrap_or(u32::MAX) {
            latest = &self.ends(node, latest) - &all;
            if latest.is_empty() {
                break;
            }
            all.extend(&latest);
        }
        all
    }

    fn find(&self, from: usize) -> Option<Span> {
        let mut starts = (from..=self.text.len()).filter(|&at| self.tree.charset.is_boundary(self.text, at));
        starts.find_map(|start| self.ends(&self.tree.root, [start].into()).last().map(|&end| start..end))
    }

    /// The longest that `node` can be from `start`, such that `rest` holds of its end.
    fn longest(&self, node: &Node, start: usize, rest: impl Fn(usize) -> bool) -> usize {
        self.ends(node, [start].into()).into_iter().rfind(|&end| rest(end)).unwrap()
    }

    fn groups(&self, node: &Node, span: Span, out: &mut [Option<Span>]) {
        let fits = |node: &Node| self.ends(node, [span.start].into()).contains(&span.end);
        match node {
            Node::Group(number, inner) => {
                out[*number] = Some(span.clone());
                self.groups(inner, span, out);
            }
            Node::Alternate(nodes) => self.groups(nodes.iter().find(|node| fits(node)).unwrap(), span.clone(), out),
            Node::Concat(nodes) => {
                let mut start = span.start;
                for (index, node) in nodes.iter().enumerate() {
                    let end = self.longest(node, start, |end| {
                        self.sequence(&nodes[index + 1..], [end].into()).contains(&span.end)
                    });
                    self.groups(node, start..end, out);
                    start = end;
                }
            }
            Node::Repeat { node, min, max } if *max != Some(0) && (!span.is_empty() || fits(node)) => {
                let (mut last, mut rounds) = (span.start..span.start, 0);
                while rounds < *min || last.end < span.end {
                    rounds += 1;
                    let rest =
                        |end| self.repeat(node, min.saturating_sub(rounds), max.map(|max| max - rounds), [end].into());
                    last = last.end..self.longest(node, last.end, |end| rest(end).contains(&span.end));
                }
                self.groups(node, last, out);
            }
            _ => {}
        }
    }
}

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
        let tree = parse(
            source.as_bytes(),
            options,
            if ignore_case { Letters::AnyCase } else { Letters::Exact },
            &mut Vec::new(),
        )
        .unwrap();
        let mut regex = Regex::new(source.as_bytes(), options, &mut Vec::new()).unwrap();
        regex.prepare(if rng.bool() { Use::Test } else { Use::Span });
        let regex = regex.cased(ignore_case);
        // An empty group and a reference to it change no match, but bring in the backtracker.
        let mut backtracking = Regex::new(format!("()\\1({source})").as_bytes(), options, &mut Vec::new()).unwrap();
        for len in [0, 3, 8, 45] {
            let pieces: [&[u8]; 8] = [b"a", b"a", b"b", b"B", b" ", "é".as_bytes(), "É".as_bytes(), b"\xff"];
            let variety = rng.usize(2..=8);
            let text: Vec<u8> = (0..len).flat_map(|_| pieces[rng.usize(..variety)]).copied().collect();
            let (naive, case) =
                (Naive { tree: &tree, text: &text }, format!("/{source}/ on {}, {options:?}", text.escape_ascii()));
            let first = naive.find(0);
            assert_eq!(regex.is_match(&text), Ok(first.is_some()), "{case}");
            assert_eq!(regex.find(&text, 0), Ok(first.clone()), "{case}");
            assert!(
                first.is_none() || regex.required().is_none_or(|literals| literals.find(&text).is_some()),
                "{case}"
            );
            if len < 10 {
                assert_eq!(backtracking.cased(ignore_case).find(&text, 0), Ok(first.clone()), "{case}");
            }
            if let Some(span) = first {
                let (mut got, mut expected) = (Vec::new(), vec![None; tree.groups + 1]);
                regex.groups(&text, span.clone(), &mut got).unwrap();
                naive.groups(&tree.root, span, &mut expected);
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
