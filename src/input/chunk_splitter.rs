//! Finds a record boundary in text that starts at an arbitrary offset, so that input can be divided without scanning
//! all of it.
//!
//! With a one-byte terminator the answer is exact. In CSV a line end may be inside quotes, which only a scan from the
//! start could prove. [`ChunkSplitter`] therefore speculates from the quotes nearby, and the caller must verify the
//! guess.

use crate::record::Terminator;

/// How many bytes are searched for a boundary at a time.
pub const WINDOW: usize = 4096;

/// The part of a [`Terminator`] that finding a boundary needs. Unlike a terminator, it can be sent to a thread.
#[derive(Clone, Copy)]
pub struct ChunkSplitter {
    pub line_end: u8,
    pub csv_separator: Option<u8>,
}

impl ChunkSplitter {
    pub const LINES: ChunkSplitter = ChunkSplitter { line_end: b'\n', csv_separator: None };

    /// Returns `None` unless one byte ends each record.
    pub fn of(terminator: &Terminator) -> Option<ChunkSplitter> {
        match *terminator {
            Terminator::Byte(line_end) => Some(ChunkSplitter { line_end, csv_separator: None }),
            Terminator::Csv(quoting, line_end) => {
                Some(ChunkSplitter { line_end, csv_separator: Some(quoting.separator()) })
            }
            Terminator::Paragraph | Terminator::Regex { .. } => None,
        }
    }

    /// The offset after the first line end. In CSV, it is after the first line end whose next quote appears to open a
    /// field.
    pub fn first_boundary(&self, text: &[u8]) -> Option<usize> {
        let line_after = |at: usize| memchr::memchr(self.line_end, &text[at..]).map(|found| at + found + 1);
        let first = line_after(0)?;
        let Some(separator) = self.csv_separator else { return Some(first) };
        let is_delimiter = |byte: Option<&u8>| byte.is_some_and(|&byte| [separator, b'\n', b'\r'].contains(&byte));
        let mut boundary = first;
        let mut at = first;
        while let Some(start) = memchr::memchr(b'"', &text[at..]).map(|found| at + found) {
            at = start + text[start..].iter().take_while(|&&byte| byte == b'"').count();
            // An even run of quotes is escaped quotes or an empty field, and neither opens nor closes one.
            if (at - start) % 2 == 0 {
                continue;
            }
            // A quote that follows a delimiter and precedes text opens a field, so the candidate is outside quotes.
            if !is_delimiter(text.get(at)) && is_delimiter(text[..start].iter().rfind(|&&byte| byte != b' ')) {
                break;
            }
            // The quote may close a field that contains the candidate, so try the next line end.
            let Some(later) = line_after(at) else { return Some(first) };
            boundary = later;
            at = later;
        }
        Some(boundary)
    }
}
