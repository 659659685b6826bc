//! A set of byte values, laid out so that a vector shuffle can test 64 bytes against it.

/// Maps the high half of a byte to its bit in a `ByteSet` row.
pub const ROW_BITS: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128];

/// Bit `(byte >> 4) & 7` of `rows[byte >> 7][byte & 15]` says whether `byte` is a member.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct ByteSet {
    pub(super) rows: [[u8; 16]; 2],
}

impl ByteSet {
    pub const EMPTY: ByteSet = ByteSet { rows: [[0; 16]; 2] };
    pub const ASCII: ByteSet = ByteSet { rows: [[0xff; 16], [0; 16]] };

    #[inline]
    pub fn contains(&self, byte: u8) -> bool {
        self.rows[usize::from(byte >> 7)][usize::from(byte & 15)] >> (byte >> 4 & 7) & 1 != 0
    }

    pub const fn of(mut bytes: &[u8]) -> ByteSet {
        let mut set = ByteSet::EMPTY;
        while let [first, rest @ ..] = bytes {
            set.insert(*first);
            bytes = rest;
        }
        set
    }

    /// This set with the bytes from `first` to `last`.
    pub const fn with_range(mut self, mut first: u8, last: u8) -> ByteSet {
        self.insert(last);
        while first < last {
            self.insert(first);
            first += 1;
        }
        self
    }

    pub const fn insert(&mut self, byte: u8) {
        self.rows[byte as usize >> 7][byte as usize & 15] |= 1 << (byte >> 4 & 7);
    }

    pub fn len(&self) -> usize {
        self.rows.iter().map(|row| u128::from_ne_bytes(*row).count_ones() as usize).sum()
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

    fn combine(self, other: ByteSet, operator: impl Fn(u128, u128) -> u128) -> ByteSet {
        let row = |i: usize| operator(u128::from_ne_bytes(self.rows[i]), u128::from_ne_bytes(other.rows[i]));
        ByteSet { rows: [row(0).to_ne_bytes(), row(1).to_ne_bytes()] }
    }
}

impl FromIterator<u8> for ByteSet {
    fn from_iter<I: IntoIterator<Item = u8>>(bytes: I) -> ByteSet {
        let mut set = ByteSet::default();
        bytes.into_iter().for_each(|byte| set.insert(byte));
        set
    }
}
