//! Handles to values and addresses in the Cranelift function that is being built.

/// An SSA value in Cranelift's intermediate representation (IR).
pub type Ir = cranelift_codegen::ir::Value;

/// The two words of an awk value. The high word holds the tag, and the low word of a number holds its bits.
#[derive(Clone, Copy)]
pub struct Pair {
    pub low: Ir,
    pub high: Ir,
}

/// A memory address, in the form that loads and stores take.
#[derive(Clone, Copy)]
pub struct Location {
    pub base: Ir,
    pub offset: i32,
}

impl Location {
    pub fn new(base: Ir, offset: usize) -> Location {
        Location { base, offset: offset as i32 }
    }

    pub fn plus(self, offset: i32) -> Location {
        Location { offset: self.offset + offset, ..self }
    }

    /// The high word of the value at this address.
    pub fn high(self) -> Location {
        self.plus(size_of::<u64>() as i32)
    }
}
