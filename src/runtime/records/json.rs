//! A record as a JSON object, whose fields are its members.

use super::Records;
use crate::bytecode::ColumnId;
use crate::config::RecordKind;
use crate::record::json::Encoder;
use crate::runtime::core::Core;
use crate::runtime::error::{Fallible, fail};
use crate::value::Value;

/// Whether a member is being assigned its own value. An object or an array must then not become a string.
fn is_same_input(old: &Value, new: &Value) -> bool {
    old.len() > 0 && old.kind() == new.kind() && old.same_text(new)
}

impl Records<'_> {
    #[inline(never)]
    pub(super) fn member_at(&mut self, id: ColumnId, core: &Core) -> Value {
        self.record.member(&core.program.columns.names[id.index()].text)
    }

    /// A line that is not an object has been reported, and stays as it is. An empty one becomes an object.
    pub(super) fn assign_member(&mut self, path: &[u8], value: &Value, core: &mut Core) -> Fallible {
        if !self.record.is_stale() && self.record.len() == 0 {
            self.assign_whole(Value::text(b"{}"), core)?;
        }
        let mut encoder = Encoder::new(&core.convert);
        let path = encoder.repair(path);
        if value.is_input() && is_same_input(&self.record.member(&path), value) {
            return Ok(());
        }
        self.scratch.clear();
        encoder.scalar(value, &mut self.scratch);
        if encoder.has_replaced_bytes() {
            core.streams.warn_once(Encoder::REPLACED_BYTES)?;
        }
        if !core.program.columns.uses_fields_array {
            return Ok(self.record.assign_member(&path, &self.scratch)?);
        }
        let listed = self.record.field_count()?;
        self.record.assign_member(&path, &self.scratch)?;
        for (key, number) in self.record.keys(listed).iter().zip(listed + 1..) {
            Records::set_field_name(number, key.bytes(), core)?;
        }
        Ok(())
    }

    #[inline(never)]
    pub(super) fn assign_numbered_member(&mut self, number: usize, value: &Value, core: &mut Core) -> Fallible {
        if self.record.document().0.is_empty() {
            return Ok(());
        }
        if number > self.record.field_count()? {
            return fail(format!("this object has no member {number}; add one by name, as in @\"name\" = x"));
        }
        if value.is_input() && is_same_input(&self.record.field(number)?, value) {
            return Ok(());
        }
        let mut encoder = Encoder::new(&core.convert);
        self.scratch.clear();
        encoder.scalar(value, &mut self.scratch);
        if encoder.has_replaced_bytes() {
            core.streams.warn_once(Encoder::REPLACED_BYTES)?;
        }
        Ok(self.record.assign_numbered_member(number, &self.scratch)?)
    }

    pub(super) fn delete_member(&mut self, _: &[u8], _: &mut Core) -> Fallible {
        fail("a member cannot be deleted")
    }

    pub(super) fn rename_member(&mut self, _: &[u8], _: &[u8], _: &mut Core) -> Fallible<bool> {
        fail("a member cannot be renamed")
    }

    /// Fills FIELDS with the keys of a new record, if its kind has keys of its own and the program can see them.
    #[inline(always)]
    pub(super) fn list_keys(&mut self, core: &mut Core) -> Fallible {
        match self.kind {
            RecordKind::Json if core.program.columns.uses_fields_array => {
                Records::set_fields_array(self.record.keys(0), core)
            }
            RecordKind::Json | RecordKind::Text | RecordKind::Table => Ok(()),
        }
    }
}
