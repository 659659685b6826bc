//! The tables that stand beside the instructions: routines, and the first values of the globals.

use super::draft::Role;
use super::operand::Address;
use crate::syntax::Symbol;

/// What a global slot holds when a run starts.
#[derive(Clone, Copy)]
pub enum Initial {
    Variable(Symbol),
    /// A variable of the compiler's own.
    Hidden,
    Number(f64),
    /// Under `-M`, a number as the program spells it.
    Literal(Symbol),
    Text(Symbol),
    TypedRegex(Symbol),
    Unassigned,
}

impl Initial {
    pub fn is_constant(self) -> bool {
        !matches!(self, Initial::Variable(_) | Initial::Hidden)
    }
}

/// A stretch of code with its own frame: a function, or the rules of a phase.
#[derive(Clone)]
pub struct Routine {
    pub name: String,
    pub entry: Address,
    /// Its locals.
    pub parameters: Vec<Symbol>,
    pub role: Role,
    /// The most values in its frame, its locals and its link to the caller included. The verifier works this out.
    pub frame: usize,
}
