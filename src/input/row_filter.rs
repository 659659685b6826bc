//! Tells the rows that go to the program as they are from those that are dropped, trimmed or warned of.

use super::warnings::{IssuedWarnings, WarningKey, sample};
use super::header::is_empty_row;
use crate::config::InputOptions;
use crate::record::{Reader, Terminator};
use crate::regex::Span;

/// What is dropped.
#[derive(Clone, Copy, PartialEq)]
pub enum FilterMode {
    Nothing,
    Comments,
    /// Also empty rows and carriage returns.
    AllButData,
}

pub struct RowFilter<'a> {
    options: &'a InputOptions,
    mesh: FilterMode,
    /// What a record that is a comment starts with. `None` too where records are not lines.
    comment: Option<&'a [u8]>,
    /// What separates fields, if that is one byte.
    separator: Option<u8>,
    /// The offset in the stream up to which the encoding needs no look.
    checked: u64,
    watches_quotes: bool,
}

impl<'a> RowFilter<'a> {
    pub fn new(options: &'a InputOptions, mesh: FilterMode) -> RowFilter<'a> {
        let checked = if mesh == FilterMode::AllButData { 0 } else { u64::MAX };
        RowFilter { options, mesh, comment: None, separator: None, checked, watches_quotes: false }
    }

    /// Drops comments as records if each record is a line. Returns the prefix of comments that this cannot drop.
    pub fn follow_terminator(&mut self, terminator: &Terminator) -> Option<&'a [u8]> {
        let prefix = if self.mesh == FilterMode::Nothing { None } else { self.options.comment.as_deref() };
        // A NUL ends a line too, as it does for `find -print0` and `grep -z`.
        if let Terminator::Byte(b'\n' | b'\r' | 0) | Terminator::Csv(..) = terminator {
            self.comment = prefix;
            None
        } else {
            self.comment = None;
            prefix
        }
    }

    #[inline(always)]
    pub fn is_comment(&self, record: &[u8]) -> bool {
        self.comment.is_some_and(|prefix| record.starts_with(prefix))
    }

    #[inline(always)]
    pub fn mesh(&self) -> FilterMode {
        self.mesh
    }

    /// Prepares for text that starts anew at offset 0.
    pub fn restart(&mut self, separator: Option<u8>) {
        *self = RowFilter { separator, comment: self.comment, ..RowFilter::new(self.options, self.mesh) };
    }

    pub fn separator(&self) -> Option<u8> {
        self.separator
    }

    /// The part of a record that the program gets, if it gets any.
    #[inline(always)]
    pub fn trim(&self, bytes: &[u8], span: Span) -> Option<Span> {
        let mut row = &bytes[span.clone()];
        if self.mesh == FilterMode::AllButData {
            while let [rest @ .., b'\r'] = row {
                row = rest;
            }
            // Old Windows programs end a file with Ctrl-Z.
            if is_empty_row(row, self.separator) || row == b"\x1a" {
                return None;
            }
        }
        (!self.is_comment(row)).then_some(span.start..span.start + row.len())
    }

    /// Whether `inspect` is sure to have nothing to say.
    #[inline(always)]
    pub fn is_clear(&self, reader: &Reader, row: &Span) -> bool {
        reader.offset_of(row.end) <= self.checked && !(self.watches_quotes && joins_rows(&reader.bytes()[row.clone()]))
    }

    pub fn set_separator(&mut self, separator: Option<u8>, doubts: &IssuedWarnings) {
        self.separator = separator;
        self.watches_quotes =
            self.options.format.is_csv() && separator == Some(b'\t') && !doubts.is_raised(&WarningKey::JoinedLines);
    }

    /// What is doubtful about a row, the first time that it happens.
    pub fn inspect(&mut self, reader: &Reader, row: &Span, doubts: &mut IssuedWarnings) -> Option<String> {
        let text = &reader.bytes()[row.clone()];
        if reader.offset_of(row.end) > self.checked {
            let valid = encoding_rs::Encoding::utf8_valid_up_to(&reader.bytes()[row.start..]);
            self.checked = if valid < row.len() { u64::MAX } else { reader.offset_of(row.start + valid) };
            if valid < row.len() && doubts.raise(WarningKey::Encoding) {
                let advice = "name the file's encoding, as in --encoding windows-1252";
                return Some(format!("{} is not valid UTF-8; {advice}", sample(text)));
            }
        }
        (self.watches_quotes && joins_rows(text) && doubts.raise(WarningKey::JoinedLines)).then(|| {
            let advice = "if quotes are plain text in this file, read it with -F '\\t' in the place of --csv";
            format!("quotes join several lines into the row {}; {advice}", sample(text))
        })
    }
}

/// Whether a quoted stretch of a tab-separated row holds both a line break and a tab.
#[inline]
fn joins_rows(row: &[u8]) -> bool {
    let is_rows = |quoted: &[u8]| quoted.contains(&b'\n') && quoted.contains(&b'\t');
    memchr::memchr(b'\n', row).is_some() && row.split(|&byte| byte == b'"').any(is_rows)
}
