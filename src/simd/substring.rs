//! Substring search with a low fixed cost for short haystacks.
//!
//! A short haystack is searched directly, with no preprocessing of the needle. A long one uses a `memchr` [`Finder`],
//! which is built on first use. [`Substring`] holds the finder for one fixed needle, and [`SubstringCache`] holds those
//! for the most recent needles of a caller whose needle varies.

use super::Scanner;
use super::portable::Simd128;
use super::short::{equal_bytes, short_bits};
use memchr::memmem::Finder;
use std::sync::OnceLock;

/// Above this product of the lengths of haystack and needle, a [`Finder`] is used, which has no quadratic worst case.
const MAX_DIRECT_WORK: usize = 4096;

/// Building a [`Finder`] costs about as much as a direct search whose haystack length times needle length is this.
const FINDER_BUILD_COST: usize = 2 * MAX_DIRECT_WORK;

/// Returns the first candidate at which `needle` occurs. Bit `i` of `candidates` stands for offset `base + i`.
#[inline(always)]
fn verify_candidates(haystack: &[u8], needle: &[u8], base: usize, mut candidates: u32) -> Option<usize> {
    while candidates != 0 {
        let at = base + candidates.trailing_zeros() as usize;
        if haystack[at..].iter().zip(needle).all(|(a, b)| a == b) {
            return Some(at);
        }
        candidates &= candidates - 1;
    }
    None
}

/// The direct search: compares the first and last bytes of `needle` at 16 or 64 offsets at a time, and verifies the
/// offsets where both match.
#[inline(always)]
fn find_in_short(haystack: &[u8], needle: &[u8]) -> Option<usize> {
    let (Some(&first), Some(&last)) = (needle.first(), needle.last()) else { return Some(0) };
    let start_count = (haystack.len() + 1).checked_sub(needle.len())?;
    if start_count < 16 {
        return verify_candidates(
            haystack,
            needle,
            0,
            equal_bytes(short_bits(&haystack[..start_count]), start_count, first),
        );
    }
    if start_count >= 64 {
        return Scanner::detect().find_needle(haystack, needle);
    }
    let eq_mask_at = |at: usize, byte: u8| {
        haystack[at..].first_chunk().map_or(0, |bytes| Simd128::baseline().eq_mask_16(*bytes, byte))
    };
    let mut at = 0;
    loop {
        let found =
            verify_candidates(haystack, needle, at, eq_mask_at(at, first) & eq_mask_at(at + needle.len() - 1, last));
        if found.is_some() || at + 16 == start_count {
            return found;
        }
        // The last iteration overlaps the one before, so that no load passes the end.
        at = (at + 16).min(start_count - 16);
    }
}

/// Searches for a needle that is unlikely to be searched for again.
pub fn find_once(haystack: &[u8], needle: &[u8]) -> Option<usize> {
    if haystack.len() * needle.len() <= FINDER_BUILD_COST {
        find_in_short(haystack, needle)
    } else {
        memchr::memmem::find(haystack, needle)
    }
}

/// A needle, with a [`Finder`] that is built the first time that a haystack is long.
#[derive(Clone, Default)]
pub struct Substring {
    needle: Box<[u8]>,
    finder: OnceLock<Box<Finder<'static>>>,
}

impl Substring {
    pub fn new(needle: &[u8]) -> Substring {
        Substring { needle: needle.into(), finder: OnceLock::new() }
    }

    #[inline(always)]
    pub fn bytes(&self) -> &[u8] {
        &self.needle
    }

    #[inline]
    pub fn find(&self, haystack: &[u8]) -> Option<usize> {
        if haystack.len() * self.needle.len() <= MAX_DIRECT_WORK {
            find_in_short(haystack, &self.needle)
        } else {
            self.find_in_long(haystack)
        }
    }

    #[inline(never)]
    fn find_in_long(&self, haystack: &[u8]) -> Option<usize> {
        self.finder.get_or_init(|| Box::new(Finder::new(&self.needle).into_owned())).find(haystack)
    }
}

/// A first-in, first-out cache of the needles that were last searched for in long haystacks.
#[derive(Default)]
pub struct SubstringCache {
    recent: [Substring; 4],
    /// The index of the entry that was inserted last.
    newest: usize,
}

impl SubstringCache {
    #[inline(always)]
    pub fn find(&mut self, haystack: &[u8], needle: &[u8]) -> Option<usize> {
        if haystack.len() * needle.len() <= MAX_DIRECT_WORK {
            find_in_short(haystack, needle)
        } else {
            self.find_in_long(haystack, needle)
        }
    }

    #[inline(never)]
    fn find_in_long(&mut self, haystack: &[u8], needle: &[u8]) -> Option<usize> {
        if let &[byte] = needle {
            return memchr::memchr(byte, haystack);
        }
        if let Some(cached) = self.recent.iter().find(|cached| cached.bytes() == needle) {
            return cached.find(haystack);
        }
        if haystack.len() * needle.len() <= FINDER_BUILD_COST {
            return find_in_short(haystack, needle);
        }
        self.newest = (self.newest + 1) % self.recent.len();
        self.recent[self.newest] = Substring::new(needle);
        self.recent[self.newest].find(haystack)
    }
}
