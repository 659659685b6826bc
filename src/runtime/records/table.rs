//! A record as a row of a table, whose cells are named by its file's header.

use super::Records;
use super::columns::Resolved;
use crate::bytecode::ColumnId;
use crate::input::Header;
use crate::runtime::core::Core;
use crate::runtime::error::Fallible;
use crate::value::{NumberCheck, Value};
use std::sync::Arc;

/// Gives the warning that came with a column's number, if there is one, and returns the number.
#[inline]
fn accept(resolved: Resolved, core: &mut Core) -> Fallible<usize> {
    if let Some(warning) = resolved.warning {
        core.streams.warn_once(&warning)?;
    }
    Ok(resolved.number)
}

impl Records<'_> {
    /// Takes the header of a new file of the main input, if it has one.
    pub fn start_file(&mut self, header: Option<Arc<Header>>, core: &mut Core) -> Fallible {
        if let Some(separator) = header.as_ref().and_then(|header| header.csv_separator()) {
            self.joiner.offer_separator(separator, core);
            // Where semicolons separate fields, the comma is likely to be the decimal mark.
            core.convert.set_number_check(if separator == b';' {
                NumberCheck::TextAndPoints
            } else {
                NumberCheck::Text
            });
        }
        self.columns.start_file(header);
        let Some(header) = self.columns.main() else { return Ok(()) };
        Records::set_fields_array(header.names().iter().map(|name| Value::input(name)).collect(), core)
    }

    /// Names the next record's cells by the header of the file that `getline` reads it from, or with `None` by the main
    /// input's. Returns whether that is a change.
    pub fn use_getline_header(&mut self, header: Option<&Arc<Header>>) -> bool {
        self.columns.set_foreign(header)
    }

    /// Fails with the usual message unless the current header has the column with this constant name.
    pub fn require_column(&mut self, id: ColumnId) -> Fallible {
        self.columns.constant(id).map(drop)
    }

    #[inline(never)]
    pub(super) fn cell_at(&mut self, id: ColumnId, core: &mut Core) -> Fallible<Value> {
        let number = accept(self.columns.constant(id)?, core)?;
        Ok(self.record.field(number)?)
    }

    pub(super) fn cell(&mut self, name: &Value, core: &mut Core) -> Fallible<Value> {
        let number = accept(self.columns.computed(name)?, core)?;
        Ok(self.record.field(number)?)
    }

    /// Returns whether the column had to be added.
    pub(super) fn assign_cell(&mut self, name: &Value, value: Value, core: &mut Core) -> Fallible<bool> {
        let is_new = self.columns.lacks(name);
        if is_new {
            self.add_column(name, core)?;
        }
        let number = accept(self.columns.computed(name)?, core)?;
        self.record.assign_field(number, value)?;
        Ok(is_new)
    }

    pub(super) fn delete_cell(&mut self, _: &Value, _: &mut Core) -> Fallible {
        crate::runtime::fail("a table's column cannot be deleted")
    }

    pub(super) fn rename_cell(&mut self, _: &Value, _: &Value, _: &mut Core) -> Fallible<bool> {
        crate::runtime::fail("a table's column cannot be renamed")
    }

    #[cold]
    fn add_column(&mut self, name: &Value, core: &mut Core) -> Fallible {
        // The header is not among a worker's effects, so only the main VM may change it.
        core.streams.require_main_vm()?;
        self.columns.add(name);
        match (self.columns.getline_header(), self.columns.main()) {
            (None, Some(header)) => Records::set_field_name(header.names().len(), name.bytes(), core),
            _ => Ok(()),
        }
    }
}
