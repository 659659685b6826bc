//! A pass that puts a trap before every instruction, for the debugger and the tracer.
//!
//! The traps are separate instructions, so a program that has none pays nothing. This is the last pass: it doubles
//! every address, which the disassembler relies on.

use crate::bytecode::{Op, Special, UnlinkedRoutine};

pub fn add_traps(routines: &mut [UnlinkedRoutine]) {
    for routine in routines {
        *routine = routine.rewritten(|_, op, out| out.extend([Op::Trap, op]));
    }
}

/// The bits of the special variables that the runtime maintains only on demand, and that the debugger may show.
pub fn specials_for_debugger() -> u64 {
    let specials = [Special::Environ, Special::Procinfo, Special::Functab, Special::Rt];
    specials.iter().map(|&special| 1 << special as u32).sum()
}
