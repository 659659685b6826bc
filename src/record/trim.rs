//! Drops the spaces around cells, for `--trim`.
//!
//! Where one byte separates the cells, the row's text itself is rewritten, so that `$0` and a printed row lose the
//! spaces too. Under any other rule the new text might split differently, so `$0` stays and only the fields' spans
//! shrink.

use super::splitter::without_spaces;
use super::{FieldSpans, Record, SplitRule, Splitter};
use crate::regex::TooManySteps;
use crate::value::Value;

/// The row without the spaces around its cells, which `fields` has found. `None` if its text must stay as it is.
fn trimmed_row(row: &[u8], fields: &FieldSpans, rule: &SplitRule) -> Option<Value> {
    let separator = rule.separator_byte()?;
    let cells = || (0..fields.count()).map(|index| fields.span(index));
    if cells().all(|cell| without_spaces(row, cell.clone()) == cell) {
        return None;
    }
    let mut text = Vec::with_capacity(row.len() + 1);
    for cell in cells() {
        text.extend_from_slice(&row[without_spaces(row, cell)]);
        text.push(separator);
    }
    text.pop();
    Some(Value::input(&text))
}

impl Splitter {
    /// Returns the text of a row as `--trim` leaves it, and makes `fields` trim whatever is split into it from now on.
    pub fn trim(&self, row: &[u8], fields: &mut FieldSpans) -> Result<Value, TooManySteps> {
        fields.start_trimming();
        self.split(row, row.len(), usize::MAX, fields)?;
        Ok(trimmed_row(row, fields, &self.rule).unwrap_or_else(|| Value::input(row)))
    }
}

impl Record {
    /// Trims the cells of a row that has just been loaded.
    pub fn trim(&mut self) -> Result<(), TooManySteps> {
        self.spans.start_trimming();
        self.count_as_read()?;
        if let Some(text) = trimmed_row(self.bytes(), &self.spans, self.rule()) {
            self.reload(&text);
        }
        Ok(())
    }

    /// Whether the value of `$number`, as it was read, starts with a space that [`Self::trim`] would drop.
    pub fn is_padded(&mut self, number: usize) -> Result<bool, TooManySteps> {
        if !self.field_as_read(number)?.bytes().starts_with(b" ") {
            return Ok(false);
        }
        let cell = &self.source.bytes()[self.span.clone()][self.spans.span(number - 1)];
        let is_quoted = self.rule().csv_separator().is_some() && cell.trim_ascii_start().starts_with(b"\"");
        Ok(!is_quoted)
    }
}
