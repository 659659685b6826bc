//! What the compiler proved about a program whose records can be processed independently.

use super::{Routine, Slot};
use crate::syntax::ast::Relation;

pub struct Plan {
    /// The main rules as a worker runs them, with their reductions logged.
    pub main: Routine,
    /// Globals that the main rules only read.
    pub shared: Vec<Slot>,
    /// Globals that each record assigns before it reads them.
    pub record_local: Vec<Slot>,
    pub reductions: Vec<Reduction>,
    /// Whether a worker must know how many records came before its chunk.
    pub reads_record_numbers: bool,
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
    /// `if (value > x) x = value`, with this relation.
    Extreme(Relation, Guard),
    /// `a[key]`
    Member,
    /// `x = constant`
    Mark,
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
