//! Keeps a run from saying the same thing about its input twice.

use foldhash::HashSet;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum WarningKey {
    /// A byte-order mark or CRLF line ends that stay in the data.
    Marks,
    Encoding,
    /// A row with more fields than the header, or without a column that the program names.
    Wide,
    Short,
    /// A quote in tab-separated text that has joined lines.
    JoinedLines,
    /// A line that is not a JSON object.
    BadLine,
    /// Text in one of these columns that was taken for a number.
    Column(Vec<String>),
    /// This very message.
    Said(String),
    /// The file with this name is not text.
    Binary(String),
}

#[derive(Clone, Default)]
pub struct IssuedWarnings {
    raised: HashSet<WarningKey>,
}

impl IssuedWarnings {
    /// Returns whether this is the first time.
    pub fn raise(&mut self, doubt: WarningKey) -> bool {
        self.raised.insert(doubt)
    }

    pub fn is_raised(&self, doubt: &WarningKey) -> bool {
        !self.raised.is_empty() && self.raised.contains(doubt)
    }
}

/// The start of a row or a field, for a message.
pub fn sample(text: &[u8]) -> String {
    const LONGEST: usize = 120;
    let shown =
        |chunk: std::str::Utf8Chunk| format!("{}{}", chunk.valid().escape_debug(), chunk.invalid().escape_ascii());
    let start: String = text[..text.len().min(LONGEST)].utf8_chunks().map(shown).collect();
    format!("\"{start}\"{}", if text.len() > LONGEST { "..." } else { "" })
}
