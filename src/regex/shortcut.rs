//! What can be told of a pattern's matches without an automaton.

use super::literals::leading_text;
use super::tree::{Look, Node, Span, Tree};
use crate::simd::{ByteSet, Scanner, Substring};

/// Text shorter than this is not worth a vector search.
pub const SHORT: usize = 16;

/// Patterns that need no automaton.
#[derive(Clone)]
pub enum Shortcut {
    None,
    /// The whole pattern is the literal in `Starts::Text`.
    Literal,
    /// A literal after `^`, before `$`, or both.
    Anchored {
        text: Box<[u8]>,
        start: bool,
        end: bool,
    },
    /// One byte of a set, or with `run`, one or more.
    Class {
        set: ByteSet,
        run: bool,
    },
}

/// A pattern like `^[ \t]` or `[,;]+$`: one byte of a text says whether it matches.
#[derive(Clone)]
pub struct Edge {
    side: Look,
    set: ByteSet,
    /// Whether the class has characters of several bytes, which one byte cannot settle.
    is_wide: bool,
}

impl Edge {
    pub fn of(tree: &Tree) -> Option<Box<Edge>> {
        let (side, class) = match tree.root.sequence()[..] {
            [&Node::Look(side @ Look::Start), class] | [class, &Node::Look(side @ Look::End)] => (side, class),
            _ => return None,
        };
        let single = if let Node::Repeat { node, min: 1, .. } = class { node } else { class };
        let [&Node::Atom(atom)] = single.sequence()[..] else { return None };
        let (set, is_wide) = tree.bytes_of(atom);
        Some(Box::new(Edge { side, set, is_wide }))
    }

    #[inline(always)]
    pub fn decides(&self, text: &[u8]) -> Option<bool> {
        let Some(&byte) = (if self.side == Look::Start { text.first() } else { text.last() }) else {
            return Some(false);
        };
        (byte.is_ascii() || !self.is_wide).then(|| self.set.contains(byte))
    }
}

/// Where a match can start.
#[derive(Clone)]
pub enum Starts {
    Anywhere,
    Beginning,
    Bytes(ByteSet),
    Text(Substring),
}

impl Starts {
    pub fn of(tree: &Tree) -> Starts {
        let (prefix, _) = leading_text(tree, &tree.root.sequence());
        if tree.root.is_anchored(Look::Start) {
            Starts::Beginning
        } else if !prefix.is_empty() {
            Starts::Text(Substring::new(&prefix))
        } else {
            tree.first_bytes().map_or(Starts::Anywhere, Starts::Bytes)
        }
    }

    /// The first place from `at` on where a match may start.
    #[inline(always)]
    pub fn candidate(&self, text: &[u8], at: usize) -> Option<usize> {
        match self {
            Starts::Anywhere => Some(at),
            Starts::Beginning => (at == 0).then_some(0),
            Starts::Bytes(set) => find_byte(&text[at..], set).map(|found| at + found),
            Starts::Text(prefix) => prefix.find(&text[at..]).map(|found| at + found),
        }
    }

    /// Whether looking for a candidate rules out most texts by itself.
    pub fn is_selective(&self) -> bool {
        matches!(self, Starts::Text(prefix) if prefix.bytes().len() > 1)
    }
}

#[inline]
fn find_byte(text: &[u8], set: &ByteSet) -> Option<usize> {
    match text.first() {
        Some(&byte) if set.contains(byte) => Some(0),
        _ if text.len() < SHORT => text.iter().position(|&byte| set.contains(byte)),
        _ => Scanner::detect().find(text, set),
    }
}

impl Shortcut {
    pub fn of(tree: &Tree) -> Shortcut {
        let nodes = tree.root.sequence();
        let bytes = |node: &Node| match node.sequence()[..] {
            [Node::Atom(atom)] => Some(tree.bytes_of(*atom)).filter(|(_, is_wide)| !is_wide).map(|(set, _)| set),
            _ => None,
        };
        let class = match nodes[..] {
            [Node::Repeat { node, min: 1, max: None }] => bytes(node).map(|set| Shortcut::Class { set, run: true }),
            [node] => bytes(node).map(|set| Shortcut::Class { set, run: false }),
            _ => None,
        };
        class.unwrap_or_else(|| {
            let start = matches!(nodes.first(), Some(Node::Look(Look::Start)));
            let end = matches!(nodes.last(), Some(Node::Look(Look::End)));
            let inner = &nodes[usize::from(start)..nodes.len() - usize::from(end)];
            match leading_text(tree, inner) {
                (_, count) if count < inner.len() => Shortcut::None,
                (text, _) if start || end => Shortcut::Anchored { text: text.into(), start, end },
                (text, _) if text.len() > 1 => Shortcut::Literal,
                _ => Shortcut::None,
            }
        })
    }

    #[inline(always)]
    pub fn find(&self, starts: &Starts, text: &[u8], from: usize) -> Option<Span> {
        match (self, starts) {
            (Shortcut::Literal | Shortcut::Class { run: false, .. }, Starts::Text(literal)) => {
                starts.candidate(text, from).map(|at| at..at + literal.bytes().len())
            }
            (Shortcut::Anchored { text: literal, start, end }, _) => {
                let at = if *end { text.len().checked_sub(literal.len())? } else { 0 };
                let found = text.get(at..at + literal.len())?;
                // Most attempts fail on the first or last byte, before any call.
                let has_same_ends = found.first() == literal.first() && found.last() == literal.last();
                let is_equal = has_same_ends && (literal.len() <= 2 || *found == **literal);
                (is_equal && at >= from && (at == 0 || !start)).then_some(at..at + literal.len())
            }
            (Shortcut::Class { set, run }, _) => {
                let start = from + find_byte(&text[from..], set)?;
                let rest = &text[start + 1..];
                Some(start..start + 1 + if *run { find_byte(rest, &set.complement()).unwrap_or(rest.len()) } else { 0 })
            }
            _ => None,
        }
    }
}
