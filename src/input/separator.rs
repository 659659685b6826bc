//! Detects the separator of a CSV file with a header.
//!
//! The header proposes the candidates. Where it holds more than one, as `Name;Price, net, EUR` does, the first rows
//! decide: the right separator gives them the header's width.

use crate::config::InputOptions;

/// The CSV separators that can be detected, from the most likely to occur inside a name to the least.
pub const SEPARATORS: [u8; 4] = *b",;\t|";

/// The most rows that are compared with the header.
const SAMPLE_ROWS: usize = 20;
/// The most bytes that are searched for those rows.
const SAMPLE_BYTES: usize = 1 << 16;

/// How often a separator occurs outside quotes in a header.
fn occurrences(header: &[u8], separator: u8) -> usize {
    header.split(|&byte| byte == b'"').step_by(2).flatten().filter(|&&byte| byte == separator).count()
}

/// The separator that occurs most often outside quotes in a line. On a tie, the one least likely in a name.
pub fn most_frequent_separator(line: &[u8]) -> Option<u8> {
    let best = SEPARATORS.into_iter().max_by_key(|&separator| occurrences(line, separator))?;
    (occurrences(line, best) > 0).then_some(best)
}

/// The start of a table, as far as it has arrived.
pub struct Sample<'t> {
    /// The header's first line.
    header: &'t [u8],
    /// The text from the header on.
    text: &'t [u8],
    /// Whether the input ends with `text`, so that a last line without a line end is a whole row.
    is_complete: bool,
}

impl<'t> Sample<'t> {
    /// `text` starts with the header, whose first line has `header_len` bytes.
    pub fn new(text: &'t [u8], header_len: usize, is_complete: bool) -> Sample<'t> {
        let len = text.len().min(header_len + SAMPLE_BYTES);
        Sample { header: &text[..header_len], text: &text[..len], is_complete: is_complete && len == text.len() }
    }

    /// The separators that the header holds, if it holds several. Otherwise there is no choice to make.
    fn rivals(&self) -> Vec<u8> {
        let found: Vec<u8> = SEPARATORS.into_iter().filter(|&it| occurrences(self.header, it) > 0).collect();
        if found.len() > 1 { found } else { Vec::new() }
    }

    /// Whether more input could change the result of [`Self::separator`].
    pub fn would_gain_from_more(&self, options: &InputOptions) -> bool {
        let is_full = self.is_complete || self.text.len() == self.header.len() + SAMPLE_BYTES;
        !is_full && self.rivals().into_iter().any(|separator| self.widths(separator, options).len() <= SAMPLE_ROWS)
    }

    /// The separator that gives the most rows the header's width. On a tie, the most frequent one in the header.
    pub fn separator(&self, options: &InputOptions) -> Option<u8> {
        let score = |&separator: &u8| {
            let widths = self.widths(separator, options);
            let matching = widths.iter().skip(1).filter(|&&width| width == widths[0]).count();
            (matching, occurrences(self.header, separator))
        };
        self.rivals().into_iter().max_by_key(score).or_else(|| most_frequent_separator(self.header))
    }

    /// The number of fields in the header and in each of the first rows.
    fn widths(&self, separator: u8, options: &InputOptions) -> Vec<usize> {
        let mut widths = Vec::new();
        let mut rest = self.text;
        while !rest.is_empty() && widths.len() <= SAMPLE_ROWS {
            let (len, width) = if options.is_comment(rest) {
                (memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len()), None)
            } else {
                let (len, width) = measure_row(rest, separator);
                (len, (!rest[..len].trim_ascii().is_empty()).then_some(width))
            };
            if len < rest.len() || self.is_complete {
                widths.extend(width);
            }
            rest = rest.get(len + 1..).unwrap_or_default();
        }
        widths
    }
}

/// The length of the first row of `text` without its line end, and its number of fields. As in the reader, a quote is
/// plain text unless only spaces precede it in its field.
fn measure_row(text: &[u8], separator: u8) -> (usize, usize) {
    let (mut width, mut is_quoted, mut may_open_quote) = (1, false, true);
    for (at, &byte) in text.iter().enumerate() {
        if is_quoted {
            is_quoted = byte != b'"';
        } else if byte == b'"' {
            is_quoted = may_open_quote;
        } else if byte == b'\n' || byte == b'\r' {
            return (at, width);
        } else if byte == separator {
            width += 1;
            may_open_quote = true;
        } else if byte != b' ' {
            may_open_quote = false;
        }
    }
    (text.len(), width)
}

/// The separator that Excel's `sep=;` line names, if this is such a line.
pub fn declared_separator(line: &[u8]) -> Option<u8> {
    let line = line.strip_suffix(b"\r").unwrap_or(line);
    match line.strip_prefix(b"\"").and_then(|line| line.strip_suffix(b"\"")).unwrap_or(line) {
        [word @ .., separator] if word.eq_ignore_ascii_case(b"sep=") => Some(*separator),
        _ => None,
    }
}
