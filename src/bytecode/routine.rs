//! The entries of the two tables that linked code has beside its instructions: one for routines, one for global slots.

use super::operand::Address;
use super::unlinked::RoutineRole;
use crate::syntax::Symbol;

/// What a global slot holds when a run starts. Constants have global slots too, so one instruction loads either.
#[derive(Clone, Copy)]
pub enum InitialValue {
    /// A variable with this name.
    Variable(Symbol),
    /// A variable that the program cannot name, such as the state of a range pattern.
    Hidden,
    Number(f64),
    /// The source text of a numeric constant under `-M`, which is parsed when the run starts.
    BignumLiteral(Symbol),
    Text(Symbol),
    /// A constant such as `@/pattern/`.
    TypedRegex(Symbol),
    /// The constant that is both `""` and 0, as an unassigned variable is.
    Unassigned,
}

impl InitialValue {
    pub fn is_constant(self) -> bool {
        !matches!(self, InitialValue::Variable(_) | InitialValue::Hidden)
    }
}

/// A linked unit of code with its own stack frame: a function, or the rules of a phase.
#[derive(Clone)]
pub struct Routine {
    pub name: String,
    pub entry: Address,
    /// The names of the parameters, which are the only local variables in awk.
    pub parameters: Vec<Symbol>,
    pub role: RoutineRole,
    /// The frame size in values: the locals, one value for the link to the caller, and the deepest operand stack.
    pub frame_size: usize,
}
