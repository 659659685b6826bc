//! The operators, which tokens, trees and instructions all name.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
}

/// A comparison, as the set of `value::Outcome`s for which it is true: one bit each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Relation {
    Greater = 0b0010,
    Less = 0b0100,
    NotEqual = 0b0111,
    Equal = 0b1000,
    GreaterOrEqual = 0b1010,
    LessOrEqual = 0b1100,
}
