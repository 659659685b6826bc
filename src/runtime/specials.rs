//! What assigning a built-in variable does.

use super::cells::{assign, definite_array};
use super::linter::Strictness;
use super::separators::SeparatorParts;
use super::state::Runtime;
use super::stop::{Fallible, fail};
use crate::bytecode::{Slot, Special};
use crate::config::ExternalValue;
use crate::record::Splitter;
use crate::syntax::is_reserved;
use crate::value::{BigNumber, Value};

impl Runtime<'_> {
    /// An assignment from outside the program. One to a variable that the program does not have does nothing.
    pub fn assign_by_name(&mut self, name: &str, (text, origin): &ExternalValue) -> Fallible {
        if self.program.function(name).is_some() || is_reserved(name.as_bytes(), self.program.language) {
            return fail(format!("cannot assign to `{name}`, which is not a variable"));
        }
        let Some(slot) = self.program.variable(name) else { return Ok(()) };
        if definite_array(self.variables.get(slot)).is_some() {
            return fail(format!("cannot assign to `{name}`, which is an array"));
        }
        self.set_global(slot, self.convert.command_line_value(text, *origin))?;
        self.say_warnings(None)
    }

    /// Assigns a global as the program would.
    pub(super) fn set_global(&mut self, slot: Slot, value: Value) -> Fallible {
        match Special::in_slot(slot) {
            Some(special) => self.set_special(special, value),
            None => assign(self.variables.get_mut(slot), value, Some(slot)),
        }
    }

    pub(super) fn set_special(&mut self, special: Special, mut value: Value) -> Fallible {
        use Special::*;
        let old = self.variables.special(special);
        match special {
            Nf => {
                self.set_field_count(self.convert.number(&value))?;
                self.variables.put(Nf, value);
                return Ok(());
            }
            // As in gawk, a whole number stays as it is spelt until the next record is counted.
            Nr | Fnr if self.convert.number(&value).fract() == 0.0 && !value.is_number() => self.operands.slow_down(),
            Nr | Fnr => value = Value::number(self.convert.number(&value).trunc()),
            Ofs => {
                // A record is rebuilt with the separator under which its fields were assigned.
                self.refresh_record()?;
                self.printer.note_assigned_separator();
            }
            Rs if value.is_text() && value.kind() == old.kind() && value.same_text(old) => return Ok(()),
            _ => {}
        }
        assign(self.variables.get_mut(special.slot()), value, Some(special.slot()))?;
        self.apply(special)
    }

    /// Brings the parts that depend on a variable up to date with it.
    fn apply(&mut self, special: Special) -> Fallible {
        use Special::*;
        let value = self.variables.special(special);
        match special {
            Convfmt => {
                let text = self.convert.text(value);
                self.convert.format.set(text.bytes())?
            }
            Ofmt => self.printer.number_format_mut().set(self.convert.text(value).bytes())?,
            Fs | Fpat | Fieldwidths | Rs if self.settings.input.format.is_csv() => {
                let name = special.name();
                self.streams
                    .say(&format!("warning: {name} has no effect with --csv; --csv-separator sets the separator"))?;
            }
            Fs | Fpat | Fieldwidths | Rs
                if self.settings.input.format.record_kind() == crate::config::RecordKind::Json =>
            {
                self.streams.say(&format!("warning: {} does not cut up input with --jsonl", special.name()))?;
            }
            Fs | Fpat | Fieldwidths => {
                self.variables.set_process_setting("FS", Value::text(special.name().as_bytes()));
                self.read_separators(Some(special))?;
            }
            Rs => self.read_separators(None)?,
            Ignorecase => {
                self.convert.ignore_case = self.convert.truth(value);
                if !self.settings.input.format.is_csv()
                    && self.settings.input.format.record_kind() != crate::config::RecordKind::Json
                {
                    self.read_separators(None)?;
                }
            }
            Prec | Roundmode => self.apply_precision(special)?,
            Errno => self.variables.set_process_setting("errno", Value::number(0.0)),
            Lint => self.linter.strictness = Strictness::of(value, &self.convert),
            _ => {}
        }
        Ok(())
    }

    /// Applies the variable for fields that was assigned, or else RS and then that: both depend on IGNORECASE, and FS
    /// depends on RS.
    fn read_separators(&mut self, for_fields: Option<Special>) -> Fallible {
        let mut sources = SeparatorParts {
            variables: &self.variables,
            convert: &self.convert,
            regexes: &mut self.regexes,
            warnings: &mut self.warnings,
        };
        if for_fields.is_none() && self.separators.read_terminator(&mut sources)? {
            self.streams.set_terminator(self.separators.terminator());
        }
        self.separators.read_splitter(for_fields, &mut sources)?;
        self.record.set_splitter(self.separators.splitter().clone());
        Ok(())
    }

    /// NF, spelt as it was assigned if that still holds.
    pub(super) fn spelt_field_count(&mut self) -> Fallible<Value> {
        let count = self.record.field_count()?;
        let assigned = self.variables.special(Special::Nf);
        let holds = self.record.has_assigned_fields() && self.convert.number(assigned) == count as f64;
        Ok(if holds { assigned.clone() } else { Value::count(count) })
    }

    /// Counts a record, whatever NR and FNR have been assigned.
    pub(super) fn count_record(&mut self) {
        for counter in [Special::Nr, Special::Fnr] {
            let old = self.variables.special(counter);
            let new = match self.convert.precision() {
                Some(precision) => {
                    Value::big(self.convert.big_number(old).truncated().add(&BigNumber::of_number(1.0), precision))
                }
                None => Value::number(self.convert.number(old) + 1.0),
            };
            self.variables.put(counter, new);
        }
    }

    pub(super) fn set_splitter(&mut self, splitter: Splitter) {
        self.record.set_splitter(splitter.clone());
        self.separators.set_splitter(splitter);
    }
}
