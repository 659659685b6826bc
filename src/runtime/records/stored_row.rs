//! A row as a value: the text of `$0`, which also remembers the row's cells and their names.
//!
//! To the program it is a string. The rest is an annotation of that string, which copying keeps and any change drops.

use super::names::NamesId;
use crate::config::Settings;
use crate::record::{FieldSpans, SplitRule, Splitter};
use crate::value::{Charset, TextOrigin, Value};

/// The annotation is the names' id, the number of cells and the separator. If the text is not CSV with that separator,
/// the cells follow as CSV that is.
const FIXED_LEN: usize = 9;

#[derive(Clone, Copy)]
pub struct StoredRow<'v> {
    pub names: NamesId,
    /// The number of cells, which differs from the number of names in a ragged row.
    pub count: usize,
    pub separator: u8,
    /// The cells, as CSV.
    pub csv: &'v [u8],
}

impl StoredRow<'_> {
    /// `None` unless the value is a row.
    #[inline]
    pub fn of(value: &Value) -> Option<StoredRow<'_>> {
        let ([a, b, c, d, e, f, g, h, separator], csv) = value.annotation()?.split_first_chunk::<FIXED_LEN>()?;
        Some(StoredRow {
            names: NamesId(u32::from_le_bytes([*a, *b, *c, *d])),
            count: u32::from_le_bytes([*e, *f, *g, *h]) as usize,
            separator: *separator,
            csv: if csv.is_empty() { value.bytes() } else { csv },
        })
    }

    /// Annotates `text` with this row. `csv` is left empty if the text itself is the CSV.
    pub fn annotate(self, text: &Value) -> Value {
        let (names, count) = (self.names.0.to_le_bytes(), (self.count as u32).to_le_bytes());
        text.annotated(&[&names, &count, &[self.separator], self.csv])
    }

    /// Appends the values of the cells.
    pub fn push_cells(self, spans: &mut FieldSpans, cells: &mut Vec<Value>) {
        let text = Value::input(self.csv);
        let splitter = Splitter { rule: SplitRule::Table(self.separator), ignore_case: false, charset: Charset::Bytes };
        splitter.split(text.bytes(), text.len(), usize::MAX, spans).expect("only a regex can fail to split");
        cells.extend((0..spans.count()).map(|index| spans.value(&text, 0, index)));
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
