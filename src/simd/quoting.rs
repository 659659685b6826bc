//! Tells what in CSV text lies inside quotes.

use super::lanes::{Lanes, live};

/// What a quote in the middle of an unquoted field is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Strays {
    Literal,
    /// The same, but a quote after nothing but spaces opens its field.
    LiteralAfterText,
    Quote,
}

/// How far a scan of CSV text has come.
#[derive(Clone, Copy, Debug)]
pub struct Quoting {
    separator: u8,
    strays: Strays,
    inside: bool,
    /// Whether a quote may open at the next byte.
    may_open: bool,
}

impl Quoting {
    /// The state at the start of a record.
    pub fn new(separator: u8, strays: Strays) -> Quoting {
        Quoting { separator, strays, inside: false, may_open: true }
    }

    pub fn restart(&mut self) {
        *self = Quoting::new(self.separator, self.strays);
    }

    pub fn separator(&self) -> u8 {
        self.separator
    }

    pub fn is_open(&self) -> bool {
        self.inside
    }

    /// Takes in one step of which `remaining` bytes count. Returns the places outside quotes of `wanted`, and of that or
    /// the separator.
    #[inline(always)]
    pub(super) fn step<L: Lanes>(&mut self, lanes: L, chunk: L::Chunk, remaining: usize, wanted: u8) -> (u64, u64) {
        let mut quotes = lanes.equal(chunk, b'"') & live(remaining);
        let targets = lanes.equal(chunk, wanted);
        let boundaries = targets | lanes.equal(chunk, self.separator);
        let mut starts = boundaries << 1 | u64::from(self.may_open);
        let mut padding = 0;
        if self.strays == Strays::LiteralAfterText {
            let spaces = lanes.equal(chunk, b' ');
            // The carry runs through the spaces that a field starts with.
            padding = spaces & !spaces.wrapping_add(starts & spaces);
            starts |= padding << 1;
        }
        let inside = loop {
            let inside = lanes.running_parity(quotes) ^ u64::from(self.inside).wrapping_neg();
            let strays = quotes & inside & !(starts | quotes << 1);
            if strays == 0 || self.strays == Strays::Quote {
                break inside;
            }
            quotes ^= 1 << strays.trailing_zeros();
        };
        self.inside = inside >> 63 != 0;
        self.may_open = (boundaries | quotes | padding) >> (remaining.min(64) - 1) & 1 != 0;
        (targets & !inside, boundaries & !inside)
    }
}
