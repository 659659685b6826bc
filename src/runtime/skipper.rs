//! Passes over records that no rule can match, while that pays.

use crate::record::Reader;
use crate::regex::Literals;

/// After this many searches in a row that skip nothing, searching stops for `PAUSE` records.
const PATIENCE: u32 = 6;
const PAUSE: u32 = 64;

#[derive(Default)]
pub struct Skipper {
    fruitless: u32,
    pause: u32,
}

impl Skipper {
    /// Returns how many records it passed over.
    #[inline(always)]
    pub fn skip(&mut self, reader: &mut Reader, literals: &Literals) -> usize {
        if self.pause > 0 {
            self.pause -= 1;
            return 0;
        }
        let skipped = reader.skip_without(literals);
        self.fruitless = if skipped == 0 { self.fruitless + 1 } else { 0 };
        self.pause = if self.fruitless >= PATIENCE { PAUSE } else { 0 };
        skipped
    }
}
