//! Assigns globals, and passes an assignment to a special variable on to the subsystems that depend on it.

use super::builtins::bignum;
use super::error::{Fallible, fail};
use super::state::Runtime;
use super::vars::{assign, definite_array};
use crate::bytecode::{Slot, Special};
use crate::config::ExternalValue;
use crate::syntax::is_reserved;
use crate::value::Value;

impl Runtime<'_> {
    /// Applies the settings that come before BEGIN: the sandbox's check of extensions, `-v`, and `-M`'s literals.
    pub fn initialize(&mut self) -> Fallible {
        self.builtins.check_extensions(&self.core)?;
        if self.core.convert.keeps_cell_digits {
            self.output.number_format().keep_two_decimals();
        }
        for (name, value) in &self.core.settings.assignments {
            self.assign_by_name(name, value)?;
        }
        self.core.streams.set_standard_text_mode();
        bignum::parse_literals(&mut self.core);
        Ok(())
    }

    /// Makes an assignment from outside the program. One to a variable that the program lacks does nothing.
    pub(super) fn assign_by_name(&mut self, name: &str, (text, origin): &ExternalValue) -> Fallible {
        let program = self.core.program;
        if program.function(name).is_some() || is_reserved(name.as_bytes(), program.language) {
            return fail(format!("cannot assign to `{name}`, which is not a variable"));
        }
        let Some(slot) = program.variable(name) else { return Ok(()) };
        if definite_array(self.core.variables.get(slot)).is_some() {
            return fail(format!("cannot assign to `{name}`, which is an array"));
        }
        self.assign_global(slot, self.core.convert.command_line_value(text, *origin))?;
        self.core.print_warnings(None)
    }

    /// Assigns a global as the program would.
    pub(super) fn assign_global(&mut self, slot: Slot, value: Value) -> Fallible {
        match Special::in_slot(slot) {
            Some(special) => self.assign_special(special, value),
            None => assign(self.core.variables.get_mut(slot), value, Some(slot)),
        }
    }

    pub(super) fn assign_special(&mut self, special: Special, mut value: Value) -> Fallible {
        use Special::*;
        let core = &mut self.core;
        let old = core.variables.special(special);
        match special {
            Nf => {
                self.records.assign_field_count(core.convert.number(&value))?;
                core.variables.put(Nf, value);
                return Ok(());
            }
            // As in gawk, a whole number keeps its text until the next record is counted, which the slow path can do.
            Nr | Fnr if core.convert.number(&value).fract() == 0.0 && !value.is_number() => self.input.use_slow_path(),
            Nr | Fnr => value = Value::number(core.convert.number(&value).trunc()),
            Ofs => {
                // A record is rebuilt with the separator under which its fields were assigned.
                self.records.refresh(core)?;
                self.records.use_own_separator(core.settings);
            }
            Rs if value.is_text() && value.kind() == old.kind() && value.same_text(old) => return Ok(()),
            _ => {}
        }
        assign(core.variables.get_mut(special.slot()), value, Some(special.slot()))?;
        self.apply(special)
    }

    /// Updates the subsystems that cache what a special variable means.
    fn apply(&mut self, special: Special) -> Fallible {
        use Special::*;
        let Runtime { core, records, input, output, regexes, linter, .. } = self;
        let value = core.variables.special(special);
        let format = core.settings.input.format;
        match special {
            Convfmt => {
                let text = core.convert.text(value);
                core.convert.keeps_cell_digits = false;
                core.convert.format.set(text.bytes())?
            }
            Ofmt => output.number_format().set(core.convert.text(value).bytes())?,
            Fs | Fpat | Fieldwidths | Rs if let Some(warning) = format.ignored_separator_warning(special.name()) => {
                core.streams.print_message(&format!("warning: {warning}"))?;
            }
            Fs | Fpat | Fieldwidths => {
                core.variables.set_process_setting("FS", Value::text(special.name().as_bytes()));
                input.apply_separators(Some(special), regexes, records, core)?;
            }
            Rs => input.apply_separators(None, regexes, records, core)?,
            Ignorecase => {
                core.convert.ignore_case = core.convert.truth(value);
                if format.uses_separator_variables() {
                    input.apply_separators(None, regexes, records, core)?;
                }
            }
            Prec | Roundmode => {
                bignum::apply_precision(special, core)?;
                output.number_format().style = core.convert.format.style;
            }
            Errno => core.variables.set_process_setting("errno", Value::number(0.0)),
            Binmode => core.io().apply_binmode()?,
            Lint => linter.configure(value, &core.convert),
            // These are read each time that they are used.
            Nr | Fnr | Nf | Ofs | Ors | Subsep | Rstart | Rlength | Filename | Argc | Argv | Environ | Rt | Argind
            | Procinfo | Symtab | Functab | Textdomain => {}
        }
        Ok(())
    }
}
