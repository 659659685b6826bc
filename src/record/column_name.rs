//! The loose comparison of column names, which vary in case and spacing when they are written by hand.

use crate::value::lossy;

/// Removes differences of case, surrounding space and Unicode composition from a name.
pub fn normalize(name: &[u8]) -> String {
    use unicode_normalization::UnicodeNormalization;
    lossy(name).trim().to_lowercase().nfc().collect()
}
