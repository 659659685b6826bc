//! Measures what the repeat counts of an ods workbook expand to, before `calamine` expands them in memory.
//!
//! Empty rows and cells after the last value cost nothing, and LibreOffice writes a million of them. So a sheet counts
//! as the rectangle from A1 to its last value.

use super::limits::{MAX_COLUMNS, MAX_LOADED_CELLS, MAX_LOADED_TEXT, MAX_ROWS};
use crate::io::binary::decoder_thread::{Decoded, set_place};
use quick_xml::events::{BytesStart, Event};
use std::io::BufRead;

/// Counts saturate, so that no repeat count can overflow them.
type Count = std::num::Saturating<u64>;

/// The position in the current sheet, and the totals so far.
#[derive(Default)]
struct Expansion {
    /// The rows and the columns up to the end of the current ones.
    rows: Count,
    columns: Count,
    row_repeats: Count,
    /// How many cells the current element stands for. It is 0 outside a cell with a value.
    copies: Count,
    /// The columns up to the sheet's last value.
    width: Count,
    sheet_cells: Count,
    earlier_cells: Count,
    text_len: Count,
}

/// The value of an attribute that is a count, which is 1 by default.
fn count(element: &BytesStart, name: &str) -> Count {
    let attribute = element.try_get_attribute(name).ok().flatten();
    std::num::Saturating(attribute.map_or(1, |attribute| attribute.value.parse().unwrap_or(u64::MAX)))
}

fn has_value(cell: &BytesStart) -> bool {
    let is_value = |name: &str| name == "table:formula" || name.ends_with("value") || name.ends_with("value-type");
    cell.attributes().flatten().any(|attribute| is_value(attribute.key.0))
}

impl Expansion {
    fn start(&mut self, element: &BytesStart) {
        match element.name().0 {
            "table:table" => {
                if let Ok(Some(name)) = element.try_get_attribute("table:name") {
                    set_place(format_args!("sheet {:?}", name.value));
                }
                let earlier_cells = self.earlier_cells + self.sheet_cells;
                *self = Expansion { earlier_cells, text_len: self.text_len, ..Expansion::default() };
            }
            "table:table-row" => {
                self.row_repeats = count(element, "table:number-rows-repeated").max(std::num::Saturating(1));
                self.rows += self.row_repeats;
                self.columns = Count::default();
            }
            "table:table-cell" | "table:covered-table-cell" => {
                let repeats = count(element, "table:number-columns-repeated");
                self.columns += repeats;
                self.copies = Count::default();
                if has_value(element) {
                    self.copies = repeats * self.row_repeats;
                    self.width = self.width.max(self.columns);
                    self.sheet_cells = self.rows * self.width;
                    for name in ["office:string-value", "office:date-value", "office:time-value", "table:formula"] {
                        if let Ok(Some(attribute)) = element.try_get_attribute(name) {
                            self.add_text(attribute.value.len() as u64);
                        }
                    }
                }
            }
            "text:s" => self.add_text(count(element, "text:c").0),
            _ => self.add_text(1),
        }
    }

    fn add_text(&mut self, len: u64) {
        self.text_len += self.copies * std::num::Saturating(len);
    }

    fn check(&self) -> Decoded {
        if self.copies.0 > 0 && (self.rows.0 > MAX_ROWS || self.columns.0 > MAX_COLUMNS) {
            Err(format!("it is over the limit of {MAX_ROWS} rows and {MAX_COLUMNS} columns"))
        } else if (self.earlier_cells + self.sheet_cells).0 > MAX_LOADED_CELLS {
            Err(format!("the workbook is over the limit of {MAX_LOADED_CELLS} cells"))
        } else if self.text_len.0 > MAX_LOADED_TEXT {
            Err(format!("the workbook is over the limit of {MAX_LOADED_TEXT} bytes of text"))
        } else {
            Ok(())
        }
    }
}

/// Fails if the cells in `content`, the workbook's main XML document, would exceed a limit.
pub fn check_expansion(content: impl BufRead) -> Decoded {
    let mut reader = quick_xml::Reader::from_reader(content);
    let mut expansion = Expansion::default();
    let mut buffer = Vec::new();
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer).map_err(|error| format!("the data is damaged ({error})"))? {
            Event::Start(element) | Event::Empty(element) => expansion.start(&element),
            Event::End(element) if element.name().0 == "table:table-row" => expansion.copies = Count::default(),
            Event::Text(text) => expansion.add_text(text.len() as u64),
            Event::Eof => return Ok(()),
            _ => expansion.add_text(1),
        }
        expansion.check()?;
    }
}
