//! [`ByteSet`]: a 256-bit set of byte values, laid out as lookup tables for a vector shuffle.
//!
//! A shuffle looks up all lanes at once in a 16-byte table. A byte's low nibble selects an entry of the set's tables,
//! and its high nibble selects a bit of that entry, so three shuffles test a vector against any set.

/// A shuffle table from the high nibble of a byte to the bit that represents the byte in a [`ByteSet`] table entry.
pub const HIGH_NIBBLE_BITS: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128];

/// A set of byte values.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct ByteSet {
    /// One table for ASCII and one for the other bytes. Bit `(byte >> 4) & 7` of `tables[byte >> 7][byte & 15]` is set
    /// if `byte` is a member.
    pub(super) tables: [[u8; 16]; 2],
}

impl ByteSet {
    pub const EMPTY: ByteSet = ByteSet { tables: [[0; 16]; 2] };
    pub const ASCII: ByteSet = ByteSet { tables: [[0xff; 16], [0; 16]] };

    #[inline]
    pub fn contains(&self, byte: u8) -> bool {
        self.tables[usize::from(byte >> 7)][usize::from(byte & 15)] >> (byte >> 4 & 7) & 1 != 0
    }

    pub const fn of(mut bytes: &[u8]) -> ByteSet {
        let mut set = ByteSet::EMPTY;
        while let [first, rest @ ..] = bytes {
            set.insert(*first);
            bytes = rest;
        }
        set
    }

    /// Returns this set with the bytes `first..=last` added.
    pub const fn with_range(mut self, mut first: u8, last: u8) -> ByteSet {
        self.insert(last);
        while first < last {
            self.insert(first);
            first += 1;
        }
        self
    }

    pub const fn insert(&mut self, byte: u8) {
        self.tables[byte as usize >> 7][byte as usize & 15] |= 1 << (byte >> 4 & 7);
    }

    pub fn len(&self) -> usize {
        self.tables.iter().map(|table| u128::from_ne_bytes(*table).count_ones() as usize).sum()
    }

    /// The members in ascending order.
    pub fn iter(&self) -> impl Iterator<Item = u8> {
        (0..=255).filter(|&byte| self.contains(byte))
    }

    pub fn union(self, other: ByteSet) -> ByteSet {
        self.combine(other, |a, b| a | b)
    }

    pub fn intersection(self, other: ByteSet) -> ByteSet {
        self.combine(other, |a, b| a & b)
    }

    pub fn complement(self) -> ByteSet {
        self.combine(self, |a, _| !a)
    }

    /// Applies a bitwise operator to the tables of two sets.
    fn combine(self, other: ByteSet, operator: impl Fn(u128, u128) -> u128) -> ByteSet {
        let table = |i: usize| operator(u128::from_ne_bytes(self.tables[i]), u128::from_ne_bytes(other.tables[i]));
        ByteSet { tables: [table(0).to_ne_bytes(), table(1).to_ne_bytes()] }
    }
}

impl FromIterator<u8> for ByteSet {
    fn from_iter<I: IntoIterator<Item = u8>>(bytes: I) -> ByteSet {
        let mut set = ByteSet::default();
        for byte in bytes {
            set.insert(byte);
        }
        set
    }
}
