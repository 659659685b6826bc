//! Finds the separators and line ends of CSV text that lie outside quotes, one vector at a time.
//!
//! The prefix XOR of the mask of quote characters is the mask of the bytes inside quotes. A doubled quote closes the
//! quotes and reopens them, so it needs no special case. [`QuoteState`] carries the result from one vector to the next.

use super::isa::{InstructionSet, valid_lanes};

/// How to read a stray quote: a `"` in the middle of an unquoted field.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Strays {
    /// The quote is an ordinary character.
    Literal,
    /// The quote is an ordinary character, unless only spaces precede it in its field. Then it opens quotes.
    LiteralAfterText,
    /// The quote opens quotes, wherever it is.
    Quote,
}

/// The state that a scan of CSV text carries between vectors, and between calls.
#[derive(Clone, Copy, Debug)]
pub struct QuoteState {
    separator: u8,
    strays: Strays,
    /// True if the last byte scanned is inside quotes.
    in_quotes: bool,
    /// True if a quote at the next byte would not be a stray: it would start a field or follow another quote.
    may_open: bool,
}

impl QuoteState {
    /// Creates the state for the start of a record.
    pub fn new(separator: u8, strays: Strays) -> QuoteState {
        QuoteState { separator, strays, in_quotes: false, may_open: true }
    }

    /// Returns to the state for the start of a record.
    pub fn restart(&mut self) {
        *self = QuoteState::new(self.separator, self.strays);
    }

    pub fn separator(&self) -> u8 {
        self.separator
    }

    /// True if the text scanned so far ends inside quotes.
    pub fn is_open(&self) -> bool {
        self.in_quotes
    }

    /// Advances over one vector, of which the first `remaining` lanes (at least one) hold text.
    ///
    /// Returns two masks of lanes outside quotes: the `terminator` bytes, and the field ends, which are the terminators
    /// and the separators. The caller must mask off the lanes past `remaining`.
    #[inline(always)]
    pub(super) fn advance<I: InstructionSet>(
        &mut self,
        isa: I,
        vector: I::Vector,
        remaining: usize,
        terminator: u8,
    ) -> (u64, u64) {
        let mut quotes = isa.eq_mask(vector, b'"') & valid_lanes(remaining);
        let terminators = isa.eq_mask(vector, terminator);
        let field_ends = terminators | isa.eq_mask(vector, self.separator);
        let mut field_starts = field_ends << 1 | u64::from(self.may_open);
        let mut leading_spaces = 0;
        if self.strays == Strays::LiteralAfterText {
            let spaces = isa.eq_mask(vector, b' ');
            // Adding a bit at the start of a run of spaces carries through the run and clears it.
            leading_spaces = spaces & !spaces.wrapping_add(field_starts & spaces);
            field_starts |= leading_spaces << 1;
        }
        let inside = loop {
            let inside = isa.prefix_xor(quotes) ^ u64::from(self.in_quotes).wrapping_neg();
            // A stray is an opening quote that neither starts a field nor follows a quote.
            let stray_mask = quotes & inside & !(field_starts | quotes << 1);
            if stray_mask == 0 || self.strays == Strays::Quote {
                break inside;
            }
            // Dropping a stray swaps opening and closing for all later quotes, so only the first one is certain.
            quotes ^= 1 << stray_mask.trailing_zeros();
        };
        self.in_quotes = inside >> 63 != 0;
        self.may_open = (field_ends | quotes | leading_spaces) >> (remaining.min(64) - 1) & 1 != 0;
        (terminators & !inside, field_ends & !inside)
    }
}
