//! What the compiler proved about a program whose records can be processed independently.

use super::operand::FunctionId;
use super::slot::Slot;
use crate::syntax::Relation;

pub struct Plan {
    /// The main rules as a worker runs them, with their reductions logged.
    pub main: FunctionId,
    pub sharing: Sharing,
}

/// How the main rules use the globals.
#[derive(Default)]
pub struct Sharing {
    /// Those that they only read.
    pub shared: Vec<Slot>,
    /// Those that each record assigns before it reads them.
    pub record_local: Vec<Slot>,
    pub reductions: Vec<Reduction>,
    /// Whether a worker must know how many records came before its chunk.
    pub reads_record_numbers: bool,
    /// Whether they may make an untyped element into a subarray, merely by reading.
    pub nested: bool,
}

/// A variable that the main rules only accumulate into.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reduction {
    pub slot: Slot,
    pub kind: ReductionKind,
    /// Whether it is an array, with one accumulator for each key.
    pub keyed: bool,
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
    /// `a[key] = constant`
    Mark,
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
