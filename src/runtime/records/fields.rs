//! Reads and assigns `$0`, `$i`, NF and `@"name"`, for every kind of record.

use super::Records;
use crate::bytecode::{ColumnId, Special};
use crate::config::RecordKind;
use crate::record::MAX_FIELDS;
use crate::runtime::core::Core;
use crate::runtime::error::{Fallible, fail, too_long};
use crate::runtime::vars::array_in;
use crate::value::{Converter, Key, MAX_STRING, Value};

fn field_index(number: f64) -> Fallible<usize> {
    if number > -1.0 { Ok(number as usize) } else { fail(format!("there is no field {number}")) }
}

fn check_field_limit(number: usize) -> Fallible<usize> {
    if number > MAX_FIELDS { fail(format!("field {number} is over the limit of {MAX_FIELDS}")) } else { Ok(number) }
}

/// Converts the operand of `$` on the left of an assignment, and checks its range.
#[inline]
pub fn assignable_field(number: &Value, convert: &Converter) -> Fallible<usize> {
    check_field_limit(field_index(convert.number(number))?)
}

impl Records<'_> {
    /// `$number`, where the number may be zero, negative or a fraction.
    #[inline(always)]
    pub fn field(&mut self, number: f64, core: &Core) -> Fallible<Value> {
        match Key::integer(number) {
            Some(number @ 1..) => Ok(self.record.field(number)?),
            _ => self.field_slow(number, core),
        }
    }

    #[inline(never)]
    fn field_slow(&mut self, number: f64, core: &Core) -> Fallible<Value> {
        match field_index(number)? {
            0 => self.whole(core),
            number => Ok(self.record.field(number)?),
        }
    }

    /// `+$number`, for a field from `$1` on.
    #[inline(never)]
    pub fn field_number(&mut self, number: usize, core: &Core) -> Fallible<f64> {
        Ok(core.convert.number_inline(&self.record.field(number)?))
    }

    /// `$0`
    #[inline(always)]
    pub fn whole(&mut self, core: &Core) -> Fallible<Value> {
        self.refresh(core)?;
        Ok(self.record.whole())
    }

    /// `length($0)`
    #[inline(always)]
    pub fn length(&mut self, core: &Core) -> Fallible<usize> {
        self.refresh(core)?;
        let counts_bytes = core.convert.charset.is_bytes() || self.record.is_known_ascii();
        Ok(if counts_bytes { self.record.len() } else { self.record.char_count() })
    }

    /// Rebuilds `$0` if a field has been assigned since it was last built.
    #[inline(always)]
    pub fn refresh(&mut self, core: &Core) -> Fallible {
        if self.record.is_stale() { self.rebuild(core) } else { Ok(()) }
    }

    #[inline(never)]
    fn rebuild(&mut self, core: &Core) -> Fallible {
        let separator = core.variables.text(Special::Ofs, &core.convert);
        self.scratch.clear();
        let quoter = if self.record.keeps_format() { None } else { self.joiner.quoter() };
        self.record.join(&separator, &core.convert, quoter.as_ref(), &mut self.scratch);
        if self.scratch.len() > MAX_STRING {
            return Err(too_long());
        }
        // As in gawk, a rebuilt record compares as a string even if it looks like a number.
        self.record.set_joined(Value::text(&self.scratch));
        Ok(())
    }

    /// Assigns `$0`.
    pub fn assign_whole(&mut self, value: Value, core: &mut Core) -> Fallible {
        // Warnings about numbers name their column, which only the old record can tell.
        self.report_number_warnings(core)?;
        match self.kind {
            RecordKind::Table => return self.assign_row(value, core),
            RecordKind::Text | RecordKind::Json => self.record.assign_whole(core.convert.text(&value), value),
        }
        self.note_replaced_record(core)
    }

    /// Assigns `$number`, where `number` comes from [`assignable_field`].
    #[inline]
    pub fn assign_field(&mut self, number: usize, value: Value, core: &mut Core) -> Fallible {
        if number == 0 {
            return self.assign_whole(value, core);
        }
        match self.kind {
            RecordKind::Text | RecordKind::Table => Ok(self.record.assign_field(number, value)?),
            RecordKind::Json => self.assign_numbered_member(number, &value, core),
        }
    }

    /// Creates `$number` without changing `$0`, as gawk does for a `sub` on it that replaces nothing.
    pub fn create_field(&mut self, number: &Value, core: &Core) -> Fallible {
        match self.kind {
            RecordKind::Text | RecordKind::Table => {
                Ok(self.record.extend_to(assignable_field(number, &core.convert)?)?)
            }
            RecordKind::Json => Ok(()),
        }
    }

    /// Assigns NF.
    pub fn assign_field_count(&mut self, count: f64) -> Fallible {
        match self.kind {
            RecordKind::Json => fail("NF cannot be assigned with JSON input; assign a member by name, or `$0`"),
            RecordKind::Text | RecordKind::Table if count <= -1.0 => fail(format!("NF cannot be {count}")),
            RecordKind::Text | RecordKind::Table => {
                Ok(self.record.set_field_count(check_field_limit(count as usize)?)?)
            }
        }
    }

    /// Stores NF in its variable, which is otherwise not kept up to date, for code that reads variables by name.
    pub fn store_field_count(&mut self, core: &mut Core) -> Fallible {
        core.variables.put(Special::Nf, Value::count(self.record.field_count()?));
        Ok(())
    }

    /// NF, with the text that was assigned to it, such as `"3.0"`, if that is still the count.
    pub fn field_count_as_assigned(&mut self, core: &Core) -> Fallible<Value> {
        let count = self.record.field_count()?;
        let assigned = core.variables.special(Special::Nf);
        let is_current = self.record.has_assigned_fields() && core.convert.number(assigned) == count as f64;
        Ok(if is_current { assigned.clone() } else { Value::count(count) })
    }

    /// `@"name"`, with a constant name.
    #[inline(always)]
    pub fn column_at(&mut self, id: ColumnId, core: &mut Core) -> Fallible<Value> {
        if let Some(value) = self.record.field_if_split(self.columns.known_number(id)) {
            return Ok(value);
        }
        match self.kind {
            RecordKind::Text | RecordKind::Table => self.cell_at(id, core),
            RecordKind::Json => Ok(self.member_at(id, core)),
        }
    }

    /// The fast path of [`Self::column_at`], which makes no call.
    #[inline(always)]
    pub fn short_column(&self, id: ColumnId) -> Option<Value> {
        self.record.short_field(self.columns.known_number(id))
    }

    /// `+@"name"`, with a constant name.
    #[inline(always)]
    pub fn column_number(&mut self, id: ColumnId, core: &mut Core) -> Fallible<f64> {
        match self.short_column(id).and_then(|cell| core.convert.short_number(&cell)) {
            Some(number) => Ok(number),
            None => self.column_number_slow(id, core),
        }
    }

    #[inline(never)]
    fn column_number_slow(&mut self, id: ColumnId, core: &mut Core) -> Fallible<f64> {
        let value = self.column_at(id, core)?;
        Ok(core.convert.number_inline(&value))
    }

    /// `@(name)`
    pub fn column(&mut self, name: &Value, core: &mut Core) -> Fallible<Value> {
        let name = core.convert.text(name);
        match self.kind {
            RecordKind::Text | RecordKind::Table => self.cell(&name, core),
            RecordKind::Json => Ok(self.record.member(name.bytes())),
        }
    }

    /// Assigns `@(name)`.
    pub fn assign_column(&mut self, name: &Value, value: Value, core: &mut Core) -> Fallible {
        let name = core.convert.text(name);
        match self.kind {
            RecordKind::Text | RecordKind::Table => self.assign_cell(&name, value, core),
            RecordKind::Json => self.assign_member(name.bytes(), &value, core),
        }
    }

    /// `delete @(name)`
    pub fn delete_column(&mut self, name: &Value, core: &mut Core) -> Fallible {
        match self.kind {
            RecordKind::Text | RecordKind::Table => self.delete_cell(name, core),
            RecordKind::Json => self.delete_member(name.bytes(), core),
        }
    }

    /// `rename(old, new)`. Returns whether the record had a field named `old`.
    pub fn rename_column(&mut self, old: &Value, new: &Value, core: &mut Core) -> Fallible<bool> {
        match self.kind {
            RecordKind::Text => fail("`rename` needs fields that have names, as with --table or --jsonl"),
            RecordKind::Table => self.rename_cell(old, new, core),
            RecordKind::Json => self.rename_member(old.bytes(), new.bytes(), core),
        }
    }

    /// Makes FIELDS the list of `names`.
    pub(super) fn set_fields_array(names: Vec<Value>, core: &mut Core) -> Fallible {
        if let Some(slot) = core.program.variable("FIELDS") {
            array_in(core.variables.get_mut(slot), Some(slot))?.set_list(names.into_iter());
        }
        Ok(())
    }

    /// Assigns `FIELDS[number]`.
    pub(super) fn set_field_name(number: usize, name: &[u8], core: &mut Core) -> Fallible {
        if let Some(slot) = core.program.variable("FIELDS") {
            array_in(core.variables.get_mut(slot), Some(slot))?.set(&Key::Integer(number), Value::input(name));
        }
        Ok(())
    }
}
