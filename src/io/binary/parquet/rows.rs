//! Writes a row group as CSV, by taking one value from each selected column in turn.
//!
//! A column that is not selected is never read, and its cells are empty, so that the others keep their numbers.

use super::batch::PADDING;
use super::error::damaged;
use super::leaf::{Leaf, RowGroup, append_padded};
use super::nested::{MAX_ROW_LEN, NestedColumn, row_too_long};
use super::schema::{Column, Shape};
use crate::io::binary::blocks::BlockWriter;
use crate::io::binary::decoder_thread::{Decoded, set_place};

/// The text between two selected cells, or at one end of a row.
struct Gap {
    /// The text, and then [`PADDING`].
    padded: Vec<u8>,
    len: usize,
}

impl Gap {
    fn new(commas: usize, line_end: &[u8]) -> Gap {
        let padded = [&vec![b','; commas], line_end, &[0; PADDING]].concat();
        Gap { len: padded.len() - PADDING, padded }
    }

    #[inline(always)]
    fn write(&self, out: &mut Vec<u8>) {
        append_padded(&self.padded, self.len, out);
    }
}

enum Cells<'g> {
    Flat(Box<Leaf<'g>>),
    Nested(NestedColumn<'g>),
}

impl<'g> Cells<'g> {
    fn new(group: &RowGroup<'g>, column: &'g Column) -> Decoded<Cells<'g>> {
        Ok(match column.root.shape {
            Shape::Scalar => Cells::Flat(Box::new(Leaf::new(group, column.first_leaf, false)?)),
            Shape::Struct(_) | Shape::List(..) | Shape::Map(..) => Cells::Nested(NestedColumn::new(group, column)?),
        })
    }

    fn leaves(&mut self) -> &mut [Leaf<'g>] {
        match self {
            Cells::Flat(leaf) => std::slice::from_mut(leaf),
            Cells::Nested(column) => &mut column.leaves,
        }
    }
}

/// `selected` has the indexes in `columns` of those to read, in ascending order.
pub fn write_rows<'g>(
    group: &RowGroup<'g>,
    row_count: i64,
    columns: &'g [Column],
    selected: &[usize],
    writer: &mut BlockWriter,
) -> Decoded {
    let mut readers = Vec::new();
    let mut previous = 0;
    for &index in selected {
        readers.push((Gap::new(index - previous, b""), Cells::new(group, &columns[index])?));
        previous = index;
    }
    let row_end = Gap::new(columns.len() - 1 - previous, b"\n");

    for _ in 0..row_count {
        let out = &mut writer.text;
        let max_len = out.len() + MAX_ROW_LEN;
        for (gap, cells) in &mut readers {
            gap.write(out);
            match cells {
                Cells::Flat(leaf) => _ = leaf.write_entry(out)?,
                Cells::Nested(column) => column.write_cell(out)?,
            }
            if out.len() > max_len {
                set_place(format_args!("row group {}", group.number));
                return Err(row_too_long());
            }
        }
        row_end.write(out);
        writer.end_row()?;
    }

    for leaf in readers.iter_mut().flat_map(|(_, cells)| cells.leaves()) {
        if leaf.has_entry()? {
            return leaf.fail(damaged("the column goes on after the last row"));
        }
    }
    Ok(())
}
