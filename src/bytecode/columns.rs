//! What a program says about named columns.

use super::operand::{CaptionId, ColumnId};
use super::slot::Slot;

#[derive(Default)]
pub struct ColumnUses {
    /// The names that are constants, by `ColumnId`.
    pub names: Vec<ColumnName>,
    /// By `CaptionId`: a label for each argument of a `print`. One that prints the record has none.
    pub captions: Vec<Vec<Label>>,
    /// The header to write if no row is printed.
    pub fallback: Option<Fallback>,
    /// Whether the program mentions FIELDS.
    pub lists_names: bool,
}

pub struct ColumnName {
    pub text: Box<[u8]>,
    /// Whether it stands on the left of `=`, and so is added to a header that lacks it.
    pub is_assigned: bool,
}

/// What a printed value is called in the header that `--keep-header` writes.
pub enum Label {
    Column(ColumnId),
    /// `$0` among other values.
    Record,
    Field(usize),
    /// `$variable`, NF included.
    FieldOf(Slot),
    Name(String),
    /// `column 3`
    Position,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Fallback {
    /// That of the main rules' first `print`.
    BeforeEnd(CaptionId),
    AfterEnd(CaptionId),
}
