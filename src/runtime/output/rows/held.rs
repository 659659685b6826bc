//! A table that is written only when all its rows are known, because its header or its layout depends on them.
//!
//! A [`HeldTable`] keeps the frames of its rows in one arena. It reads them once to find the columns and their widths,
//! and once more to write them.

use super::cell::{Cell, CellType, NumberReader, PADDING, Row};
use super::columns::{ColumnUnion, parent_paths, scatter};
use super::delimited::Delimited;
use super::display::{ColumnStyle, write_aligned_row, write_markdown_row, write_markdown_rule};
use super::frame::read_cells;
use super::json::{Brackets, JsonLayout, ObjectKeys};
use crate::io::{Output, Stage};
use crate::runtime::records::Name;
use std::io::{self, Write};

/// A document's format, with the settings that it had when the document began.
pub enum Encoding {
    Delimited(Delimited),
    Json(JsonLayout),
    Markdown,
    Aligned,
}

pub struct HeldTable {
    encoding: Encoding,
    numbers: NumberReader,
    columns: ColumnUnion,
    frames: Vec<u8>,
}

impl HeldTable {
    pub fn new(encoding: Encoding, numbers: NumberReader, columns: ColumnUnion) -> HeldTable {
        HeldTable { encoding, numbers, columns, frames: Vec::new() }
    }

    /// Returns the style of each column, and whether any of its cells is not null.
    fn survey(&mut self) -> Vec<(ColumnStyle, bool)> {
        let mut columns = vec![(ColumnStyle::default(), false); self.columns.names().len()];
        let (mut at, mut cells, mut scratch) = (0, Vec::new(), Vec::new());
        while at < self.frames.len() - PADDING.len() {
            let names = read_cells(&self.frames, &mut at, &mut cells);
            for (&cell, &target) in cells.iter().zip(self.columns.targets(names)) {
                if columns.len() <= target {
                    columns.resize(target + 1, Default::default());
                }
                let (style, has_value) = &mut columns[target];
                *has_value |= cell.kind != CellType::Null;
                match self.encoding {
                    Encoding::Delimited(_) | Encoding::Json(_) => {}
                    Encoding::Markdown => style.add_type(cell.kind, &self.frames[cell.span()], &self.numbers),
                    Encoding::Aligned => {
                        style.add_type(cell.kind, &self.frames[cell.span()], &self.numbers);
                        style.add_width(&self.frames, cell, &mut scratch);
                    }
                }
            }
        }
        columns
    }
}

impl Stage for HeldTable {
    fn write(&mut self, frames: &[u8], _: &mut dyn Write) -> io::Result<()> {
        self.frames.extend_from_slice(frames);
        Ok(())
    }

    fn finish(mut self: Box<Self>, sink: &mut dyn Write) -> io::Result<()> {
        self.frames.extend_from_slice(&PADDING);
        let surveyed = self.survey();
        let all_names = self.columns.names().to_vec();
        // An object that is null in some rows needs no column beside those of its members.
        let parents = parent_paths(&all_names);
        let kept: Vec<usize> =
            (0..all_names.len()).filter(|&at| surveyed[at].1 || !parents.contains(&all_names[at][..])).collect();
        let names: Vec<Name> = kept.iter().map(|&at| all_names[at].clone()).collect();
        let styles = kept.iter().map(|&at| surveyed[at].0).collect();
        let mut writer = TableWriter::new(self.encoding, &names, styles, sink);
        let (mut at, mut cells, mut placed) = (0, Vec::new(), Vec::new());
        while at < self.frames.len() - PADDING.len() {
            let names = read_cells(&self.frames, &mut at, &mut cells);
            scatter(&cells, self.columns.targets(names), all_names.len(), &mut placed);
            cells.clear();
            cells.extend(kept.iter().map(|&at| placed[at]));
            writer.write_row(&self.frames, &cells)?;
        }
        writer.finish()
    }

    fn holds_rows(&self) -> bool {
        true
    }
}

/// Writes a table whose columns are known, a buffer at a time.
struct TableWriter<'w> {
    encoding: Encoding,
    keys: ObjectKeys,
    styles: Vec<ColumnStyle>,
    brackets: Option<Box<Brackets>>,
    buffer: Vec<u8>,
    sink: &'w mut dyn Write,
}

impl<'w> TableWriter<'w> {
    /// Starts with the header.
    fn new(encoding: Encoding, names: &[Name], mut styles: Vec<ColumnStyle>, sink: &'w mut dyn Write) -> Self {
        let (mut header, mut buffer, mut keys) = (Row::default(), Vec::new(), ObjectKeys::default());
        names.iter().for_each(|name| header.push(CellType::Text, name));
        match &encoding {
            Encoding::Json(_) => keys = ObjectKeys::new(names),
            Encoding::Delimited(delimited) => _ = delimited.write_header(names, &mut buffer),
            Encoding::Markdown => {
                write_markdown_row(&header.text, &header.cells, &mut buffer);
                write_markdown_rule(&styles, &mut buffer);
            }
            Encoding::Aligned => {
                for (style, &cell) in styles.iter_mut().zip(&header.cells) {
                    style.add_width(&header.text, cell, &mut Vec::new());
                }
                write_aligned_row(&styles, &header.text, &header.cells, &mut buffer);
            }
        }
        let brackets = matches!(encoding, Encoding::Json(JsonLayout::Array)).then(Box::default);
        TableWriter { encoding, keys, styles, brackets, buffer, sink }
    }

    /// A cell that the format must change has been warned about when its row was printed.
    fn write_row(&mut self, text: &[u8], cells: &[Cell]) -> io::Result<()> {
        let out = &mut self.buffer;
        match &self.encoding {
            Encoding::Delimited(delimited) => _ = delimited.write_row(text, cells, out),
            Encoding::Json(layout) => _ = self.keys.write_row(*layout, text, cells, out),
            Encoding::Markdown => write_markdown_row(text, cells, out),
            Encoding::Aligned => write_aligned_row(&self.styles, text, cells, out),
        }
        if out.len() >= Output::LARGE { self.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        match &mut self.brackets {
            Some(brackets) => brackets.write(&self.buffer, self.sink)?,
            None => self.sink.write_all(&self.buffer)?,
        }
        self.buffer.clear();
        Ok(())
    }

    fn finish(mut self) -> io::Result<()> {
        self.flush()?;
        self.brackets.map_or(Ok(()), |brackets| brackets.finish(self.sink))
    }
}
