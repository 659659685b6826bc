//! [`Prefilter`]: skips to the positions where a match can start, faster than an automaton could.
//!
//! A prefilter may report a candidate at which no match starts, but it never skips a match.

use super::hir::{Hir, Look, Node};
use super::literals::literal_prefix;
use crate::simd::{ByteSet, Scanner, Substring};

/// A haystack shorter than this is not worth a SIMD search.
pub const MIN_SIMD_LEN: usize = 16;

/// What is known about the start of every match of a pattern.
#[derive(Clone)]
pub enum Prefilter {
    /// Nothing is known, so every offset is a candidate.
    None,
    /// Every match starts at offset 0.
    Anchored,
    /// Every match starts with one of these bytes.
    FirstByte(ByteSet),
    /// Every match starts with this literal.
    Prefix(Substring),
}

impl Prefilter {
    /// Chooses the most selective prefilter for a pattern. `nodes` is the sequence of its root.
    pub fn of(hir: &Hir, nodes: &[&Node]) -> Prefilter {
        let (prefix, _) = literal_prefix(hir, nodes);
        if hir.root.is_anchored(Look::Start) {
            Prefilter::Anchored
        } else if !prefix.is_empty() {
            Prefilter::Prefix(Substring::new(&prefix))
        } else if nodes.first().is_some_and(|node| hir.is_wildcard(node)) {
            Prefilter::None
        } else {
            hir.first_bytes().map_or(Prefilter::None, Prefilter::FirstByte)
        }
    }

    /// The first offset, at or after `at`, where a match may start.
    #[inline(always)]
    pub fn candidate(&self, haystack: &[u8], at: usize) -> Option<usize> {
        match self {
            Prefilter::None => Some(at),
            Prefilter::Anchored => (at == 0).then_some(0),
            Prefilter::FirstByte(set) => find_byte(&haystack[at..], set).map(|found| at + found),
            Prefilter::Prefix(prefix) => prefix.find(&haystack[at..]).map(|found| at + found),
        }
    }

    /// True if the prefilter alone is likely to reject most haystacks: it is a prefix of two or more bytes.
    pub fn is_selective(&self) -> bool {
        matches!(self, Prefilter::Prefix(prefix) if prefix.bytes().len() > 1)
    }
}

/// The offset of the first byte of `haystack` that is in `set`.
#[inline]
pub fn find_byte(haystack: &[u8], set: &ByteSet) -> Option<usize> {
    if haystack.first().is_some_and(|&byte| set.contains(byte)) {
        Some(0)
    } else if haystack.len() < MIN_SIMD_LEN {
        haystack.iter().position(|&byte| set.contains(byte))
    } else {
        Scanner::detect().find(haystack, set)
    }
}
