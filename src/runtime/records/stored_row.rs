//! A row as a value: the text of `$0`, which also remembers the row's cells and their names.
//!
//! To the program it is a string. The rest is an annotation of that string, which copying keeps and any change drops.

use super::names::NamesId;
use crate::config::Settings;
use crate::record::{ColumnType, FieldSpans, SplitRule, Splitter};
use crate::value::{Charset, TextOrigin, Value};

/// The annotation is the names' id, the number of cells and the separator. If the text is not CSV with that separator,
/// the cells follow as CSV that is.
const FIXED_LEN: usize = 9;
/// Set in the separator, which is ASCII, if a byte for the type of each cell comes between it and any CSV.
const HAS_TYPES: u8 = 0x80;

#[derive(Clone, Copy)]
pub struct StoredRow<'v> {
    pub names: NamesId,
    /// The number of cells, which differs from the number of names in a ragged row.
    pub count: usize,
    pub separator: u8,
    /// The [`ColumnType`] of each cell. It is empty if the row is from a table without types.
    pub types: &'v [u8],
    /// The cells, as CSV.
    pub csv: &'v [u8],
}

impl StoredRow<'_> {
    /// `None` unless the value is a row.
    #[inline]
    pub fn of(value: &Value) -> Option<StoredRow<'_>> {
        let ([a, b, c, d, e, f, g, h, separator], rest) = value.annotation()?.split_first_chunk::<FIXED_LEN>()?;
        let count = u32::from_le_bytes([*e, *f, *g, *h]) as usize;
        let (types, csv) = rest.split_at(if separator & HAS_TYPES == 0 { 0 } else { count });
        Some(StoredRow {
            names: NamesId(u32::from_le_bytes([*a, *b, *c, *d])),
            count,
            separator: separator & !HAS_TYPES,
            types,
            csv: if csv.is_empty() { value.bytes() } else { csv },
        })
    }

    /// Annotates `text` with this row. `csv` is left empty if the text itself is the CSV.
    pub fn annotate(self, text: &Value) -> Value {
        let (names, count) = (self.names.0.to_le_bytes(), (self.count as u32).to_le_bytes());
        let separator = if self.types.is_empty() { self.separator } else { self.separator | HAS_TYPES };
        text.annotated(&[&names, &count, &[separator], self.types, self.csv])
    }

    /// Appends the cells as input without types.
    pub fn push_cells(self, spans: &mut FieldSpans, cells: &mut Vec<Value>) {
        StoredRow { types: &[], ..self }.push_typed_cells(spans, cells);
    }

    /// Appends the values of the cells, with their types if they have any.
    pub fn push_typed_cells(self, spans: &mut FieldSpans, cells: &mut Vec<Value>) {
        let text = Value::input(self.csv);
        let splitter = Splitter { rule: SplitRule::Table(self.separator), ignore_case: false, charset: Charset::Bytes };
        splitter.split(text.bytes(), text.len(), usize::MAX, spans).expect("only a regex can fail to split");
        cells.extend((0..spans.count()).map(|index| match self.types.get(index) {
            Some(&code) => ColumnType::ALL[usize::from(code)].value(&text, spans.span(index), false),
            None => spans.value(&text, 0, index),
        }));
    }
}

/// The annotation of a stored JSON record. It is too short to be taken for that of a table's row.
const OBJECT: &[u8] = b"{";

/// The text of a JSON record, as input. For a writer that takes a record as its members, it is also marked as one.
pub fn stored_object(text: Value, settings: &Settings) -> Value {
    let input = text.with_origin(TextOrigin::Input);
    if settings.output.needs_cells() { input.annotated(&[OBJECT]) } else { input }
}

#[inline]
pub fn is_stored_object(value: &Value) -> bool {
    value.annotation() == Some(OBJECT)
}
