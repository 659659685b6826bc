//! The immediate operands of instructions, other than slots: table indexes, comparison masks, lvalues and modes.
//!
//! Each is `Copy` and small, so that an instruction fits in 16 bytes. `--dump-bytecode` prints their `Debug` forms.

use super::slot::Slot;
use super::special::Special;
use crate::syntax::{Operator, Parameter, Relation};
use crate::value::CompareResult;

/// Defines index types, each of which prints as its prefix and its number.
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
    /// The index of an instruction. During code generation, the number of a label instead.
    Address "@";
    /// The index of a routine: a function, or the rules of a phase.
    RoutineId "function ";
    /// A regex constant, or a site: the cache entry into which `SetRegex` compiles a dynamic regex.
    RegexId "regex ";
    /// A constant printf format.
    FormatId "format ";
    /// A column whose name is a constant.
    ColumnId "column ";
    /// The header labels of one `print`, under `--keep-header`.
    HeaderId "header ";
    /// An entry in `Program::counters`.
    CounterId "counter ";
    /// An entry in `Settings::host_functions`.
    HostId "host function ";
    /// An entry in `GlobalUsage::reductions`.
    ReductionId "reduction ";
    /// An entry in `GlobalUsage::shared_tables`.
    TableId "table ";
}

impl RegexId {
    /// The site for regexes that have none of their own, as in an indirect call.
    pub const SPARE: RegexId = RegexId(0);
}

/// A condition on a comparison, as a mask of the results for which it is true.
///
/// From the lowest, the bits are unordered (a NaN), greater, less and equal. A mask can express the negation of a
/// relation, which another relation cannot: with a NaN, `!(a < b)` differs from `a >= b`.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(transparent)]
pub struct CompareMask(u8);

impl CompareMask {
    const ALL: u8 = 0b1111;
    /// The results other than equal: unordered, greater and less.
    const UNEQUAL: u8 = 0b0111;

    /// The condition that the truth of `relation` equals `when`.
    pub fn new(relation: Relation, when: bool) -> CompareMask {
        CompareMask(if when { relation as u8 } else { !(relation as u8) & CompareMask::ALL })
    }

    /// Whether the condition is true for this result of a comparison.
    #[inline(always)]
    pub fn holds(self, outcome: CompareResult) -> bool {
        u32::from(self.0) >> outcome as u32 & 1 != 0
    }

    /// Compares two numbers. `<=` and `<` have fast paths, because they close counting loops.
    #[inline(always)]
    pub fn holds_for_numbers(self, a: f64, b: f64) -> bool {
        if self.0 == Relation::LessOrEqual as u8 {
            a <= b
        } else if self.0 == Relation::Less as u8 {
            a < b
        } else {
            self.holds(CompareResult::of(a, b))
        }
    }

    #[cfg(feature = "native")]
    pub fn bits(self) -> u8 {
        self.0
    }

    /// Whether the condition depends on order, unlike `==` and `!=`.
    #[inline(always)]
    pub fn is_ordered(self) -> bool {
        self.0 & CompareMask::UNEQUAL != 0 && self.0 & CompareMask::UNEQUAL != CompareMask::UNEQUAL
    }
}

impl std::fmt::Debug for CompareMask {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        for (bit, sign) in ["?", ">", "<", "="].into_iter().enumerate().rev() {
            if self.0 >> bit & 1 != 0 {
                f.write_str(sign)?;
            }
        }
        Ok(())
    }
}

/// The type as which a variable or an element is read. An untyped value is neither scalar nor array until its first
/// use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Access {
    /// As a scalar. An array is an error.
    Scalar,
    /// As a scalar that is likely to be used as a number. Input text is parsed, and the number is cached with it.
    Number,
    /// As an array. An untyped value becomes an array, and a scalar is an error.
    Array,
    /// As either type, as for `length`. An untyped value stays untyped.
    Any,
    /// As the argument of a function that may use it as an array. An untyped value becomes a tentative array: an empty
    /// array that caller and callee share, and that can still turn into a scalar.
    Argument,
}

impl Access {
    /// How to fetch an argument of a function that rawk provides.
    pub fn for_parameter(parameter: Parameter) -> Access {
        match parameter {
            Parameter::Scalar | Parameter::Assigned => Access::Scalar,
            Parameter::Any => Access::Any,
            Parameter::ArrayIn | Parameter::ArrayOut | Parameter::ArrayInOut => Access::Array,
        }
    }
}

/// The destination of an assignment. Some variants take stack operands that select it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lvalue {
    /// An ordinary global or local variable.
    Variable(Slot),
    /// A variable that awk defines. Assigning one may have further effects, as with NF and FS.
    Special(Special),
    /// An array element. Operands: `key array`.
    Element,
    /// A field. Operand: its number.
    Field,
    /// A named column. Operand: its name.
    Column,
    /// The record, `$0`.
    Record,
    /// An element of an array that may be SYMTAB, in which case it is the global that the key names. Operands:
    /// `key array`.
    SymtabElement,
    /// A value whose change is discarded, as in `sub(/a/, "b", "text")`. Operand: the value.
    Temporary,
}

impl Lvalue {
    /// The slot of an ordinary variable.
    pub fn slot(self) -> Option<Slot> {
        match self {
            Lvalue::Variable(slot) => Some(slot),
            Lvalue::Special(_) | Lvalue::Element | Lvalue::SymtabElement | Lvalue::Temporary => None,
            Lvalue::Field | Lvalue::Column | Lvalue::Record => None,
        }
    }

    /// How many stack operands select the lvalue.
    pub fn operand_count(self) -> usize {
        match self {
            Lvalue::Variable(_) | Lvalue::Special(_) | Lvalue::Record => 0,
            Lvalue::Field | Lvalue::Column | Lvalue::Temporary => 1,
            Lvalue::Element | Lvalue::SymtabElement => 2,
        }
    }
}

/// How an assignment computes the new value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AssignOp {
    /// `=`, whose right side is on the stack.
    Assign,
    /// `+=` and the like, whose right side is on the stack.
    Update(Operator),
    /// `++` or `--`, which add 1 or -1.
    Step(i8),
}

/// Which value an assignment leaves on the stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum AssignResult {
    /// No value: the assignment is a statement.
    Nothing,
    /// The number that the lvalue held before, as for `x++`.
    Old,
    /// The value that was assigned.
    New,
}

/// The value that one update contributes to a reduction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Contribution {
    /// No value: the update only creates an element.
    Nothing,
    /// A value on the stack.
    Value,
    /// The negation of a value on the stack, as for `-=`.
    NegatedValue,
    /// A constant, as for `++` and `--`.
    Step(i8),
}

impl Contribution {
    /// Whether the value is on the stack.
    pub fn is_operand(self) -> bool {
        matches!(self, Contribution::Value | Contribution::NegatedValue)
    }
}

/// The separator argument of `split`, or the pattern argument of `patsplit`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SplitSeparator {
    /// The argument is omitted, so FS or FPAT applies.
    Default,
    /// A regex constant.
    Regex(RegexId),
    /// A value on the stack, which is interpreted by the rules for FS. The site caches its regex.
    Operand(RegexId),
}

/// An arithmetic operator with arbitrary precision, for `-M`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BignumOp {
    Binary(Operator),
    Negate,
    /// Unary `+`, which converts to a number.
    Plus,
}
