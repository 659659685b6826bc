//! Picks an instruction set, and runs each kernel with it.

use super::kernels;
use super::portable::Vectors;
use super::quoting::Quoting;
#[cfg(target_arch = "x86_64")]
use super::x86;
use super::{ByteSet, Needle, Offsets};
use std::sync::LazyLock;

/// A choice of instruction set that this processor is known to support.
#[derive(Clone, Copy, Debug)]
pub struct Scanner(Level);

#[derive(Clone, Copy, Debug)]
enum Level {
    Baseline,
    #[cfg(target_arch = "x86_64")]
    Sse4(Vectors<fearless_simd::Sse4_2>),
    #[cfg(target_arch = "x86_64")]
    Avx2(x86::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(x86::Avx512),
}

impl Scanner {
    /// Every supported scanner, fastest first.
    pub(super) fn supported() -> impl Iterator<Item = Scanner> {
        #[cfg(target_arch = "x86_64")]
        let wide = [
            x86::Avx512::detect().map(Level::Avx512),
            x86::Avx2::detect().map(Level::Avx2),
            fearless_simd::Level::new().as_sse4_2().map(Vectors).map(Level::Sse4),
        ];
        #[cfg(not(target_arch = "x86_64"))]
        let wide: [Option<Level>; 0] = [];
        wide.into_iter().flatten().map(Scanner).chain([Scanner(Level::Baseline)])
    }

    /// The fastest scanner. The first call asks the processor, which is slow in a virtual machine.
    #[inline]
    pub fn detect() -> Scanner {
        static BEST: LazyLock<Scanner> =
            LazyLock::new(|| Scanner::supported().next().unwrap_or(Scanner(Level::Baseline)));
        *BEST
    }
}

/// Gives `Scanner` one method per kernel, compiled once for each instruction set.
macro_rules! dispatch {
    ($($(#[$doc:meta])* fn $name:ident($($arg:ident: $type:ty),*) $(-> $result:ty)?;)*) => {
        impl Scanner {$(
            $(#[$doc])*
            #[inline]
            pub fn $name(self, $($arg: $type),*) $(-> $result)? {
                #[cfg(target_arch = "x86_64")]
                #[target_feature(enable = "avx2,bmi1,bmi2,popcnt,pclmulqdq")]
                fn avx2(lanes: x86::Avx2, $($arg: $type),*) $(-> $result)? {
                    kernels::$name(lanes, $($arg),*)
                }
                #[cfg(target_arch = "x86_64")]
                #[target_feature(enable = "avx512f,avx512bw,avx512vbmi2,bmi1,bmi2,popcnt,pclmulqdq")]
                fn avx512(lanes: x86::Avx512, $($arg: $type),*) $(-> $result)? {
                    kernels::$name(lanes, $($arg),*)
                }
                #[inline(never)]
                fn portable<S: fearless_simd::Simd>(lanes: Vectors<S>, $($arg: $type),*) $(-> $result)? {
                    lanes.0.vectorize(#[inline(always)] || kernels::$name(lanes, $($arg),*))
                }
                match self.0 {
                    // SAFETY: an `Avx512` exists only after these features were detected.
                    #[cfg(target_arch = "x86_64")]
                    Level::Avx512(lanes) => unsafe { avx512(lanes, $($arg),*) },
                    // SAFETY: an `Avx2` exists only after these features were detected.
                    #[cfg(target_arch = "x86_64")]
                    Level::Avx2(lanes) => unsafe { avx2(lanes, $($arg),*) },
                    #[cfg(target_arch = "x86_64")]
                    Level::Sse4(lanes) => portable(lanes, $($arg),*),
                    Level::Baseline => portable(Vectors::baseline(), $($arg),*),
                }
            }
        )*}
    };
}

dispatch! {
    /// Appends `base` plus the offset of every `byte`.
    fn positions(text: &[u8], byte: u8, base: u32, out: &mut Offsets);
    /// The number of times that `byte` occurs.
    fn count(text: &[u8], byte: u8) -> usize;
    /// The offset of the first `needle`, or else the length, and the number of times that `byte` occurs before it.
    fn count_before(text: &[u8], byte: u8, needle: &Needle) -> (usize, usize);
    /// Appends `base` plus the offset of every `wanted` byte that is outside CSV quotes.
    fn unquoted_positions(text: &[u8], len: usize, wanted: u8, quoting: &mut Quoting, base: u32, out: &mut Offsets);
    /// The same for line ends, to `rows`, and for those and the separators, to `cells`.
    fn rows_and_cells(text: &[u8], line_end: u8, quoting: &mut Quoting, base: u32, rows: &mut Offsets, cells: &mut Offsets);
    /// Appends the offset of each `byte`, and may stop once `out` holds `enough`. Returns whether it reached the end.
    fn separators(text: &[u8], len: usize, byte: u8, enough: usize, out: &mut Offsets) -> bool;
    /// Appends the start and end of each run of non-blank bytes, and may stop once `out` holds `enough`.
    /// Returns whether it reached the end.
    fn words(text: &[u8], len: usize, enough: usize, out: &mut Offsets) -> bool;
    /// The number of runs of non-blank bytes.
    fn count_words(text: &[u8], len: usize) -> usize;
    /// Appends `base` plus the start and end of each run of bytes in `set`.
    fn runs(text: &[u8], set: &ByteSet, base: u32, out: &mut Offsets);
    /// Appends the offset of each byte in `set`.
    fn members(text: &[u8], set: &ByteSet, out: &mut Offsets);
    /// The number of characters in UTF-8 text. `None` unless all are valid, and of the usual lead bytes.
    fn count_chars(text: &[u8]) -> Option<usize>;
    /// Whether `byte` occurs.
    fn holds(text: &[u8], len: usize, byte: u8) -> bool;
    /// The offset of the first byte in `set`.
    fn find(text: &[u8], set: &ByteSet) -> Option<usize>;
}
