//! `Lanes` in 128-bit vectors, on any processor that `fearless_simd` knows: SSE on x86-64 and NEON on ARM.

use super::byte_set::{ByteSet, ROW_BITS};
use super::lanes::{Lanes, padded};
use fearless_simd::{Simd, SimdFrom, mask8x16, u8x16};

#[cfg(target_arch = "x86_64")]
pub type Baseline = fearless_simd::Sse2;
#[cfg(target_arch = "aarch64")]
pub type Baseline = fearless_simd::Neon;
#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
pub type Baseline = fearless_simd::Fallback;

#[derive(Clone, Copy, Debug)]
pub struct Vectors<S>(pub S);

impl Vectors<Baseline> {
    /// The instructions that every processor of this architecture has, which need no detection.
    #[inline(always)]
    pub fn baseline() -> Vectors<Baseline> {
        #[cfg(target_arch = "x86_64")]
        let simd = fearless_simd::Level::baseline().as_sse2().expect("x86-64 has SSE2");
        #[cfg(target_arch = "aarch64")]
        let simd = fearless_simd::Level::baseline().as_neon().expect("64-bit ARM has NEON");
        #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
        let simd = fearless_simd::Fallback::new();
        Vectors(simd)
    }
}

impl<S: Simd> Vectors<S> {
    #[inline(always)]
    fn vector(self, bytes: [u8; 16]) -> u8x16<S> {
        u8x16::simd_from(self.0, bytes)
    }

    /// One bit for each of 16 bytes that is `byte`.
    #[inline(always)]
    pub fn equal_in(self, bytes: [u8; 16], byte: u8) -> u32 {
        self.0.to_bitmask_mask8x16(self.0.simd_eq_u8x16(self.vector(bytes), self.0.splat_u8x16(byte))) as u32
    }

    #[inline(always)]
    fn mask(self, chunk: [u8x16<S>; 4], test: impl Fn(u8x16<S>) -> mask8x16<S>) -> u64 {
        let mut mask = 0;
        for (quarter, bytes) in chunk.into_iter().enumerate() {
            mask |= self.0.to_bitmask_mask8x16(test(bytes)) << (16 * quarter);
        }
        mask
    }

    /// Every index must be below 16.
    #[inline(always)]
    fn look_up(self, table: [u8; 16], indexes: u8x16<S>) -> u8x16<S> {
        self.0.swizzle_dyn_within_blocks_u8x16(self.vector(table), indexes)
    }

    #[inline(always)]
    fn members(self, bytes: u8x16<S>, set: &ByteSet) -> mask8x16<S> {
        let simd = self.0;
        let low = simd.and_u8x16(bytes, simd.splat_u8x16(15));
        let is_ascii = simd.simd_lt_u8x16(bytes, simd.splat_u8x16(0x80));
        let row = simd.select_u8x16(is_ascii, self.look_up(set.rows[0], low), self.look_up(set.rows[1], low));
        let bit = self.look_up(ROW_BITS, simd.shr_u8x16(bytes, 4));
        simd.simd_eq_u8x16(simd.and_u8x16(row, bit), bit)
    }
}

impl<S: Simd> Lanes for Vectors<S> {
    type Chunk = [u8x16<S>; 4];

    #[inline(always)]
    fn load(self, text: &[u8]) -> Self::Chunk {
        let bytes = padded(text);
        let quarters = bytes.as_chunks().0;
        [self.vector(quarters[0]), self.vector(quarters[1]), self.vector(quarters[2]), self.vector(quarters[3])]
    }

    #[inline(always)]
    fn equal(self, chunk: Self::Chunk, byte: u8) -> u64 {
        self.mask(
            chunk,
            #[inline(always)]
            |bytes| self.0.simd_eq_u8x16(bytes, self.0.splat_u8x16(byte)),
        )
    }

    #[inline(always)]
    fn within(self, chunk: Self::Chunk, set: &ByteSet) -> u64 {
        self.mask(
            chunk,
            #[inline(always)]
            |bytes| self.members(bytes, set),
        )
    }
}
