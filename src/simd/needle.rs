//! A short string, prepared so that a kernel can look for it while it does other work.

use memchr::arch::all::packedpair::Pair;

/// A kernel tests two rare bytes in each step, and compares the whole text only where both are in place.
#[derive(Clone, Debug)]
pub struct Needle {
    pub(super) text: Box<[u8]>,
    /// The offsets of the two bytes, in order. They are the same in a text of one byte.
    pub(super) near: usize,
    pub(super) far: usize,
}

impl Needle {
    /// Keeping only this much bounds the cost of a false candidate, and keeps both bytes within two steps.
    const MAX_LEN: usize = 32;

    /// The start of a non-empty `text`.
    pub fn start_of(text: &[u8]) -> Needle {
        let text = &text[..text.len().min(Needle::MAX_LEN)];
        let (a, b) = Pair::new(text).map_or((0, 0), |pair| (pair.index1().into(), pair.index2().into()));
        Needle { text: text.into(), near: a.min(b), far: a.max(b) }
    }
}
