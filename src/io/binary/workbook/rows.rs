//! [`SheetWriter`], which collects the cells of a sheet into rows of CSV.
//!
//! A sheet stores only the cells that are in use. Column A is always the first field. Empty rows are dropped, the first
//! other row is the header, and later rows are padded to its width.

use super::cell::{Epoch, write_value};
use super::limits::MAX_COLUMNS;
use crate::io::binary::blocks::BlockWriter;
use crate::io::binary::decoder_thread::{Decoded, set_place};
use calamine::DataRef;
use std::ops::Range;

/// The most bytes in a row. Each of its cells can refer to the same long shared string.
const MAX_ROW_LEN: usize = 256 << 20;

pub struct SheetWriter<'w, 'q> {
    out: &'w mut BlockWriter<'q>,
    name: &'w str,
    epoch: Epoch,
    /// The number of rows to pass over at the top of the sheet.
    skip_rows: usize,
    /// The index of the row that `cells` are from.
    row: u32,
    /// The column of each cell that is not empty, and its place in `text`.
    cells: Vec<(u32, Range<usize>)>,
    text: Vec<u8>,
    /// The index of the header's last column, once the header has been written.
    last_column: Option<u32>,
}

impl<'w, 'q> SheetWriter<'w, 'q> {
    pub fn new(out: &'w mut BlockWriter<'q>, name: &'w str, epoch: Epoch, skip_rows: usize) -> SheetWriter<'w, 'q> {
        SheetWriter { out, name, epoch, skip_rows, row: 0, cells: Vec::new(), text: Vec::new(), last_column: None }
    }

    /// Adds a cell. Rows must come in ascending order, and are counted from 0, like columns.
    pub fn add(&mut self, (row, column): (u32, u32), value: &DataRef) -> Decoded {
        if row < self.row {
            return Err(format!("the data is damaged (row {} comes after it)", u64::from(row) + 1));
        } else if row > self.row {
            self.write_row()?;
            self.row = row;
            set_place(format_args!("sheet {:?}, row {}", self.name, u64::from(row) + 1));
        }
        if (row as usize) < self.skip_rows {
            return Ok(());
        } else if u64::from(column) >= MAX_COLUMNS {
            return Err(format!("it is over the limit of {MAX_COLUMNS} columns"));
        }
        let start = self.text.len();
        write_value(value, self.epoch, &mut self.text);
        if self.text.len() > MAX_ROW_LEN {
            return Err(format!("the row is over the limit of {MAX_ROW_LEN} bytes"));
        } else if self.text.len() > start {
            self.cells.push((column, start..self.text.len()));
        }
        Ok(())
    }

    pub fn finish(mut self) -> Decoded {
        self.write_row()
    }

    fn write_row(&mut self) -> Decoded {
        if self.cells.is_empty() {
            return Ok(());
        }
        if !self.cells.is_sorted_by(|a, b| a.0 < b.0) {
            self.cells.sort_unstable_by_key(|(column, _)| *column);
            if !self.cells.is_sorted_by(|a, b| a.0 < b.0) {
                return Err("the data is damaged (a cell occurs twice)".into());
            }
        }
        let out = &mut self.out.text;
        let mut previous = 0;
        for (column, span) in self.cells.drain(..) {
            out.resize(out.len() + (column - previous) as usize, b',');
            out.extend_from_slice(&self.text[span]);
            previous = column;
        }
        let last_column = *self.last_column.get_or_insert(previous);
        out.resize(out.len() + last_column.saturating_sub(previous) as usize, b',');
        out.push(b'\n');
        self.text.clear();
        self.out.end_row()
    }
}
