//! Searches that need no automaton, for patterns that are only a literal or a character class.
//!
//! A [`DirectSearch`] finds the matches of such a pattern. An [`AnchoredClass`] only tells whether there is a match,
//! from a single byte.

use super::hir::{Hir, Look, Node, Span};
use super::literals::literal_prefix;
use super::prefilter::{Prefilter, find_byte};
use crate::simd::ByteSet;

/// How to find a pattern's matches without an automaton.
#[derive(Clone)]
pub enum DirectSearch {
    /// The pattern needs an automaton.
    None,
    /// The whole pattern is a literal, which its `Prefilter::Prefix` holds.
    Literal,
    /// A literal after `^`, before `$`, or both.
    Anchored { literal: Box<[u8]>, at_start: bool, at_end: bool },
    /// One byte of `set`, or if `repeated`, a run of one or more.
    Class { set: ByteSet, repeated: bool },
}

/// A pattern like `^[ \t]` or `[,;]+$`, for which the first or last byte of a haystack decides whether it matches.
#[derive(Clone)]
pub struct AnchoredClass {
    /// `Look::Start` or `Look::End`.
    anchor: Look,
    /// The one-byte members of the class.
    set: ByteSet,
    /// True if the class may have multibyte members, so that a non-ASCII byte decides nothing.
    has_multibyte: bool,
}

impl AnchoredClass {
    /// Returns `None` unless the pattern is one anchor and one atom, which may repeat with a minimum of one.
    pub fn of(hir: &Hir) -> Option<Box<AnchoredClass>> {
        let (anchor, class) = match hir.root.sequence()[..] {
            [&Node::Look(anchor @ Look::Start), class] | [class, &Node::Look(anchor @ Look::End)] => (anchor, class),
            _ => return None,
        };
        let single = if let Node::Repeat { node, min: 1, .. } = class { node } else { class };
        let [&Node::Atom(atom)] = single.sequence()[..] else { return None };
        let (set, has_multibyte) = hir.one_byte_members(atom);
        Some(Box::new(AnchoredClass { anchor, set, has_multibyte }))
    }

    /// Whether the pattern matches `haystack`, or `None` if one byte cannot tell.
    #[inline(always)]
    pub fn try_is_match(&self, haystack: &[u8]) -> Option<bool> {
        let byte = if self.anchor == Look::Start { haystack.first() } else { haystack.last() };
        let Some(&byte) = byte else { return Some(false) };
        (byte.is_ascii() || !self.has_multibyte).then(|| self.set.contains(byte))
    }
}

impl DirectSearch {
    /// Chooses the direct search for a pattern, if it has one.
    pub fn of(hir: &Hir) -> DirectSearch {
        let nodes = hir.root.sequence();
        if let [node] = nodes[..] {
            let (single, repeated) = match node {
                Node::Repeat { node, min: 1, max: None } => (&**node, true),
                _ => (node, false),
            };
            if let [&Node::Atom(atom)] = single.sequence()[..]
                && let (set, false) = hir.one_byte_members(atom)
            {
                return DirectSearch::Class { set, repeated };
            }
        }
        let at_start = matches!(nodes.first(), Some(Node::Look(Look::Start)));
        let at_end = matches!(nodes.last(), Some(Node::Look(Look::End)));
        let inner = &nodes[usize::from(at_start)..nodes.len() - usize::from(at_end)];
        let (literal, literal_nodes) = literal_prefix(hir, inner);
        if literal_nodes < inner.len() {
            DirectSearch::None
        } else if at_start || at_end {
            DirectSearch::Anchored { literal: literal.into(), at_start, at_end }
        } else if literal.len() > 1 {
            DirectSearch::Literal
        } else {
            DirectSearch::None
        }
    }

    /// Finds the leftmost-longest match that starts at or after `from`. `prefilter` must be that of the same pattern.
    /// `DirectSearch::None` finds nothing.
    #[inline(always)]
    pub fn find(&self, prefilter: &Prefilter, haystack: &[u8], from: usize) -> Option<Span> {
        match (self, prefilter) {
            (DirectSearch::Literal | DirectSearch::Class { repeated: false, .. }, Prefilter::Prefix(literal)) => {
                prefilter.candidate(haystack, from).map(|at| at..at + literal.bytes().len())
            }
            (DirectSearch::Anchored { literal, at_start, at_end }, _) => {
                let at = if *at_end { haystack.len().checked_sub(literal.len())? } else { 0 };
                let found = haystack.get(at..at + literal.len())?;
                // Most attempts fail on the first or last byte, which avoids a call to `memcmp`.
                let has_same_ends = found.first() == literal.first() && found.last() == literal.last();
                let is_equal = has_same_ends && (literal.len() <= 2 || *found == **literal);
                (is_equal && at >= from && (at == 0 || !at_start)).then_some(at..at + literal.len())
            }
            (DirectSearch::Class { set, repeated }, _) => {
                let start = from + find_byte(&haystack[from..], set)?;
                let rest = &haystack[start + 1..];
                let extra = if *repeated { find_byte(rest, &set.complement()).unwrap_or(rest.len()) } else { 0 };
                Some(start..start + 1 + extra)
            }
            _ => None,
        }
    }
}
