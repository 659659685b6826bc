//! Decides which records reach the program, and which deserve a warning.
//!
//! [`RowFilter::trim`] drops comments and empty rows, and removes trailing CRs, as the [`FilterMode`] directs.
//! [`RowFilter::inspect`] finds invalid UTF-8 and quotes that join rows. [`RowFilter::needs_no_warning`] is a cheap
//! test that lets most rows skip that inspection.

use super::header::is_empty_row;
use super::warnings::{IssuedWarnings, WarningKey, excerpt};
use crate::config::InputOptions;
use crate::record::{Reader, Terminator};
use crate::regex::Span;

/// What a [`RowFilter`] drops.
#[derive(Clone, Copy, PartialEq)]
pub enum FilterMode {
    /// Every record is a row.
    Off,
    /// Comments are dropped.
    Comments,
    /// Comments, empty rows and trailing CRs are dropped, and the encoding is checked.
    DataOnly,
}

pub struct RowFilter<'a> {
    options: &'a InputOptions,
    mode: FilterMode,
    /// The text that starts a comment line. `None` if there is none, or if records are not lines.
    comment: Option<&'a [u8]>,
    /// The field separator, if that is one byte.
    separator: Option<u8>,
    /// The offset in the stream up to which the text is known to be UTF-8. `u64::MAX` turns the check off.
    valid_until: u64,
    /// True while tab-separated CSV must be checked for quotes that join rows.
    checks_quotes: bool,
    /// True in CSV whose header has one column. There, `""` is how a row with an empty cell is written.
    keeps_empty_quotes: bool,
}

impl<'a> RowFilter<'a> {
    pub fn new(options: &'a InputOptions, mode: FilterMode) -> RowFilter<'a> {
        let valid_until = if mode == FilterMode::DataOnly { 0 } else { u64::MAX };
        RowFilter {
            options,
            mode,
            comment: None,
            separator: None,
            valid_until,
            checks_quotes: false,
            keeps_empty_quotes: false,
        }
    }

    /// Adapts to a terminator. If records are lines, the filter drops comments itself. Otherwise this returns their
    /// prefix, and the caller must remove them from the bytes.
    pub fn set_terminator(&mut self, terminator: &Terminator) -> Option<&'a [u8]> {
        let prefix = if self.mode == FilterMode::Off { None } else { self.options.comment.as_deref() };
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
    pub fn mode(&self) -> FilterMode {
        self.mode
    }

    /// Resets the checks, for new text that starts at offset 0.
    pub fn restart(&mut self, separator: Option<u8>) {
        let RowFilter { comment, keeps_empty_quotes, .. } = *self;
        *self = RowFilter { separator, comment, keeps_empty_quotes, ..RowFilter::new(self.options, self.mode) };
    }

    /// Adapts to the number of columns in the header.
    pub fn set_width(&mut self, width: usize) {
        self.keeps_empty_quotes = width == 1 && self.options.format.is_csv();
    }

    pub fn separator(&self) -> Option<u8> {
        self.separator
    }

    /// The part of the record at `span` that is a row, or `None` if the record is dropped.
    #[inline(always)]
    pub fn trim(&self, bytes: &[u8], span: Span) -> Option<Span> {
        let mut row = &bytes[span.clone()];
        // The fast path: a byte above `"` is no space and no quote, so a row that starts with one has data.
        let is_plain =
            matches!(*row, [first, .., last] if first > b'"' && Some(first) != self.separator && last != b'\r');
        if !is_plain && self.mode == FilterMode::DataOnly {
            while let [rest @ .., b'\r'] = row {
                row = rest;
            }
            let is_empty = is_empty_row(row, self.separator) && !(self.keeps_empty_quotes && row.contains(&b'"'));
            // Old Windows programs end a file with Ctrl-Z.
            // A line that was converted from a JSON value is a record, even if it is `""`.
            if (is_empty || row == b"\x1a") && self.options.format.keeps_lines() {
                return None;
            }
        }
        (!self.is_comment(row)).then_some(span.start..span.start + row.len())
    }

    /// True if this record, which ends at `end` in the stream, is certain to be a row as it stands, without a warning.
    #[inline(always)]
    pub fn is_plain_row(&self, record: &[u8], end: u64) -> bool {
        let ([b'"', first, ..] | [first, ..]) = *record else { return false };
        // A byte above `"` is no space and no quote, so a row that starts with one has data.
        let is_kept = || (first > b'"' && Some(first) != self.separator) || !self.options.format.keeps_lines();
        end <= self.valid_until
            && !self.checks_quotes
            && self.comment.is_none()
            && is_kept()
            && !record.ends_with(b"\r")
    }

    /// True if [`Self::inspect`] is certain to return no warning for this row.
    #[inline(always)]
    pub fn needs_no_warning(&self, reader: &Reader, row: &Span) -> bool {
        reader.offset_of(row.end) <= self.valid_until
            && !(self.checks_quotes && joins_rows(&reader.bytes()[row.clone()]))
    }

    pub fn set_separator(&mut self, separator: Option<u8>, warnings: &IssuedWarnings) {
        self.separator = separator;
        self.checks_quotes =
            self.options.format.is_csv() && separator == Some(b'\t') && !warnings.contains(&WarningKey::JoinedLines);
    }

    /// Returns a warning about the row, if it has a defect that has not been reported yet.
    pub fn inspect(&mut self, reader: &Reader, row: &Span, warnings: &mut IssuedWarnings) -> Option<String> {
        let text = &reader.bytes()[row.clone()];
        if reader.offset_of(row.end) > self.valid_until {
            // Validate the rest of the buffer too, so that later rows need only a comparison.
            let valid = encoding_rs::Encoding::utf8_valid_up_to(&reader.bytes()[row.start..]);
            self.valid_until = if valid < row.len() { u64::MAX } else { reader.offset_of(row.start + valid) };
            if valid < row.len() && warnings.insert(WarningKey::InvalidUtf8) {
                let advice = "name the file's encoding, as in --encoding windows-1252";
                return Some(format!("{} is not valid UTF-8; {advice}", excerpt(text)));
            }
        }
        if self.checks_quotes && joins_rows(text) && warnings.insert(WarningKey::JoinedLines) {
            let advice = "if quotes are plain text in this file, read it with -H -F '\\t' in the place of --csv, \
                or with --keep-header -F '\\t' -v OFS='\\t' in the place of --table";
            return Some(format!("quotes join several lines into the row {}; {advice}", excerpt(text)));
        }
        None
    }
}

/// True if the text between two quotes holds both a line break and a tab, which suggests that the quotes were not meant
/// as quoting.
#[inline]
fn joins_rows(row: &[u8]) -> bool {
    let spans_rows = |quoted: &[u8]| quoted.contains(&b'\n') && quoted.contains(&b'\t');
    memchr::memchr(b'\n', row).is_some() && row.split(|&byte| byte == b'"').any(spans_rows)
}
