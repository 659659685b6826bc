//! The arithmetic and comparison operators. Tokens, the AST and the bytecode share these types.

/// A binary arithmetic operator.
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

/// A comparison operator. Its value is the set of results for which it is true. From the highest bit to the lowest,
/// these are equal, less, greater and unordered (a NaN).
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
