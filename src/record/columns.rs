//! A [`Record`] as a table's row whose cells can be removed and inserted.
//!
//! A cell that is not assigned stays a range of the input, so that it is written back as it came. Once cells have
//! moved, [`Record::span_index`] says which range each one is.

use super::SplitRule;
use super::column_type::ColumnTypes;
use super::current::Record;
use crate::regex::TooManySteps;
use crate::value::Value;
use std::sync::Arc;

impl Record {
    /// Sets the types by which the cells of a table's rows are decoded, from the next split on.
    pub fn set_column_types(&mut self, types: Option<&ColumnTypes>) {
        self.spans.set_column_types(types);
    }

    /// Whether this is the row of a table with column types whose only cell is null. Its text is empty.
    pub fn is_lone_null(&self) -> bool {
        self.spans.has_column_types() && !self.is_stale() && self.len() == 0
    }

    /// Removes `$number` from a row that should have `width` fields.
    pub fn remove_field(&mut self, number: usize, width: usize) -> Result<(), TooManySteps> {
        self.begin_moving(width)?;
        self.assigned.remove(number - 1);
        self.columns.span_indexes.remove(number - 1);
        Ok(())
    }

    /// Inserts `count` empty fields after the first `width`. Any surplus fields of a ragged row move to the right.
    pub fn insert_fields(&mut self, width: usize, count: usize) -> Result<(), TooManySteps> {
        if self.field_count()? <= width {
            return self.set_field_count(width + count);
        }
        self.begin_moving(width)?;
        self.assigned.splice(width..width, std::iter::repeat_n(Value::MISSING_FIELD, count));
        self.columns.span_indexes.splice(width..width, std::iter::repeat_n(u32::MAX, count));
        Ok(())
    }

    /// Pads the row to `width` fields, and gives each field an entry in `span_indexes`.
    fn begin_moving(&mut self, width: usize) -> Result<(), TooManySteps> {
        let count = self.field_count()?.max(width);
        self.set_field_count(count)?;
        let indexes = &mut self.columns.span_indexes;
        indexes.truncate(count);
        indexes.extend(indexes.len() as u32..count as u32);
        Ok(())
    }

    /// Notes that the row's names are not its file's, so that no column may be found by its number in the file.
    pub fn use_own_columns(&mut self) -> Result<(), TooManySteps> {
        self.keeping_text(Record::begin_assignment)?;
        self.columns.has_own_names = true;
        Ok(())
    }

    /// Sets the keys of a logfmt line that has its own columns.
    pub fn set_keys(&mut self, keys: Arc<[Box<[u8]>]>) {
        self.keys = keys;
    }

    /// The keys that a logfmt line was read with.
    #[inline]
    pub fn keys_as_read(&mut self) -> Result<impl ExactSizeIterator<Item = &[u8]> + Clone, TooManySteps> {
        let count = self.count_as_read()?;
        let (line, spans) = (&self.source.bytes()[self.span.clone()], &self.spans);
        Ok((0..count).map(move |index| &line[spans.key_span(index)]))
    }

    #[inline(always)]
    pub fn has_own_columns(&self) -> bool {
        self.columns.has_own_names
    }

    /// Splits the text that has just been assigned at another CSV separator than the file's.
    pub fn split_at(&mut self, separator: u8) {
        if self.splitter.rule.csv_separator() != Some(separator) {
            self.next_splitter.get_or_insert_with(|| self.splitter.clone());
            self.splitter.rule = SplitRule::Table(separator);
            self.columns.separator = Some(separator);
        }
    }

    /// Whether the program has moved a cell's text into another cell, and removed or overwritten the original.
    pub fn has_moved_cell(&self) -> bool {
        let as_read = |index: usize| self.spans.value(&self.source, self.span.start, index);
        let is_kept = |index: usize| self.assigned.get(index).is_some_and(Value::is_absent);
        let lost: Vec<Value> = (0..self.spans.count()).filter(|&index| !is_kept(index)).map(as_read).collect();
        let is_moved = |(index, value): (usize, &Value)| {
            let is_unchanged = index < self.spans.count() && as_read(index).same_text(value);
            value.is_input() && value.len() > 0 && !is_unchanged && lost.iter().any(|cell| cell.same_text(value))
        };
        self.columns.span_indexes.is_empty() && self.assigned.iter().enumerate().any(is_moved)
    }
}
