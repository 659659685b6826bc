//! A record as a row of a table with column types, in which `@"a.b"` can reach into a nested column.

use super::Records;
use crate::record::json::{self, Document};
use crate::record::{ColumnType, mark_if_nested};
use crate::runtime::core::Core;
use crate::runtime::error::{Fallible, fail};
use crate::value::{Value, lossy};

impl Records<'_> {
    /// Gives the record the column types of the header that now goes with it. The variables `true` and `false` wait for
    /// the first such header, because to a program that reads only CSV they are ordinary variables.
    pub fn follow_column_types(&mut self, core: &mut Core) {
        let types = self.columns.current().and_then(|header| header.column_types());
        self.record.set_column_types(types);
        if types.is_some() {
            core.variables.define_booleans();
        }
    }

    /// The value at a path like `driver.name`, if that leads into a nested column.
    #[inline]
    pub(super) fn nested_value(&mut self, path: &[u8]) -> Fallible<Option<Value>> {
        let Some((number, rest)) = self.header().and_then(|header| header.nested_path(path)) else { return Ok(None) };
        let cell = self.record.field(number)?;
        Ok(Some(member_of(&cell, rest, &mut self.nested)))
    }

    /// The types of the first `count` cells, for a stored row. It is empty if the table has no column types.
    #[inline]
    pub(super) fn stored_types(&mut self, count: usize) -> Fallible<Vec<u8>> {
        let mut types = Vec::new();
        if self.columns.current().is_some_and(|header| header.column_types().is_some()) {
            for number in 1..=count {
                types.push(ColumnType::of(&self.record.field(number)?) as u8);
            }
        }
        Ok(types)
    }

    /// Fails if `path` leads into a nested column. Assigning it would otherwise add a column that hides the member.
    pub(super) fn refuse_nested_assignment(&self, path: &[u8]) -> Fallible {
        let Some((_, rest)) = self.header().and_then(|header| header.nested_path(path)) else { return Ok(()) };
        let column = lossy(&path[..path.len() - rest.len() - 1]);
        fail(format!("cannot assign {:?}, which is inside the nested column {column:?}; assign a column", lossy(path)))
    }
}

fn member_of(cell: &Value, path: &[u8], document: &mut Document) -> Value {
    if !cell.is_text() || document.read(cell.bytes()).is_err() {
        return Value::MISSING_FIELD;
    }
    json::find(document, cell.bytes(), path)
        .map_or(Value::MISSING_FIELD, |id| mark_if_nested(document.node(id).value(cell, 0)))
}
