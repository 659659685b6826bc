//! A program's use of named columns (`@"name"`), and the headers that `--keep-header` derives from its `print`s.
//!
//! The compiler fills these tables, and instructions index them. The runtime resolves the names against each input
//! file's header.

use super::operand::{ColumnId, HeaderId};
use super::slot::Slot;
use crate::io::ColumnSelection;
use std::sync::Arc;

/// Everything that the runtime needs to know about a program's columns.
#[derive(Clone, Default)]
pub struct ColumnUses {
    /// The constant column names, indexed by `ColumnId`.
    pub names: Vec<ColumnName>,
    /// The only columns that the program can see. `None` if it may see any.
    pub selection: Option<Arc<ColumnSelection>>,
    /// Indexed by `HeaderId`: a label for each argument of a `print`. The list is empty if only `$0` is printed.
    pub headers: Vec<Vec<HeaderLabel>>,
    /// The header to write if no row is printed.
    pub fallback: Option<FallbackHeader>,
    /// Whether some labelled `print` has more than string constants.
    pub prints_rows: bool,
    /// Whether a run can be seen to do nothing but `print` before its input ends. Only `--limit` asks.
    pub only_prints: bool,
    /// Whether the program can see FIELDS, the array of column names, by name or through SYMTAB.
    pub uses_fields_array: bool,
    /// Whether the program can delete or rename a column.
    pub changes_columns: bool,
    /// Whether the program can store `$0` as a row.
    pub stores_rows: bool,
    /// Whether the program assigns a field by its number.
    pub assigns_by_number: bool,
    /// The variables `true` and `false` that the program never sets, and the value that each gets if the input has
    /// booleans.
    pub booleans: Vec<(Slot, bool)>,
    /// Whether the warning for a line that is not a JSON object waits until the main rules, which may assign `$0`, have
    /// run.
    pub checks_line_after_rules: bool,
}

/// A column that the program names with a constant.
#[derive(Clone)]
pub struct ColumnName {
    pub text: Box<[u8]>,
    /// Whether the program assigns the column with `=`. The runtime then adds it to a header that lacks it.
    pub is_assigned: bool,
}

/// How the output header names one argument of a `print`.
#[derive(Clone)]
pub enum HeaderLabel {
    /// `@"name"` keeps its name.
    Column(ColumnId),
    /// `$0`, among other arguments, takes the whole input header.
    Record,
    /// `$3` takes the name of that input column.
    Field(usize),
    /// `$variable`, including `$NF`, takes the name of the input column that the variable selects.
    FieldOf(Slot),
    /// A variable or an array element takes the name of the variable.
    Name(String),
    /// An element of a global array, with the array's name, or `test ? element : ""`, which has no name. If the array
    /// holds rows, an empty value is a row of empty cells, as in a left outer join.
    Lookup(Slot, Option<String>),
    /// `@(variable)`, or `@(variable[key])`, takes the name that it computes.
    ColumnOf(Slot, Option<Slot>),
    /// A string constant is named by its position. A `print` of nothing else is not a row.
    Constant,
    /// Any other expression is named by its position, as in `column 3`.
    Position,
}

impl HeaderLabel {
    /// The variable that selects the column, with its key if it is an array.
    pub fn selector(&self) -> Option<(Slot, Option<Slot>)> {
        use HeaderLabel::*;
        match *self {
            FieldOf(variable) => Some((variable, None)),
            ColumnOf(variable, key) => Some((variable, key)),
            Column(_) | Record | Field(_) | Name(_) | Lookup(..) | Constant | Position => None,
        }
    }
}

/// Which `print` supplies the header of an output that has no rows, and when that header is written.
#[derive(Clone, Copy, PartialEq)]
pub enum FallbackHeader {
    /// The first `print` of the main rules. Its header is written before END runs.
    BeforeEnd(HeaderId),
    /// The first `print` of END, ENDFILE or a function, if the main rules have none. Its header is written after END.
    AfterEnd(HeaderId),
}
