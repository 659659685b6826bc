//! What [`binary`](super::binary) is asked to convert, and what it returns. These types exist in every build, whichever
//! Cargo features are on.

#![cfg_attr(not(all(feature = "parquet", feature = "xlsx")), allow(dead_code))]

use crate::record::ColumnTypes;
use std::io::Read;
use std::sync::Arc;

/// A table that is not stored as text.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BinaryTable {
    Parquet,
    /// xlsx, xlsb, xls or ods.
    Workbook,
}

/// Which inputs are converted from a [`BinaryTable`] to CSV, and which part of each.
#[derive(Clone, Debug, Default)]
pub struct TableOptions {
    /// The format of every input. `None` converts only those whose first bytes show a format.
    pub format: Option<BinaryTable>,
    pub sheet: SheetOptions,
    /// `None` reads all columns.
    pub columns: Option<Arc<ColumnSelection>>,
}

#[derive(Clone, Debug, Default)]
pub struct SheetOptions {
    /// The value of `--sheet`.
    pub name: Option<String>,
    /// How many rows to pass over at the top.
    pub skip_rows: usize,
}

/// All the columns that a program can see. A columnar file need not decode the others.
#[derive(Debug, Default)]
pub struct ColumnSelection {
    /// Counted from 1.
    pub numbers: Vec<usize>,
    /// Each is a column's name, or a dotted path that starts with one.
    pub names: Vec<Box<[u8]>>,
}

pub struct ConvertedTable {
    /// CSV with commas and a header.
    pub text: Box<dyn Read>,
    pub types: ColumnTypes,
}
