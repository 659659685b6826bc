//! Finds where a record starts, in text that begins anywhere.

use crate::record::Terminator;

/// How much text is looked at for one cut.
pub const WINDOW: usize = 4096;

#[derive(Clone, Copy)]
pub struct ChunkSplitter {
    pub line_end: u8,
    pub csv_separator: Option<u8>,
}

impl ChunkSplitter {
    /// `None` unless one byte ends each record.
    pub fn of(terminator: &Terminator) -> Option<ChunkSplitter> {
        match *terminator {
            Terminator::Byte(line_end) => Some(ChunkSplitter { line_end, csv_separator: None }),
            Terminator::Csv(quoting, line_end) => {
                Some(ChunkSplitter { line_end, csv_separator: Some(quoting.separator()) })
            }
            Terminator::Paragraph | Terminator::Regex { .. } => None,
        }
    }

    /// The place after a line end. In CSV it is a guess: the first line end whose next quote opens a field.
    pub fn first_cut(&self, text: &[u8]) -> Option<usize> {
        let line_after = |at: usize| memchr::memchr(self.line_end, &text[at..]).map(|found| at + found + 1);
        let first = line_after(0)?;
        let Some(separator) = self.csv_separator else { return Some(first) };
        let is_boundary = |byte: Option<&u8>| byte.is_some_and(|&byte| [separator, b'\n', b'\r'].contains(&byte));
        let mut cut = first;
        let mut at = first;
        while let Some(start) = memchr::memchr(b'"', &text[at..]).map(|found| at + found) {
            at = start + text[start..].iter().take_while(|&&byte| byte == b'"').count();
            if (at - start) % 2 == 0 {
                continue;
            }
            if !is_boundary(text.get(at)) && is_boundary(text[..start].iter().rfind(|&&byte| byte != b' ')) {
                break;
            }
            let Some(later) = line_after(at) else { return Some(first) };
            cut = later;
            at = later;
        }
        Some(cut)
    }
}
