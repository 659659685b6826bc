//! What instructions hold, besides slots: indexes, tests and places.

use super::slot::Slot;
use super::special::Special;
use crate::syntax::{Operator, Relation};
use crate::value::Outcome;

macro_rules! indexes {
    ($($(#[$doc:meta])* $name:ident $prefix:literal;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq)]
        #[repr(transparent)]
        pub struct $name(pub u32);

        impl $name {
            #[inline(always)]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl std::fmt::Debug for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
                write!(f, "{}{}", $prefix, self.0)
            }
        }
    )*};
}

indexes! {
    /// An instruction. While code is being generated, a label.
    Address "@";
    FunctionId "function ";
    /// A regex constant, or a site that `SetRegex` fills.
    RegexId "regex ";
    /// A constant printf format.
    FormatId "format ";
    /// A column whose name is a constant.
    ColumnId "column ";
    /// The labels of one `print`, under `--keep-header`.
    CaptionId "caption ";
    /// An entry in `Program::counters`.
    CounterId "counter ";
    /// An entry in `Settings::host_functions`.
    HostId "host function ";
    /// An entry in `Plan::reductions`.
    ReductionId "reduction ";
}

impl RegexId {
    /// The site for regexes that have none of their own, as in an indirect call.
    pub const SPARE: RegexId = RegexId(0);
}

/// The outcomes of a comparison for which a condition is true: one bit each.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(transparent)]
pub struct Test(u8);

impl Test {
    /// True when the truth of `relation` equals `when`.
    pub fn new(relation: Relation, when: bool) -> Test {
        Test(if when { relation as u8 } else { !(relation as u8) & 15 })
    }

    #[inline(always)]
    pub fn holds(self, outcome: Outcome) -> bool {
        u32::from(self.0) >> outcome as u32 & 1 != 0
    }

    /// `holds` for two numbers, quickest for the tests that end counting loops.
    #[inline(always)]
    pub fn holds_for(self, a: f64, b: f64) -> bool {
        if self.0 == Relation::LessOrEqual as u8 {
            a <= b
        } else if self.0 == Relation::Less as u8 {
            a < b
        } else {
            self.holds(Outcome::of(a, b))
        }
    }

    #[cfg(feature = "native")]
    pub fn bits(self) -> u8 {
        self.0
    }

    /// Whether it tells less from greater.
    #[inline(always)]
    pub fn is_ordered(self) -> bool {
        self.0 & 7 != 0 && self.0 & 7 != 7
    }
}

impl std::fmt::Debug for Test {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let outcomes = ["?", ">", "<", "="].into_iter().enumerate().rev().filter(|(bit, _)| self.0 >> bit & 1 != 0);
        f.write_str(&outcomes.map(|(_, sign)| sign).collect::<String>())
    }
}

/// What a variable or an element is wanted as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Access {
    Scalar,
    /// A scalar that is likely to be used as a number. If it is input, it is kept as one for next time.
    Number,
    /// An untyped value becomes an array.
    Array,
    /// As it is.
    Any,
    /// For a function that may use it as an array: an untyped value becomes a tentative array.
    Shared,
}

/// Something that can be assigned, and the operands that pick it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Variable(Slot),
    Special(Special),
    /// `key array`
    Element,
    /// `number`
    Field,
    /// `name`
    Column,
    /// `$0`
    Record,
    /// `name`: an element of SYMTAB.
    Symbol,
    /// `value`: a change to it is lost.
    Temporary,
}

impl Place {
    pub fn operands(self) -> usize {
        match self {
            Place::Variable(_) | Place::Special(_) | Place::Record => 0,
            Place::Field | Place::Column | Place::Symbol | Place::Temporary => 1,
            Place::Element => 2,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    /// `=`, with an operand.
    Assign,
    /// `+=` and the like, with an operand.
    Update(Operator),
    /// `++` or `--`.
    Step(i8),
}

/// Which value an assignment leaves on the stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Yield {
    Nothing,
    Old,
    New,
}

/// What one update brings to a reduction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Contribution {
    Nothing,
    /// An operand.
    Value,
    NegatedValue,
    Step(i8),
}

impl Contribution {
    pub fn is_operand(self) -> bool {
        matches!(self, Contribution::Value | Contribution::NegatedValue)
    }
}

/// What `split` and `patsplit` cut by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Separator {
    /// FS or FPAT.
    Default,
    Regex(RegexId),
    /// An operand, read as FS is. The site keeps its regex.
    Operand(RegexId),
}

/// An operator under `-M`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Calculation {
    Binary(Operator),
    Negate,
    Plus,
}
