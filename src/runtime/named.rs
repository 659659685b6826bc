//! Reads and assigns `@name`: a column of a table, or a member of a JSON object.

use super::cells::array_in;
use super::columns::Found;
use super::state::Runtime;
use super::stop::{Fallible, fail};
use crate::bytecode::ColumnId;
use crate::record::json::Encoder;
use crate::value::{Key, Value, lossy};

/// Whether a member is being assigned its own value. An object or an array must then not become a string.
fn is_same_input(old: &Value, new: &Value) -> bool {
    old.len() > 0 && old.kind() == new.kind() && old.same_text(new)
}

impl Runtime<'_> {
    #[inline(always)]
    pub fn column_at(&mut self, id: ColumnId) -> Fallible<Value> {
        match self.record.found_field(self.columns.known_number(id)) {
            Some(value) => Ok(value),
            None if self.settings.input.format.record_kind() == crate::config::RecordKind::Json => {
                Ok(self.member_at(id))
            }
            None => self.look_up_column(id),
        }
    }

    #[inline(never)]
    pub fn column_number(&mut self, id: ColumnId) -> Fallible<f64> {
        let value = self.column_at(id)?;
        Ok(self.convert.number_inline(&value))
    }

    #[inline(never)]
    fn member_at(&mut self, id: ColumnId) -> Value {
        self.record.member(&self.program.columns.names[id.index()].text)
    }

    #[inline(never)]
    fn look_up_column(&mut self, id: ColumnId) -> Fallible<Value> {
        let found = self.columns.constant(id)?;
        let number = self.accept(found)?;
        Ok(self.record.field(number)?)
    }

    pub(super) fn column(&mut self, name: &Value) -> Fallible<Value> {
        let name = self.convert.text(name);
        if self.settings.input.format.record_kind() == crate::config::RecordKind::Json {
            return Ok(self.record.member(name.bytes()));
        }
        let found = self.columns.computed(&name)?;
        let number = self.accept(found)?;
        Ok(self.record.field(number)?)
    }

    #[inline]
    pub(super) fn accept(&mut self, found: Found) -> Fallible<usize> {
        if let Some(warning) = found.warning {
            self.streams.warn_once(&warning)?;
        }
        Ok(found.number)
    }

    pub(super) fn assign_column(&mut self, name: &Value, value: Value) -> Fallible {
        let name = self.convert.text(name);
        if self.settings.input.format.record_kind() == crate::config::RecordKind::Json {
            return self.assign_member(name.bytes(), &value);
        }
        if self.columns.lacks(&name) {
            self.add_column(&name)?;
        }
        let found = self.columns.computed(&name)?;
        let number = self.accept(found)?;
        Ok(self.record.assign_field(number, value)?)
    }

    #[cold]
    fn add_column(&mut self, name: &Value) -> Fallible {
        self.streams.check_is_own()?;
        self.columns.add(name);
        if let (None, Some(header)) = (self.columns.foreign(), self.columns.main()) {
            self.list_name(header.names().len(), name.bytes())?;
        }
        if !self.written.lacks(name.bytes()) {
            return Ok(());
        }
        let warning = format!("the column {:?} is added after the header was written", lossy(name.bytes()));
        self.streams.warn_once(&warning)
    }

    /// A line that is not an object has been reported, and stays as it is. An empty one becomes an object.
    fn assign_member(&mut self, name: &[u8], value: &Value) -> Fallible {
        if self.record.len() == 0 {
            self.set_record(Value::text(b"{}"))?;
        }
        let mut encoder = Encoder::new(&self.convert);
        let name = encoder.repair(name);
        if value.is_input() && is_same_input(&self.record.member(&name), value) {
            return Ok(());
        }
        let mut json = Vec::new();
        encoder.scalar(value, &mut json);
        if encoder.has_replaced_bytes() {
            self.streams.warn_once(Encoder::REPLACED_BYTES)?;
        }
        let listed = if self.program.columns.uses_fields_array { Some(self.record.field_count()?) } else { None };
        self.record.assign_member(&name, &json)?;
        if let Some(listed) = listed {
            for (key, number) in self.record.keys(listed).iter().zip(listed + 1..) {
                self.list_name(number, key.bytes())?;
            }
        }
        Ok(())
    }

    /// Assigns `$number` under `--jsonl`.
    #[inline(never)]
    pub(super) fn assign_numbered_member(&mut self, number: usize, value: &Value) -> Fallible {
        if self.record.document().0.is_empty() {
            return Ok(());
        }
        if number > self.record.field_count()? {
            return fail(format!("this object has no member {number}; add one by name, as in @\"name\" = x"));
        }
        if value.is_input() && is_same_input(&self.record.field(number)?, value) {
            return Ok(());
        }
        let (mut encoder, mut json) = (Encoder::new(&self.convert), Vec::new());
        encoder.scalar(value, &mut json);
        if encoder.has_replaced_bytes() {
            self.streams.warn_once(Encoder::REPLACED_BYTES)?;
        }
        Ok(self.record.assign_numbered_member(number, &json)?)
    }

    /// Adds one name to FIELDS.
    fn list_name(&mut self, number: usize, name: &[u8]) -> Fallible {
        if let Some(slot) = self.program.variable("FIELDS") {
            array_in(self.variables.get_mut(slot), Some(slot))?.set(&Key::Integer(number), Value::input(name));
        }
        Ok(())
    }

    /// Brings FIELDS up to date.
    #[inline(never)]
    pub(super) fn list_names(&mut self) -> Fallible {
        let Some(slot) = self.program.variable("FIELDS") else { return Ok(()) };
        let names: Vec<Value> = match self.columns.main() {
            Some(header) => header.names().iter().map(|name| Value::input(name)).collect(),
            None if self.settings.input.format.record_kind() == crate::config::RecordKind::Json => self.record.keys(0),
            None => return Ok(()),
        };
        array_in(self.variables.get_mut(slot), Some(slot))?.set_list(names.into_iter());
        Ok(())
    }
}
