//! How a program with named fields uses its rows.
//!
//! Ordinary exports have flaws that matter to some programs only: spaces after the separators, a last row of totals, a
//! table without rows. The compiler fills [`RowUses`], and the runtime warns about a flaw only if it changes a result.

/// The default describes a program that none of the flaws affect.
#[derive(Clone, Default)]
pub struct RowUses {
    /// The cells whose exact text matters.
    pub text_cells: Vec<TextCell>,
    /// Whether the program sums, counts or takes the maximum of rows, and has no test that could leave one of them out.
    pub aggregates_every_row: bool,
    /// Whether the program compares NR with FNR, to tell the first file from the others.
    pub tests_for_first_file: bool,
}

/// A cell that the program compares, matches, measures, concatenates or uses as a subscript.
#[derive(Clone)]
pub struct TextCell {
    pub column: ConstantColumn,
    /// False for a comparison that is numeric if the cell looks like a number.
    pub is_text_if_numeric: bool,
}

#[derive(Clone)]
pub enum ConstantColumn {
    /// `@"name"`
    Name(Box<[u8]>),
    /// `$3`
    Number(usize),
}
