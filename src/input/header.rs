//! Column names, from the first record of a file.

use crate::record::{Cuts, Splitter};
use crate::regex::{Span, TooManySteps};
use crate::value::{Value, lossy};

const SEPARATORS: [u8; 4] = *b",;\t|";

#[derive(Clone, Default)]
pub struct Header {
    names: Vec<Value>,
}

/// A name without regard to case, surrounding space or the way its accents are encoded.
fn loose(name: &[u8]) -> String {
    use unicode_normalization::UnicodeNormalization;
    lossy(name).trim().to_lowercase().nfc().collect()
}

impl Header {
    /// The names in the row at `span`.
    pub fn read(source: &Value, span: Span, splitter: &Splitter) -> Result<Header, TooManySteps> {
        let mut cuts = Cuts::default();
        splitter.split(&source.bytes()[span.start..], span.len(), usize::MAX, &mut cuts)?;
        Ok(Header { names: (0..cuts.count()).map(|index| cuts.value(source, span.start, index).compacted()).collect() })
    }

    pub fn names(&self) -> &[Value] {
        &self.names
    }

    /// The number of the column with this name: exactly, or else loosely.
    pub fn find(&self, name: &[u8]) -> Result<usize, String> {
        let matching = |is_it: &dyn Fn(&[u8]) -> bool| -> Vec<usize> {
            (1..=self.names.len()).filter(|&number| is_it(self.names[number - 1].bytes())).collect()
        };
        let mut found = matching(&|column| column == name);
        if found.is_empty() {
            let wanted = loose(name);
            found = matching(&|column| loose(column) == wanted);
        }
        let (problem, advice) = match found.len() {
            1 => return Ok(found[0]),
            0 => ("no column is named", "if a title stands above the header, pass over it with --skip-lines N"),
            _ => (
                "more than one column is named",
                "pick it by number; or if this row is a title, pass over it with --skip-lines N",
            ),
        };
        let columns: Vec<String> = self.names.iter().map(|name| format!("{:?}", lossy(name.bytes()))).collect();
        let (name, columns) = (lossy(name), columns.join(", "));
        Err(format!("{problem} {name:?}; the columns are {columns}\n{advice}"))
    }
}

/// The separator that Excel's `sep=;` line names, if this is such a line.
pub fn declared_separator(line: &[u8]) -> Option<u8> {
    let line = line.strip_suffix(b"\r").unwrap_or(line);
    match line.strip_prefix(b"\"").and_then(|line| line.strip_suffix(b"\"")).unwrap_or(line) {
        [word @ .., separator] if word.eq_ignore_ascii_case(b"sep=") => Some(*separator),
        _ => None,
    }
}

/// The separator that occurs most often outside quotes in a header. On a tie, the one least likely in a name.
pub fn detect_separator(header: &[u8]) -> u8 {
    let outside = || header.split(|&byte| byte == b'"').step_by(2).flatten();
    let count = |separator: &u8| outside().filter(|byte| *byte == separator).count();
    SEPARATORS.into_iter().max_by_key(count).filter(|best| count(best) > 0).unwrap_or(b',')
}

/// Whether a row holds nothing but space and, in CSV, separators and empty quotes.
#[inline]
pub fn is_empty_row(row: &[u8], separator: Option<u8>) -> bool {
    let blank = |field: &[u8]| matches!(field.trim_ascii(), b"" | b"\"\"");
    let may_be_empty = |&byte: &u8| byte.is_ascii_whitespace() || byte == b'"' || Some(byte) == separator;
    row.first().is_none_or(may_be_empty) && row.split(|&byte| Some(byte) == separator).all(blank)
}
