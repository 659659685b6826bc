//! Switches a run to a program that has a snippet for the debugger, and back.
//!
//! Such a program is the running one with one more routine. Its slots, regexes and formats extend the running
//! program's, so everything that the run has built stays valid. The snippet works on a copy of the table of globals,
//! because a suspended dispatch loop may point into the original.

use super::builtins::bignum;
use super::state::Runtime;
use super::vars::Variables;
use crate::bytecode::{Program, Slot};
use crate::value::Value;
use std::collections::BTreeMap;

/// The variables that the program lacks, which a snippet or the command line has given a value.
pub type ExtraVariables = BTreeMap<String, Value>;

impl<'a> Runtime<'a> {
    /// Switches to `extended`. Returns the original globals, for [`Runtime::leave_snippet`].
    pub fn enter_snippet(&mut self, extended: &'a Program, extras: &ExtraVariables) -> Variables<'a> {
        let original = std::mem::replace(&mut self.core.variables, Variables::untyped(extended));
        self.switch_program(extended);
        bignum::parse_literals(&mut self.core);
        let variables = &mut self.core.variables;
        for &(slot, truth) in &extended.columns.booleans {
            *variables.get_mut(slot) = Value::boolean(truth);
        }
        for slot in (0..original.program().code.globals().len()).map(Slot::global) {
            *variables.get_mut(slot) = original.get(slot).clone();
        }
        for (name, value) in extras {
            variables.set_named(name, value.clone());
        }
        original
    }

    /// Switches back, and keeps what the snippet has assigned.
    pub fn leave_snippet(&mut self, original: Variables<'a>, extras: &mut ExtraVariables) {
        let program = original.program();
        let changed = std::mem::replace(&mut self.core.variables, original);
        self.switch_program(program);
        let count = program.code.globals().len();
        // Hidden variables keep their values, because the run may be paused in a `switch` that the snippet has run too.
        for (_, slot) in program.variable_names() {
            *self.core.variables.get_mut(slot) = changed.get(slot).clone();
        }
        for (name, slot) in changed.program().variable_names().filter(|(_, slot)| slot.index() >= count) {
            extras.insert(name.into(), changed.get(slot).clone());
        }
    }

    fn switch_program(&mut self, program: &'a Program) {
        self.core.program = program;
        self.regexes.switch_program(program);
        self.output.switch_program(program);
    }
}
