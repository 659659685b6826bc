//! The few operations on 64 bytes that the kernels need.

use super::ByteSet;

/// In every mask, bit `i` stands for byte `i`.
pub trait Lanes: Copy {
    type Chunk: Copy;

    /// The first 64 bytes of `text`, padded with zeros if it has fewer.
    fn load(self, text: &[u8]) -> Self::Chunk;

    fn equal(self, chunk: Self::Chunk, byte: u8) -> u64;

    fn within(self, chunk: Self::Chunk, set: &ByteSet) -> u64;

    /// Spaces, tabs and newlines.
    #[inline(always)]
    fn blank(self, chunk: Self::Chunk) -> u64 {
        self.equal(chunk, b' ') | self.equal(chunk, b'\t') | self.equal(chunk, b'\n')
    }

    /// Sets each bit to the parity of the bits up to it.
    #[inline(always)]
    fn running_parity(self, mask: u64) -> u64 {
        [1, 2, 4, 8, 16, 32].iter().fold(mask, |mask, shift| mask ^ mask << shift)
    }

    /// Writes `base` plus the index of each set bit to the front of `out`. The rest of `out` is scratch.
    #[inline(always)]
    fn indexes(self, mut mask: u64, base: u32, out: &mut [u32; 64]) {
        // Whole groups at a time, because a branch for each bit would be mispredicted.
        for group in out.as_chunks_mut::<4>().0 {
            for offset in group {
                *offset = base.wrapping_add(mask.trailing_zeros());
                mask &= mask.wrapping_sub(1);
            }
            if mask == 0 {
                break;
            }
        }
    }
}

#[inline(always)]
pub fn padded(text: &[u8]) -> [u8; 64] {
    text.first_chunk().copied().unwrap_or_else(|| {
        let mut chunk = [0; 64];
        chunk[..text.len()].copy_from_slice(text);
        chunk
    })
}

/// The mask of the bytes that count, in a step with `remaining` bytes to go.
#[inline(always)]
pub fn live(remaining: usize) -> u64 {
    if remaining >= 64 { u64::MAX } else { (1 << remaining) - 1 }
}
