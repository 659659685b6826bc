//! The types of the cells in a table that was converted to CSV from Parquet or a workbook.
//!
//! CSV has no types, so a [`ColumnType`] for each column goes with the text. It turns a cell into the value that the
//! same datum has in JSON input: an empty cell without quotes is null, `false` is false, and text stays text in JSON
//! output.

use super::csv::field_value;
use super::json::{is_number, may_be_container};
use crate::regex::Span;
use crate::value::{Kind, TextOrigin, Value, with_standard_number};
use std::sync::Arc;

/// The type of each column. Columns past the end of the list are [`ColumnType::Mixed`].
pub type ColumnTypes = Arc<[ColumnType]>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ColumnType {
    Text,
    Number,
    Boolean,
    /// A nested value, as JSON text.
    Json,
    /// Each cell has its own type, as in a workbook. Text that looks like a number or a boolean has quotes.
    Mixed,
}

/// Whether a [`ColumnType::Mixed`] cell with this text and no quotes is a number or a boolean.
#[cfg(feature = "xlsx")]
pub fn looks_typed(text: &[u8]) -> bool {
    matches!(text, b"true" | b"false") || is_number(text)
}

/// The annotation of a nested value. It is too short to be taken for that of a stored row.
const NESTED: &[u8] = b"[";

/// Marks a value that is an array or an object, so that JSON output can tell it from text that merely looks like one.
pub fn mark_if_nested(value: Value) -> Value {
    if may_be_container(&value) { value.annotated(&[NESTED]) } else { value }
}

#[inline]
pub fn is_nested(value: &Value) -> bool {
    value.annotation() == Some(NESTED)
}

impl ColumnType {
    /// Indexed by `ColumnType as u8`.
    pub const ALL: [ColumnType; 5] =
        [ColumnType::Text, ColumnType::Number, ColumnType::Boolean, ColumnType::Json, ColumnType::Mixed];

    /// The type under which the text of `value` reads back as that value.
    pub fn of(value: &Value) -> ColumnType {
        match value.kind() {
            Kind::Boolean => ColumnType::Boolean,
            Kind::Text(TextOrigin::Input) if is_nested(value) => ColumnType::Json,
            Kind::Text(TextOrigin::Program | TextOrigin::Regex | TextOrigin::Quoted) | Kind::Index => ColumnType::Text,
            Kind::Text(TextOrigin::Input) | Kind::Number | Kind::Parsed | Kind::Big => ColumnType::Number,
            Kind::Unassigned | Kind::Untyped | Kind::Array => ColumnType::Mixed,
        }
    }

    /// The value of the cell at `span`, which includes any quotes. If `has_other_notation`, other input writes numbers
    /// differently, so a number here is marked as standard.
    #[inline(always)]
    pub fn value(self, source: &Value, span: Span, has_other_notation: bool) -> Value {
        let cell = &source.bytes()[span.clone()];
        match (self, cell) {
            (_, []) => Value::MISSING_FIELD,
            (ColumnType::Text | ColumnType::Mixed, [b'"', ..]) => quoted_text(source, span),
            (ColumnType::Json, _) => nested_cell(source, span),
            (ColumnType::Number | ColumnType::Boolean, [b'"', ..]) => field_value(source, span),
            (ColumnType::Boolean | ColumnType::Mixed, b"true" | b"false") => Value::boolean(cell == b"true"),
            (ColumnType::Number | ColumnType::Mixed, _) if has_other_notation && is_number(cell) => {
                with_standard_number(cell)
            }
            (ColumnType::Mixed, _) if is_number(cell) => source.slice(span, TextOrigin::Input),
            (ColumnType::Text | ColumnType::Mixed, _) => source.slice(span, TextOrigin::Quoted),
            (ColumnType::Number | ColumnType::Boolean, _) => source.slice(span, TextOrigin::Input),
        }
    }
}

#[inline(never)]
fn nested_cell(source: &Value, span: Span) -> Value {
    mark_if_nested(field_value(source, span))
}

#[inline(never)]
fn quoted_text(source: &Value, span: Span) -> Value {
    let text = field_value(source, span);
    // Empty text of the origin `Quoted` would be null.
    if text.len() == 0 { text } else { text.slice(0..text.len(), TextOrigin::Quoted) }
}
