//! What the compiler proved about a program whose records can be processed independently.

use super::operand::FunctionId;
use super::slot::Slot;
use crate::syntax::{Diagnostic, Relation};

pub struct Plan {
    /// The main rules as a worker runs them, with their reductions logged.
    pub main: FunctionId,
    pub sharing: Sharing,
    /// The places where a worker hands its chunk back, and why.
    pub hand_backs: Vec<Diagnostic>,
}

/// How the main rules use the globals.
#[derive(Default)]
pub struct Sharing {
    /// Those that they only read.
    pub shared: Vec<Slot>,
    /// Those that each record assigns before it reads them.
    pub record_local: Vec<Slot>,
    pub reductions: Vec<Reduction>,
    /// The arrays whose keys are shared out among the threads.
    pub owned: Vec<Slot>,
    /// The field that is their key, if that is the same for the whole record.
    pub key_field: Option<usize>,
    /// Whether a worker must know how many records came before its chunk.
    pub reads_record_numbers: bool,
    /// Whether they may make an untyped element into a subarray, merely by reading.
    pub nested: bool,
    /// Whether they print to a file or a command.
    pub redirects: bool,
    /// Whether the main VM must run the first record of each file.
    pub needs_first_records: bool,
}

/// A variable that the main rules only accumulate into.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reduction {
    pub slot: Slot,
    pub kind: ReductionKind,
    /// How many keys pick an accumulator: none in a scalar, one in an array, and more in arrays of arrays.
    pub keys: u8,
}

impl Reduction {
    /// Whether a worker simply accumulates in its own copy of the variable.
    pub fn is_kept_by_worker(&self) -> bool {
        self.keys == 0 && matches!(self.kind, ReductionKind::Count | ReductionKind::Append)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ReductionKind {
    /// `x++`
    Count,
    /// `x += term`
    Sum,
    Extreme(Extreme),
    /// `a[key]`
    Member,
    /// `a[key] = value`
    Store,
    /// `x = x text`
    Append,
}

/// `if (value > x) x = value`
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Extreme {
    pub relation: Relation,
    pub guard: Guard,
    /// Whether an element that wins is assigned to itself, which makes an untyped one a scalar.
    pub always_assigns: bool,
}

/// What lets the first value of a minimum or maximum through without a comparison.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Guard {
    None,
    /// `!(key in a) || ...`
    Absent,
    /// `x == "" || ...`
    Empty,
}
