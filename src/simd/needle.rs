//! [`Needle`]: a short string, prepared so that a kernel can search for it and count another byte in the same pass.

use memchr::arch::all::packedpair::Pair;

/// A string and the offsets of its two rarest bytes. A kernel tests those two bytes in every lane, and compares the
/// whole string only where both match.
#[derive(Clone, Debug)]
pub struct Needle {
    pub(super) text: Box<[u8]>,
    /// The lower offset of the two rare bytes.
    pub(super) rare1: usize,
    /// The higher offset. It equals `rare1` if `text` is a single byte.
    pub(super) rare2: usize,
}

impl Needle {
    /// This limit bounds the cost of a false candidate, and keeps both rare bytes within two consecutive vectors.
    const MAX_LEN: usize = 32;

    /// Creates a needle from at most the first `MAX_LEN` bytes of `text`, which must not be empty.
    pub fn from_prefix(text: &[u8]) -> Needle {
        let text = &text[..text.len().min(Needle::MAX_LEN)];
        let (a, b) = Pair::new(text).map_or((0, 0), |pair| (pair.index1().into(), pair.index2().into()));
        Needle { text: text.into(), rare1: a.min(b), rare2: a.max(b) }
    }
}
