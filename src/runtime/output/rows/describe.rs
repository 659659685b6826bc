//! `--describe`: a stage that replaces its rows with one row of statistics for each column.
//!
//! It keeps no rows. Distinct values are counted by their 64-bit hashes, so memory grows only with their number.

use super::cell::{Cell, CellType, PADDING, Row};
use super::columns::{ColumnUnion, parent_paths};
use super::frame::{FrameNames, push_cells, read_cells};
use super::held::HeldTable;
use super::signature::Matching;
use super::sort_key::push_number_key;
use crate::io::Stage;
use crate::record::json::is_number;
use crate::runtime::records::{Name, NameLists};
use crate::value::{NumberFormat, NumberSyntax, parse_prefix};
use foldhash::HashSet;
use foldhash::quality::FixedState;
use std::hash::BuildHasher;
use std::io::{self, Write};

pub fn summary_names() -> Vec<Name> {
    let names = ["column", "type", "filled", "empty", "distinct", "min", "max", "mean"];
    names.map(|name| name.as_bytes().into()).into()
}

#[derive(Clone, Copy, Default, PartialEq)]
enum ColumnType {
    #[default]
    Empty,
    Integer,
    Number,
    Boolean,
    /// Arrays and objects.
    Json,
    Text,
}

impl ColumnType {
    fn of(kind: CellType, text: &[u8]) -> ColumnType {
        match kind {
            CellType::Null => ColumnType::Empty,
            CellType::Number if text[1..].iter().all(u8::is_ascii_digit) => ColumnType::Integer,
            CellType::Number => ColumnType::Number,
            CellType::Json if matches!(text[0], b't' | b'f') => ColumnType::Boolean,
            CellType::Json => ColumnType::Json,
            CellType::Text => ColumnType::Text,
        }
    }

    fn is_numeric(self) -> bool {
        matches!(self, ColumnType::Integer | ColumnType::Number)
    }

    /// The narrowest type that includes both.
    fn join(self, other: ColumnType) -> ColumnType {
        if self == other || self == ColumnType::Empty {
            other
        } else if self.is_numeric() && other.is_numeric() {
            ColumnType::Number
        } else {
            ColumnType::Text
        }
    }

    fn name(self) -> &'static str {
        match self {
            ColumnType::Empty => "empty",
            ColumnType::Integer => "integer",
            ColumnType::Number => "number",
            ColumnType::Boolean => "boolean",
            ColumnType::Json => "json",
            ColumnType::Text => "text",
        }
    }
}

/// The cells with the least and the greatest key so far, each as its key and its text.
#[derive(Default)]
struct Extremes(Option<[(Vec<u8>, Vec<u8>); 2]>);

impl Extremes {
    fn add(&mut self, key: &[u8], text: &[u8]) {
        let [min, max] = self.0.get_or_insert_with(|| [(key.into(), text.into()), (key.into(), text.into())]);
        let extreme = if key < &min.0[..] {
            min
        } else if key > &max.0[..] {
            max
        } else {
            return;
        };
        key.clone_into(&mut extreme.0);
        text.clone_into(&mut extreme.1);
    }
}

#[derive(Default)]
struct Statistics {
    column_type: ColumnType,
    filled: usize,
    hashes: HashSet<u64>,
    as_text: Extremes,
    /// These two are kept up only while every cell is a number.
    as_numbers: Extremes,
    /// The first number, and the sum of the differences from it. Unlike a plain sum, that stays accurate for times and
    /// ids.
    origin: Option<f64>,
    differences: f64,
}

impl Statistics {
    /// `text` is not empty.
    fn add(&mut self, kind: CellType, text: &[u8], key: &mut Vec<u8>) {
        self.column_type = self.column_type.join(ColumnType::of(kind, text));
        self.filled += 1;
        let is_new = self.hashes.insert(FixedState::default().hash_one(text));
        if is_new {
            self.as_text.add(text, text);
        }
        if self.column_type.is_numeric()
            && let Some((number, _)) = parse_prefix(text, NumberSyntax::Decimal)
        {
            self.differences += number - *self.origin.get_or_insert(number);
            key.clear();
            push_number_key(number, text, key);
            self.as_numbers.add(key, text);
        }
    }

    fn summary(&self, name: &[u8], rows: usize) -> Row {
        let mut row = Row::default();
        row.push(CellType::Text, name);
        row.push(CellType::Text, self.column_type.name().as_bytes());
        for count in [self.filled, rows - self.filled, self.hashes.len()] {
            row.push(CellType::Number, count.to_string().as_bytes());
        }
        let (extremes, kind) = match self.column_type {
            ColumnType::Empty | ColumnType::Json => (&None, CellType::Null),
            ColumnType::Integer | ColumnType::Number => (&self.as_numbers.0, CellType::Number),
            ColumnType::Boolean => (&self.as_text.0, CellType::Json),
            ColumnType::Text => (&self.as_text.0, CellType::Text),
        };
        match extremes {
            Some(extremes) => extremes.iter().for_each(|(_, text)| row.push(kind, text)),
            None => row.cells.extend([Cell::NULL; 2]),
        }
        let mut mean = Vec::new();
        if self.column_type.is_numeric() {
            let mut format = NumberFormat::default();
            format.keep_two_decimals();
            format.write(self.origin.unwrap_or(0.0) + self.differences / self.filled as f64, &mut mean);
        }
        if is_number(&mean) {
            row.push(CellType::Number, &mean)
        } else {
            row.cells.push(Cell::NULL)
        }
        row.text.extend_from_slice(&PADDING);
        row
    }
}

pub struct Describer {
    columns: ColumnUnion,
    statistics: Vec<Statistics>,
    rows: usize,
    /// The table that gets the summary, and the names of its rows.
    table: HeldTable,
    summary_names: FrameNames,
}

impl Describer {
    /// `table` must have the columns of [`summary_names`].
    pub fn new(columns: ColumnUnion, table: HeldTable, name_lists: &NameLists) -> Describer {
        let summary_names = FrameNames::new(name_lists.intern(&summary_names()), Matching::Position);
        Describer { columns, statistics: Vec::new(), rows: 0, table, summary_names }
    }
}

impl Stage for Describer {
    fn write(&mut self, frames: &[u8], _: &mut dyn Write) -> io::Result<()> {
        let (mut at, mut cells, mut key) = (0, Vec::new(), Vec::new());
        while at < frames.len() {
            let names = read_cells(frames, &mut at, &mut cells);
            self.rows += 1;
            for (cell, &target) in cells.iter().zip(self.columns.targets(names)) {
                if self.statistics.len() <= target {
                    self.statistics.resize_with(target + 1, Statistics::default);
                }
                if cell.len() > 0 {
                    self.statistics[target].add(cell.kind, &frames[cell.span()], &mut key);
                }
            }
        }
        Ok(())
    }

    fn finish(mut self: Box<Self>, sink: &mut dyn Write) -> io::Result<()> {
        let names = self.columns.names();
        self.statistics.resize_with(names.len(), Statistics::default);
        let (parents, mut frames) = (parent_paths(names), Vec::new());
        for (name, statistics) in names.iter().zip(&self.statistics) {
            // An object that is null in some rows is described by its members.
            if statistics.filled > 0 || !parents.contains(&name[..]) {
                let row = statistics.summary(name, self.rows);
                push_cells(self.summary_names, &row.text, &row.cells, &mut frames);
            }
        }
        self.table.write(&frames, sink)?;
        Box::new(self.table).finish(sink)
    }

    fn holds_rows(&self) -> bool {
        true
    }
}
