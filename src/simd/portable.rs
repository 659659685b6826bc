//! Implements [`InstructionSet`] with four 128-bit registers per vector, through `fearless_simd`: SSE on x86-64, NEON
//! on ARM, and scalar code elsewhere.

use super::byte_set::{ByteSet, HIGH_NIBBLE_BITS};
use super::isa::{InstructionSet, zero_padded};
use fearless_simd::{Simd, SimdFrom, mask8x16, u8x16};

#[cfg(target_arch = "x86_64")]
pub type Baseline = fearless_simd::Sse2;
#[cfg(target_arch = "aarch64")]
pub type Baseline = fearless_simd::Neon;
#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
pub type Baseline = fearless_simd::Fallback;

/// The 128-bit instruction set for which `S` is the `fearless_simd` token.
#[derive(Clone, Copy, Debug)]
pub struct Simd128<S>(pub S);

impl Simd128<Baseline> {
    /// The instruction set that every processor of the target architecture supports, and which needs no detection.
    #[inline(always)]
    pub fn baseline() -> Simd128<Baseline> {
        #[cfg(target_arch = "x86_64")]
        let simd = fearless_simd::Level::baseline().as_sse2().expect("x86-64 has SSE2");
        #[cfg(target_arch = "aarch64")]
        let simd = fearless_simd::Level::baseline().as_neon().expect("64-bit ARM has NEON");
        #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
        let simd = fearless_simd::Fallback::new();
        Simd128(simd)
    }
}

impl<S: Simd> Simd128<S> {
    #[inline(always)]
    fn register(self, bytes: [u8; 16]) -> u8x16<S> {
        u8x16::simd_from(self.0, bytes)
    }

    /// The 16-bit mask of the lanes of `bytes` that equal `byte`.
    #[inline(always)]
    pub fn eq_mask_16(self, bytes: [u8; 16], byte: u8) -> u32 {
        self.0.to_bitmask_mask8x16(self.0.simd_eq_u8x16(self.register(bytes), self.0.splat_u8x16(byte))) as u32
    }

    /// The 16-bit mask of the lanes of `bytes` that are below 0x20, are not ASCII, or equal one of `special`.
    #[inline(always)]
    pub fn special_mask_16(self, bytes: [u8; 16], special: [u8; 2]) -> u32 {
        let (simd, bytes) = (self.0, self.register(bytes));
        // The subtraction wraps the control characters around, to above the bytes that are not ASCII.
        let is_unprintable = simd.simd_ge_u8x16(simd.sub_u8x16(bytes, simd.splat_u8x16(0x20)), simd.splat_u8x16(0x60));
        let is_first = simd.simd_eq_u8x16(bytes, simd.splat_u8x16(special[0]));
        let is_second = simd.simd_eq_u8x16(bytes, simd.splat_u8x16(special[1]));
        simd.to_bitmask_mask8x16(simd.or_mask8x16(is_unprintable, simd.or_mask8x16(is_first, is_second))) as u32
    }

    /// Applies `test` to each of the four registers, and joins the results into one 64-bit mask.
    #[inline(always)]
    fn combined_mask(self, vector: [u8x16<S>; 4], test: impl Fn(u8x16<S>) -> mask8x16<S>) -> u64 {
        let mut mask = 0;
        for (quarter, bytes) in vector.into_iter().enumerate() {
            mask |= self.0.to_bitmask_mask8x16(test(bytes)) << (16 * quarter);
        }
        mask
    }

    /// Replaces each lane of `indexes` with that entry of `table`. Every index must be below 16.
    #[inline(always)]
    fn shuffle(self, table: [u8; 16], indexes: u8x16<S>) -> u8x16<S> {
        self.0.swizzle_dyn_within_blocks_u8x16(self.register(table), indexes)
    }

    /// Tests each of 16 lanes for membership in `set`.
    #[inline(always)]
    fn lanes_in_set(self, bytes: u8x16<S>, set: &ByteSet) -> mask8x16<S> {
        let simd = self.0;
        let low_nibble = simd.and_u8x16(bytes, simd.splat_u8x16(15));
        let is_ascii = simd.simd_lt_u8x16(bytes, simd.splat_u8x16(0x80));
        let entry = simd.select_u8x16(
            is_ascii,
            self.shuffle(set.tables[0], low_nibble),
            self.shuffle(set.tables[1], low_nibble),
        );
        let bit = self.shuffle(HIGH_NIBBLE_BITS, simd.shr_u8x16(bytes, 4));
        simd.simd_eq_u8x16(simd.and_u8x16(entry, bit), bit)
    }
}

impl<S: Simd> InstructionSet for Simd128<S> {
    type Vector = [u8x16<S>; 4];

    #[inline(always)]
    fn load(self, text: &[u8]) -> Self::Vector {
        let bytes = zero_padded(text);
        let quarters = bytes.as_chunks().0;
        [self.register(quarters[0]), self.register(quarters[1]), self.register(quarters[2]), self.register(quarters[3])]
    }

    #[inline(always)]
    fn eq_mask(self, vector: Self::Vector, byte: u8) -> u64 {
        self.combined_mask(
            vector,
            #[inline(always)]
            |bytes| self.0.simd_eq_u8x16(bytes, self.0.splat_u8x16(byte)),
        )
    }

    #[inline(always)]
    fn set_mask(self, vector: Self::Vector, set: &ByteSet) -> u64 {
        self.combined_mask(
            vector,
            #[inline(always)]
            |bytes| self.lanes_in_set(bytes, set),
        )
    }
}
