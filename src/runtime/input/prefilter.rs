//! Skips records that lack the literals which every rule needs, and backs off when few records do.

use crate::record::Reader;
use crate::regex::Literals;

/// After this many searches in a row that skip nothing, most records evidently match, and searching only costs time.
const MAX_MISSES: u32 = 6;
/// How many records are then read without a search.
const PAUSE: u32 = 64;

#[derive(Default)]
pub struct Prefilter {
    misses: u32,
    /// The records left to read before searching again.
    pause: u32,
}

impl Prefilter {
    /// Returns the number of records that it skipped.
    #[inline(always)]
    pub fn skip(&mut self, reader: &mut Reader, literals: &Literals) -> usize {
        if self.pause > 0 {
            self.pause -= 1;
            return 0;
        }
        let skipped = reader.skip_without(literals);
        self.misses = if skipped == 0 { self.misses + 1 } else { 0 };
        self.pause = if self.misses >= MAX_MISSES { PAUSE } else { 0 };
        skipped
    }
}
