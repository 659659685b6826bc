//! Deduplicates warnings about the input, so that a defect in a million rows is reported once.
//!
//! Each warning has a [`WarningKey`], and [`IssuedWarnings`] is the set of the keys that a run has reported.

use foldhash::HashSet;

/// Identifies a warning. Of those with equal keys, only the first is printed.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum WarningKey {
    /// A byte-order mark or CRLF line ends that stay in the data.
    BomOrCrlf,
    /// A row that is not valid UTF-8.
    InvalidUtf8,
    /// A row with more fields than the header.
    TooManyFields,
    /// A row without a column that the program names.
    MissingColumn,
    /// A quote in tab-separated text that has joined lines.
    JoinedLines,
    /// A space after every separator.
    Padding,
    /// A last row of totals.
    Totals,
    /// `NR == FNR` after a first file without rows.
    EmptyFirstFile,
    /// A line of a log that is not in the log's format.
    InvalidLogLine,
    /// A W3C log that is read as a table.
    DirectiveAsHeader,
    /// A line that is not a JSON object.
    InvalidJson,
    /// Text in one of these columns was used as a number.
    NonNumericColumn(Vec<String>),
    /// Any other warning, identified by its text.
    Message(String),
    /// The file with this name is not text.
    BinaryFile(String),
}

#[derive(Clone, Default)]
pub struct IssuedWarnings {
    keys: HashSet<WarningKey>,
}

impl IssuedWarnings {
    /// Records the key, and returns true if it is new, in which case the caller must issue the warning.
    pub fn insert(&mut self, key: WarningKey) -> bool {
        self.keys.insert(key)
    }

    pub fn contains(&self, key: &WarningKey) -> bool {
        !self.keys.is_empty() && self.keys.contains(key)
    }
}

/// Quotes and escapes the start of a row or a field, for a message.
pub fn excerpt(text: &[u8]) -> String {
    const MAX_BYTES: usize = 120;
    let shown =
        |chunk: std::str::Utf8Chunk| format!("{}{}", chunk.valid().escape_debug(), chunk.invalid().escape_ascii());
    let start: String = text[..text.len().min(MAX_BYTES)].utf8_chunks().map(shown).collect();
    format!("\"{start}\"{}", if text.len() > MAX_BYTES { "..." } else { "" })
}
