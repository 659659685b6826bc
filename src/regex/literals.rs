//! Finds strings that every match of a pattern must contain, so that text without them can be skipped.
//!
//! The analysis is conservative: it may find nothing, but what it finds is required.

use super::tree::{Atom, Node, Tree};
use crate::simd::{Needle, Scanner};
use crate::value::chars::INVALID;
use aho_corasick::packed;
use memchr::memmem;
use std::sync::OnceLock;

/// The most strings that are searched for at once.
const MAX_STRINGS: usize = 32;
/// The largest class that is written out as strings.
const MAX_CLASS: usize = 4;

type Strings = Vec<Vec<u8>>;

/// A set of non-empty strings, and a search for any of them.
#[derive(Clone)]
pub struct Literals {
    strings: Strings,
    searcher: OnceLock<Searcher>,
}

#[derive(Clone)]
enum Searcher {
    Nothing,
    One(Box<memmem::Finder<'static>>, Needle),
    Many(Box<packed::Searcher>),
    /// The processor has no fast search for several strings, so every place is a candidate.
    Unavailable,
}

impl Literals {
    /// Strings of which every match contains one, if any are worth searching for.
    pub(super) fn required_by(tree: &Tree) -> Option<Literals> {
        Literals::new(required(tree, &tree.root)?)
    }

    /// The strings of all the sets together. With no sets, a search finds nothing.
    pub fn union<'a>(sets: impl IntoIterator<Item = &'a Literals>) -> Option<Literals> {
        Literals::new(sets.into_iter().flat_map(|set| set.strings.clone()).collect())
    }

    /// `None` if the strings are too many or too short to be worth searching for.
    pub fn new(mut strings: Strings) -> Option<Literals> {
        strings.sort();
        strings.dedup();
        let shortest = if strings.len() > 1 { 2 } else { 1 };
        let useful = strings.len() <= 2 * MAX_STRINGS && strings.iter().all(|string| string.len() >= shortest);
        useful.then(|| Literals { strings, searcher: OnceLock::new() })
    }

    pub fn is_empty(&self) -> bool {
        self.strings.is_empty()
    }

    #[inline]
    fn searcher(&self) -> &Searcher {
        self.searcher.get_or_init(|| match &self.strings[..] {
            [] => Searcher::Nothing,
            [one] => Searcher::One(Box::new(memmem::Finder::new(one).into_owned()), Needle::start_of(one)),
            many => packed::Searcher::new(many).map_or(Searcher::Unavailable, |found| Searcher::Many(Box::new(found))),
        })
    }

    /// An offset that no occurrence starts before, and the number of times that `byte` occurs before that offset.
    pub fn count_before(&self, text: &[u8], byte: u8, scanner: Scanner) -> (usize, usize) {
        if let Searcher::One(_, needle) = self.searcher() {
            return scanner.count_before(text, byte, needle);
        }
        let stop = self.find(text).unwrap_or(text.len());
        (stop, scanner.count(&text[..stop], byte))
    }

    /// An offset at or before the first occurrence. `None` if there is none.
    #[inline]
    pub fn find(&self, text: &[u8]) -> Option<usize> {
        match self.searcher() {
            Searcher::Nothing => None,
            Searcher::One(finder, _) => finder.find(text),
            Searcher::Many(searcher) => searcher.find(text).map(|found| found.start()),
            Searcher::Unavailable => Some(0),
        }
    }
}

/// The text of the leading nodes that are plain characters, and how many nodes those are.
pub(super) fn leading_text(tree: &Tree, nodes: &[&Node]) -> (Vec<u8>, usize) {
    let mut text = Vec::new();
    let chars = nodes.iter().map_while(|node| match node {
        // A stray byte must not be found inside a valid character.
        Node::Atom(Atom::Char(char @ ..INVALID)) => Some(*char),
        _ => None,
    });
    let count = chars.map(|char| tree.charset.push(char, &mut text)).count();
    (text, count)
}

/// Appends every ending to every string, unless there would be too many.
fn extend(strings: &mut Strings, endings: &Strings) -> bool {
    if let [ending] = &endings[..] {
        strings.iter_mut().for_each(|string| string.extend_from_slice(ending));
    } else if strings.len() * endings.len() <= MAX_STRINGS {
        *strings = strings.iter().flat_map(|string| endings.iter().map(|end| [&string[..], end].concat())).collect();
    } else {
        return false;
    }
    true
}

fn union(nodes: &[Node], of: impl Fn(&Node) -> Option<Strings>) -> Option<Strings> {
    nodes.iter().try_fold(Vec::new(), |mut all, node| {
        all.extend(of(node)?);
        (all.len() <= MAX_STRINGS).then_some(all)
    })
}

/// Every string that the node can match, if there are few.
fn exact(tree: &Tree, node: &Node) -> Option<Strings> {
    match node {
        Node::Look(_) => Some(vec![Vec::new()]),
        Node::Atom(Atom::Char(_)) => {
            Some(leading_text(tree, &[node])).filter(|text| text.1 == 1).map(|text| vec![text.0])
        }
        Node::Atom(atom) => {
            let (bytes, wide) = tree.bytes_of(*atom);
            (!wide && bytes.len() <= MAX_CLASS).then(|| bytes.iter().map(|byte| vec![byte]).collect())
        }
        Node::Group(..) | Node::Concat(_) => node.children().iter().try_fold(vec![Vec::new()], |mut strings, child| {
            extend(&mut strings, &exact(tree, child)?).then_some(strings)
        }),
        Node::Alternate(nodes) => union(nodes, |node| exact(tree, node)),
        Node::Repeat { node, min: 0, max: Some(1) } => Some([exact(tree, node)?, vec![Vec::new()]].concat()),
        Node::Shortest(node) => exact(tree, node),
        Node::Repeat { .. } | Node::Backreference(_) => None,
    }
}

/// Longer strings are rarer, and fewer are faster to find.
fn score(strings: &Strings) -> usize {
    let shortest = strings.iter().map(Vec::len).min().unwrap_or(0).min(6);
    (4 * shortest).saturating_sub(strings.len().next_power_of_two().ilog2() as usize + usize::from(strings.len() > 1))
}

fn required(tree: &Tree, node: &Node) -> Option<Strings> {
    match node {
        Node::Alternate(nodes) => union(nodes, |node| required(tree, node)),
        Node::Repeat { node, min: 1.., .. } | Node::Shortest(node) => required(tree, node),
        Node::Group(..) | Node::Concat(_) => {
            let mut best: Option<Strings> = None;
            let mut consider = |strings: &Strings| {
                if score(strings) > best.as_ref().map_or(0, score) {
                    best = Some(strings.clone());
                }
            };
            let mut run = vec![Vec::new()];
            for part in node.sequence() {
                match exact(tree, part) {
                    Some(strings) if extend(&mut run, &strings) => {}
                    Some(strings) => run = strings,
                    None => {
                        required(tree, part).inspect(&mut consider);
                        run = vec![Vec::new()];
                    }
                }
                consider(&run);
            }
            best
        }
        _ => exact(tree, node),
    }
}
