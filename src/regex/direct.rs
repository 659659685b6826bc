//! Searches that need no automaton, for patterns that are only a literal, a character class, or literals around `.*`.
//!
//! A [`DirectSearch`] finds one match of such a pattern, and a [`ClassSearch`] finds a batch of them. An
//! [`AnchoredClass`] only tells whether there is a match, from a single byte.

use super::hir::{Hir, Look, Node, Span};
use super::literals::literal_prefix;
use super::prefilter::{Prefilter, find_byte};
use crate::simd::{ByteSet, Offsets, Scanner};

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
    /// `.*` between two literals, either of which may be empty. The first is the `Prefilter::Prefix`, if there is one.
    /// The match is greedy, so `suffix` is searched for from the end.
    Wildcard { suffix: Box<[u8]> },
}

/// The number of bytes that one batch of a [`ClassSearch`] covers, at least.
const BATCH_BYTES: usize = 4096;

/// A pattern that is one character class, or a run of one or more of its members.
#[derive(Clone)]
pub struct ClassSearch {
    /// The one-byte members of the class.
    set: ByteSet,
    repeated: bool,
    /// True if the class may have multibyte members, so that only ASCII text can be searched with `set`.
    has_multibyte: bool,
}

impl ClassSearch {
    pub fn of(hir: &Hir, nodes: &[&Node]) -> Option<ClassSearch> {
        let (single, repeated) = match nodes {
            [Node::Repeat { node, min: 1, max: None }] => (&**node, true),
            [node] => (*node, false),
            _ => return None,
        };
        let [&Node::Atom(atom)] = single.sequence()[..] else { return None };
        let (set, has_multibyte) = hir.one_byte_members(atom);
        Some(ClassSearch { set, repeated, has_multibyte })
    }

    /// Appends the start and end of each match in a batch that begins at `from`, and returns where the batch ends.
    /// Returns `None`, and appends nothing, if the batch has text that needs an automaton.
    #[inline]
    pub fn find_batch(&self, haystack: &[u8], from: usize, out: &mut Offsets) -> Option<usize> {
        let scanner = Scanner::detect();
        let mut end = haystack.len().min(from + BATCH_BYTES);
        if self.repeated && end < haystack.len() {
            // The batch extends to the next byte outside the set, so that no run is cut in two.
            end = scanner.find(&haystack[end..], &self.set.complement()).map_or(haystack.len(), |offset| end + offset);
        }
        // The byte after the batch is checked too, because it could continue a run.
        if self.has_multibyte && !haystack[from..haystack.len().min(end + 1)].is_ascii() {
            return None;
        }
        if self.repeated {
            scanner.run_spans(&haystack[from..end], &self.set, from as u32, out);
        } else {
            scanner.member_spans(&haystack[from..end], &self.set, from as u32, out);
        }
        Some(end)
    }
}

/// The literal after `.*`, if the pattern is that wildcard between two literals. `^` may stand for the first literal,
/// and `$` for the second.
fn wildcard_suffix(hir: &Hir, nodes: &[&Node]) -> Option<Box<[u8]>> {
    let position = nodes.iter().position(|node| hir.is_wildcard(node))?;
    let (before, after) = (&nodes[..position], &nodes[position + 1..]);
    if !matches!(before, [Node::Look(Look::Start)]) && literal_prefix(hir, before).1 < before.len() {
        return None;
    }
    let (suffix, suffix_nodes) = literal_prefix(hir, after);
    (suffix_nodes == after.len() || matches!(after, [Node::Look(Look::End)])).then(|| suffix.into())
}

#[inline(never)]
fn find_wildcard(prefilter: &Prefilter, suffix: &[u8], haystack: &[u8], from: usize) -> Option<Span> {
    let start = prefilter.candidate(haystack, from)?;
    let after_prefix = start + if let Prefilter::Prefix(prefix) = prefilter { prefix.bytes().len() } else { 0 };
    let rest = &haystack[after_prefix..];
    let suffix_start = match suffix {
        [] => rest.len(),
        [byte] => memchr::memrchr(*byte, rest)?,
        _ => memchr::memmem::rfind(rest, suffix)?,
    };
    Some(start..after_prefix + suffix_start + suffix.len())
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
    pub fn of(hir: &Hir, nodes: &[&Node]) -> Option<Box<AnchoredClass>> {
        let (anchor, class) = match *nodes {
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
    /// Chooses the direct search for a pattern, if it has one. `nodes` is the sequence of its root.
    pub fn of(hir: &Hir, nodes: &[&Node]) -> DirectSearch {
        if let Some(ClassSearch { set, repeated, has_multibyte: false }) = ClassSearch::of(hir, nodes) {
            return DirectSearch::Class { set, repeated };
        }
        if let Some(suffix) = wildcard_suffix(hir, nodes) {
            return DirectSearch::Wildcard { suffix };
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
            (DirectSearch::Wildcard { suffix }, _) => find_wildcard(prefilter, suffix, haystack, from),
            _ => None,
        }
    }
}
