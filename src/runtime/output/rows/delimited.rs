//! Writes rows as CSV or TSV.
//!
//! One vector comparison shows that a cell has no byte that could need quoting, and such a cell is copied as it is.

use super::cell::{Cell, CellType, Row};
use crate::io::UTF8_BOM;
use crate::record::csv::is_formula;
use crate::record::csv::write_quoted;
use crate::runtime::records::Name;
use crate::simd::is_plain_ascii;
use crate::value::{Value, push_range};

#[derive(Clone, Copy, PartialEq)]
pub enum Quoting {
    Csv,
    /// CSV, with `'` before text that a spreadsheet would run as a formula.
    Spreadsheet,
    /// TSV has no quotes, so a tab or a line end is written as an escape like `\t`.
    Tsv,
}

pub struct Delimited {
    pub quoting: Quoting,
    pub separator: Value,
    pub terminator: Value,
}

impl Delimited {
    /// The warning to give if [`Self::write_row`] returns true.
    pub const ESCAPED: &'static str = "TSV cannot hold a tab or a line break in a cell, so they are written as \\t, \\n \
        and \\r; --to csv keeps them";

    pub fn write_header(&self, names: &[Name], out: &mut Vec<u8>) -> bool {
        let mut row = Row::default();
        names.iter().for_each(|name| row.push(CellType::Text, name));
        self.write_row(&row.text, &row.cells, out)
    }

    /// Appends a row whose cells are ranges of `text`. Returns whether a cell had to be changed.
    #[inline]
    pub fn write_row(&self, text: &[u8], cells: &[Cell], out: &mut Vec<u8>) -> bool {
        let separator = self.separator.bytes();
        let special = [b'"', separator.first().copied().unwrap_or(b'"')];
        let checks_formulas = self.quoting == Quoting::Spreadsheet;
        let mut is_changed = false;
        for (index, cell) in cells.iter().enumerate() {
            match separator {
                _ if index == 0 => {}
                [byte] => out.push(*byte),
                _ => out.extend_from_slice(separator),
            }
            if !checks_formulas && is_plain_ascii(text, cell.span(), special) {
                push_range(out, text, cell.span());
            } else {
                is_changed |= self.write_other(&text[cell.span()], special[1], out);
            }
        }
        // A row of one empty cell would be an empty line, which readers skip.
        if matches!(cells, [only] if only.len() == 0) && self.quoting != Quoting::Tsv {
            out.extend_from_slice(b"\"\"");
        }
        self.terminator.write_to(out);
        is_changed
    }

    #[inline(never)]
    fn write_other(&self, cell: &[u8], separator: u8, out: &mut Vec<u8>) -> bool {
        match self.quoting {
            Quoting::Tsv => return write_tsv_cell(cell, out),
            Quoting::Spreadsheet if is_formula(cell) => write_csv_cell(&[b"'", cell].concat(), separator, out),
            Quoting::Csv | Quoting::Spreadsheet => write_csv_cell(cell, separator, out),
        }
        false
    }
}

fn write_csv_cell(cell: &[u8], separator: u8, out: &mut Vec<u8>) {
    // A reader would drop a byte-order mark at the start of the output.
    let needs_quotes = cell.iter().any(|&byte| matches!(byte, b'"' | b'\n' | b'\r') || byte == separator)
        || cell.starts_with(UTF8_BOM);
    if !needs_quotes {
        return out.extend_from_slice(cell);
    }
    write_quoted(cell, out);
}

/// A backslash stays as it is, because `--from tsv` decodes no escapes. Returns whether the cell needed any.
fn write_tsv_cell(cell: &[u8], out: &mut Vec<u8>) -> bool {
    let start = out.len();
    for &byte in cell {
        match byte {
            b'\t' => out.extend_from_slice(b"\\t"),
            b'\n' => out.extend_from_slice(b"\\n"),
            b'\r' => out.extend_from_slice(b"\\r"),
            _ => out.push(byte),
        }
    }
    out.len() - start > cell.len()
}
