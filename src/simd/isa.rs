//! [`InstructionSet`]: the operations on a 64-byte vector that the search kernels are written in.

use super::ByteSet;

/// Vector operations in one instruction set. A value of the type proves that the processor supports that set.
///
/// In every mask, bit `i` is the result for lane `i`, which holds byte `i` of the loaded text.
pub trait InstructionSet: Copy {
    /// 64 lanes of one byte, in as many registers as the instruction set needs.
    type Vector: Copy;

    /// Loads the first 64 bytes of `text`, padded with zeros if it has fewer.
    fn load(self, text: &[u8]) -> Self::Vector;

    /// The mask of the lanes that equal `byte`.
    fn eq_mask(self, vector: Self::Vector, byte: u8) -> u64;

    /// The mask of the lanes whose byte is in `set`.
    fn set_mask(self, vector: Self::Vector, set: &ByteSet) -> u64;

    /// The mask of the lanes that hold a space, a tab or a newline.
    #[inline(always)]
    fn blank_mask(self, vector: Self::Vector) -> u64 {
        self.eq_mask(vector, b' ') | self.eq_mask(vector, b'\t') | self.eq_mask(vector, b'\n')
    }

    /// Sets bit `i` of the result to the XOR of bits `0..=i` of `mask`.
    #[inline(always)]
    fn prefix_xor(self, mask: u64) -> u64 {
        let mut prefix = mask;
        for shift in [1, 2, 4, 8, 16, 32] {
            prefix ^= prefix << shift;
        }
        prefix
    }

    /// Writes `base` plus the index of each set bit to the front of `out`. The rest of `out` is scratch.
    #[inline(always)]
    fn write_offsets(self, mut mask: u64, base: u32, out: &mut [u32; 64]) {
        // Offsets are written four at a time, because a branch for each bit would be mispredicted.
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

/// Copies the first 64 bytes of `text`, padded with zeros if it has fewer.
#[inline(always)]
pub fn zero_padded(text: &[u8]) -> [u8; 64] {
    text.first_chunk().copied().unwrap_or_else(|| {
        let mut bytes = [0; 64];
        bytes[..text.len()].copy_from_slice(text);
        bytes
    })
}

/// The mask of the lanes that hold text and not padding, when `remaining` bytes are left from the vector's start.
#[inline(always)]
pub fn valid_lanes(remaining: usize) -> u64 {
    if remaining >= 64 { u64::MAX } else { (1 << remaining) - 1 }
}

/// A search of another module's own, which a `Scanner` compiles for each instruction set. `run` and all that it calls
/// with the instruction set must be `inline(always)`.
pub trait Kernel {
    type Output;

    fn run<I: InstructionSet>(self, isa: I) -> Self::Output;
}

/// The offset of the first byte of `text[from..len]` that `select` sets in its mask, or `len` if there is none.
#[inline(always)]
pub fn first_selected<I: InstructionSet>(
    isa: I,
    (text, len): (&[u8], usize),
    mut from: usize,
    select: impl Fn(I::Vector) -> u64,
) -> usize {
    while from < len {
        let mask = select(isa.load(&text[from..]));
        if mask != 0 {
            return len.min(from + mask.trailing_zeros() as usize);
        }
        from += 64;
    }
    len
}
