//! The format of what `print` writes.

use crate::record::csv::Quoter;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum OutputFormat {
    /// Values joined by OFS, as in any awk.
    #[default]
    Text,
    /// CSV, with values quoted where they need it.
    Csv { quoter: Quoter, separator: u8 },
}

impl OutputFormat {
    /// How printed values are quoted, if they are.
    pub fn quoter(self) -> Option<Quoter> {
        match self {
            OutputFormat::Text => None,
            OutputFormat::Csv { quoter, .. } => Some(quoter),
        }
    }

    /// The initial value of OFS.
    pub fn separator(self) -> u8 {
        match self {
            OutputFormat::Text => b' ',
            OutputFormat::Csv { separator, .. } => separator,
        }
    }
}

#[derive(Clone, Default)]
pub struct OutputOptions {
    pub format: OutputFormat,
    /// Whether each output gets a header before its first row (`--keep-header`).
    pub has_header: bool,
    /// Whether the separator of the first input header replaces the format's, as under `--table`.
    pub follows_input_separator: bool,
}
