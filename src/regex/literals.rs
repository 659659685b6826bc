//! Literal extraction: finds a set of strings of which every match of a pattern contains at least one.
//!
//! A substring search for those [`Literals`] is much faster than an automaton, and rules out text that has none of
//! them. The analysis is conservative: it may find no set, but a set that it finds is required.

use super::hir::{Atom, Hir, Node};
use crate::simd::{Needle, Scanner, find_once};
use crate::value::chars::INVALID;
use aho_corasick::packed;
use memchr::memmem;
use std::sync::OnceLock;

/// The most literals that are extracted from one pattern.
const MAX_STRINGS: usize = 48;
/// The largest character class that is expanded to one literal per member.
const MAX_CLASS_SIZE: usize = 4;
/// The most literals that are searched for at once.
const MAX_SEARCHED: usize = 64;
/// A literal of this length is rare enough that a longer one scores no higher.
const MAX_SCORED_LEN: usize = 6;

type Strings = Vec<Vec<u8>>;

/// A set of non-empty strings, with a searcher for them that is built on first use.
#[derive(Clone)]
pub struct Literals {
    strings: Strings,
    searcher: OnceLock<Searcher>,
}

/// The search algorithm for a set of literals.
#[derive(Clone)]
enum Searcher {
    /// The set is empty, so nothing is ever found.
    Empty,
    /// A single literal. The `Needle` serves searches that also count a byte.
    One(Box<memmem::Finder<'static>>, Needle),
    /// Several literals, found with SIMD.
    Many(Box<packed::Searcher>),
    /// The processor has no fast search for several literals, so every offset is a candidate.
    Unavailable,
}

impl Literals {
    /// Extracts the literals of which every match contains one. Returns `None` if none are worth searching for.
    pub(super) fn required_by(hir: &Hir) -> Option<Literals> {
        Literals::new(required_strings(hir, &hir.root, MAX_STRINGS)?)
    }

    /// The union of `sets`, or `None` if it is not worth searching for. The union of no sets is empty, and matches
    /// nothing.
    pub fn union<'a>(sets: impl IntoIterator<Item = &'a Literals>) -> Option<Literals> {
        Literals::new(sets.into_iter().flat_map(|set| set.strings.clone()).collect())
    }

    /// Creates a set, or returns `None` if the strings are too many or too short to be worth searching for.
    pub fn new(mut strings: Strings) -> Option<Literals> {
        strings.sort();
        strings.dedup();
        let min_len = if strings.len() > 1 { 2 } else { 1 };
        let useful = strings.len() <= MAX_SEARCHED && strings.iter().all(|string| string.len() >= min_len);
        useful.then(|| Literals { strings, searcher: OnceLock::new() })
    }

    pub fn is_empty(&self) -> bool {
        self.strings.is_empty()
    }

    #[inline]
    fn searcher(&self) -> &Searcher {
        self.searcher.get_or_init(|| match &self.strings[..] {
            [] => Searcher::Empty,
            [one] => Searcher::One(Box::new(memmem::Finder::new(one).into_owned()), Needle::from_prefix(one)),
            many => packed::Searcher::new(many).map_or(Searcher::Unavailable, |found| Searcher::Many(Box::new(found))),
        })
    }

    /// Returns an offset before which no literal starts, and the number of occurrences of `byte` before that offset. A
    /// reader uses this to skip records while it still counts their terminators.
    pub fn count_before(&self, text: &[u8], byte: u8, scanner: Scanner) -> (usize, usize) {
        if let Searcher::One(_, needle) = self.searcher() {
            return scanner.find_and_count(text, byte, needle);
        }
        let stop = self.find(text).unwrap_or(text.len());
        (stop, scanner.count(&text[..stop], byte))
    }

    /// Whether any literal occurs in `text`. Unlike [`Self::find`], it builds no searcher.
    #[inline(never)]
    pub(super) fn occur_in(&self, text: &[u8]) -> bool {
        self.strings.iter().any(|string| find_once(text, string).is_some())
    }

    /// Returns an offset at or before the first occurrence of any literal, or `None` if no literal occurs.
    #[inline]
    pub fn find(&self, text: &[u8]) -> Option<usize> {
        match self.searcher() {
            Searcher::Empty => None,
            Searcher::One(finder, _) => finder.find(text),
            Searcher::Many(searcher) => searcher.find(text).map(|found| found.start()),
            Searcher::Unavailable => Some(0),
        }
    }
}

/// Returns the literal that the leading single-character nodes spell, and the number of those nodes.
pub(super) fn literal_prefix(hir: &Hir, nodes: &[&Node]) -> (Vec<u8>, usize) {
    let mut text = Vec::new();
    let mut count = 0;
    for node in nodes {
        // An invalid byte ends the literal, because a byte search could find it inside a valid character.
        let Node::Atom(Atom::Char(char @ ..INVALID)) = node else { break };
        hir.charset.push(*char, &mut text);
        count += 1;
    }
    (text, count)
}

/// Replaces `strings` with its cross product with `suffixes`. Returns false, and changes nothing, if the product would
/// have more than `limit` strings.
fn cross_product(strings: &mut Strings, suffixes: &Strings, limit: usize) -> bool {
    if let [suffix] = &suffixes[..] {
        for string in strings {
            string.extend_from_slice(suffix);
        }
    } else if strings.len() * suffixes.len() <= limit {
        *strings =
            strings.iter().flat_map(|string| suffixes.iter().map(|suffix| [&string[..], suffix].concat())).collect();
    } else {
        return false;
    }
    true
}

/// The union of the literals that `extract` gives for each node. Returns `None` if a node has none, or if the union is
/// too large.
fn union(nodes: &[Node], extract: impl Fn(&Node) -> Option<Strings>) -> Option<Strings> {
    let mut all = Vec::new();
    for node in nodes {
        all.extend(extract(node)?);
        if all.len() > MAX_STRINGS {
            return None;
        }
    }
    Some(all)
}

/// Lists every string that `node` can match, ignoring assertions. Returns `None` if there are too many.
fn exact_strings(hir: &Hir, node: &Node) -> Option<Strings> {
    match node {
        Node::Look(_) => Some(vec![Vec::new()]),
        Node::Atom(Atom::Char(_)) => {
            let (text, count) = literal_prefix(hir, &[node]);
            (count == 1).then(|| vec![text])
        }
        Node::Atom(atom) => {
            let (bytes, has_multibyte) = hir.one_byte_members(*atom);
            (!has_multibyte && bytes.len() <= MAX_CLASS_SIZE).then(|| bytes.iter().map(|byte| vec![byte]).collect())
        }
        Node::Group(..) | Node::Concat(_) => {
            let mut strings = vec![Vec::new()];
            for child in node.children() {
                if !cross_product(&mut strings, &exact_strings(hir, child)?, MAX_STRINGS) {
                    return None;
                }
            }
            Some(strings)
        }
        Node::Alternate(nodes) => union(nodes, |node| exact_strings(hir, node)),
        Node::Repeat { node, min: 0, max: Some(1) } => Some([exact_strings(hir, node)?, vec![Vec::new()]].concat()),
        Node::NonGreedy(node) => exact_strings(hir, node),
        Node::Repeat { .. } | Node::Backreference(_) => None,
    }
}

/// Rates a set as a filter. Longer literals are rarer, and fewer are faster to find. Zero means useless.
fn score(strings: &Strings) -> usize {
    let min_len = strings.iter().map(Vec::len).min().unwrap_or(0).min(MAX_SCORED_LEN);
    // Each doubling of the set costs a quarter of a byte of length, and so does needing a multi-literal searcher.
    let size_penalty = strings.len().next_power_of_two().ilog2() as usize + usize::from(strings.len() > 1);
    (4 * min_len).saturating_sub(size_penalty)
}

/// The best-scoring set of literals of which every match of `node` contains one. Cross products stop at `limit`
/// strings.
fn required_strings(hir: &Hir, node: &Node, limit: usize) -> Option<Strings> {
    match node {
        // The branches share the limit, or the case variants of the first would use it up.
        Node::Alternate(nodes) => union(nodes, |node| required_strings(hir, node, limit / nodes.len())),
        Node::Repeat { node, min: 1.., .. } | Node::NonGreedy(node) => required_strings(hir, node, limit),
        Node::Group(..) | Node::Concat(_) => required_in_sequence(hir, &node.sequence(), limit),
        Node::Atom(_) | Node::Look(_) | Node::Repeat { .. } | Node::Backreference(_) => exact_strings(hir, node),
    }
}

fn required_in_sequence(hir: &Hir, mut parts: &[&Node], limit: usize) -> Option<Strings> {
    let mut best: Option<Strings> = None;
    let mut consider = |strings: &Strings| {
        if score(strings) > best.as_ref().map_or(0, score) {
            best = Some(strings.clone());
        }
    };
    // The strings that the latest run of consecutive exact parts can match, or nothing after a part that is not exact.
    let mut run = Strings::new();
    while let [part, ..] = parts {
        let (literal, literal_parts) = literal_prefix(hir, parts);
        parts = &parts[literal_parts.max(1)..];
        let exact = if literal_parts > 0 { Some(vec![literal]) } else { exact_strings(hir, part) };
        let Some(strings) = exact else {
            run.clear();
            if let Some(strings) = required_strings(hir, part, limit) {
                consider(&strings);
            }
            continue;
        };
        if run.is_empty() || !cross_product(&mut run, &strings, limit) {
            run = strings;
        }
        consider(&run);
    }
    best
}
