//! Finds whether a program can be seen to do anything but `print`. If not, `--limit` may end the run at its last row.

use super::effects::{Effects, SideEffect};
use super::program::UnlinkedProgram;
use crate::bytecode::Op;
use crate::syntax::Builtin;

/// Whether every effect outside the program's variables is a `print` to standard output.
pub fn only_prints(program: UnlinkedProgram) -> bool {
    let is_unseen = |&op: &Op| {
        use SideEffect::*;
        match Effects::of(op).side_effect {
            None | Some(Next | NextFile | Symtab) => true,
            Some(Stdout) => matches!(op, Op::Print { .. }),
            Some(Impure(builtin)) => builtin != Builtin::System,
            Some(RedirectedOutput | Getline | Exit | IndirectCall | Extension) => false,
        }
    };
    program.routines.iter().flat_map(|routine| &routine.ops).all(is_unseen)
}
