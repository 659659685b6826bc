//! Writes rows for people to read: as a Markdown table, or in aligned columns.
//!
//! A cell's text never acts as markup or as a command to a terminal. Control characters, the characters that reorder
//! text, and bytes that are not UTF-8 are all written as escapes like `\n`, `\x1b` and `\u202e`.

use super::cell::{Cell, CellType, NumberReader};
use crate::regex::Span;
use crate::simd::is_plain_ascii;
use std::io::Write;
use unicode_width::UnicodeWidthStr;

/// The spaces between two aligned columns.
const GAP: usize = 2;

/// Whether a character could move the cursor, start a terminal's command, or reorder the text around it.
fn is_unsafe(char: char) -> bool {
    let is_bidi_control =
        matches!(char, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    char.is_control() || is_bidi_control || matches!(char, '\u{2028}' | '\u{2029}')
}

fn write_char(char: char, out: &mut Vec<u8>) {
    // Writing to a `Vec` cannot fail.
    match char {
        '\n' => out.extend_from_slice(b"\\n"),
        '\r' => out.extend_from_slice(b"\\r"),
        '\t' => out.extend_from_slice(b"\\t"),
        _ if !is_unsafe(char) => out.extend_from_slice(char.encode_utf8(&mut [0; 4]).as_bytes()),
        _ if char.is_ascii() => _ = write!(out, "\\x{:02x}", u32::from(char)),
        _ => _ = write!(out, "\\u{:04x}", u32::from(char)),
    }
}

/// Passes each run of valid UTF-8 in `text` to `write_valid`, and escapes the bytes between them.
fn write_decoded(text: &[u8], out: &mut Vec<u8>, write_valid: impl Fn(&str, &mut Vec<u8>)) {
    for chunk in text.utf8_chunks() {
        write_valid(chunk.valid(), out);
        for byte in chunk.invalid() {
            _ = write!(out, "\\x{byte:02x}");
        }
    }
}

/// Appends the text of a `printf` to aligned output. It keeps its line breaks and tabs.
pub fn write_safe_lines(text: &[u8], out: &mut Vec<u8>) {
    write_decoded(text, out, |valid, out| {
        for char in valid.chars() {
            if matches!(char, '\n' | '\t') { out.push(char as u8) } else { write_char(char, out) }
        }
    });
}

/// Appends `text[span]` for a terminal, and returns how many columns it takes there.
fn write_visible(text: &[u8], span: Span, out: &mut Vec<u8>) -> usize {
    if is_plain_ascii(text, span.clone(), [0x7f; 2]) {
        out.extend_from_slice(&text[span.clone()]);
        return span.len();
    }
    let start = out.len();
    write_decoded(&text[span], out, |valid, out| valid.chars().for_each(|char| write_char(char, out)));
    String::from_utf8_lossy(&out[start..]).width()
}

fn write_markdown_text(text: &str, out: &mut Vec<u8>) {
    let mut previous = ' ';
    let mut chars = text.chars().peekable();
    while let Some(char) = chars.next() {
        let next = chars.peek().copied().unwrap_or(' ');
        let is_markup = match char {
            '\\' | '|' | '<' | '*' | '`' | '[' | '~' | '$' => true,
            // An underscore inside a word, as in `user_id`, cannot start or end emphasis.
            '_' => !(previous.is_alphanumeric() && next.is_alphanumeric()),
            '&' => next.is_ascii_alphabetic() || next == '#',
            _ => false,
        };
        if is_markup {
            out.push(b'\\');
        }
        if char == '\n' {
            out.extend_from_slice(b"<br>");
        } else {
            write_char(char, out);
        }
        previous = char;
    }
}

pub fn write_markdown_row(text: &[u8], cells: &[Cell], out: &mut Vec<u8>) {
    out.push(b'|');
    for cell in cells {
        out.push(b' ');
        write_decoded(&text[cell.span()], out, write_markdown_text);
        out.extend_from_slice(b" |");
    }
    out.push(b'\n');
}

/// What the cells of one column have in common.
#[derive(Clone, Copy, Default)]
pub struct ColumnStyle {
    width: usize,
    has_number: bool,
    has_text: bool,
}

impl ColumnStyle {
    /// Notes whether a cell is a number. An empty one counts as neither that nor text.
    pub fn add_type(&mut self, kind: CellType, cell: &[u8], numbers: &NumberReader) {
        if cell.is_empty() || self.has_text {
            return;
        }
        if numbers.read(kind, cell).is_some() { self.has_number = true } else { self.has_text = true }
    }

    pub fn add_width(&mut self, text: &[u8], cell: Cell, scratch: &mut Vec<u8>) {
        scratch.clear();
        self.width = self.width.max(write_visible(text, cell.span(), scratch));
    }

    fn is_right_aligned(self) -> bool {
        self.has_number && !self.has_text
    }
}

/// Appends the line below a Markdown table's header.
pub fn write_markdown_rule(styles: &[ColumnStyle], out: &mut Vec<u8>) {
    out.push(b'|');
    for style in styles {
        out.extend_from_slice(if style.is_right_aligned() { b" ---: |" } else { b" --- |" });
    }
    out.push(b'\n');
}

/// Appends a row of padded cells. Padding is written only before text, so that no line ends in it.
pub fn write_aligned_row(styles: &[ColumnStyle], text: &[u8], cells: &[Cell], out: &mut Vec<u8>) {
    let mut padding = 0;
    for (style, cell) in styles.iter().zip(cells) {
        let start = out.len();
        let slack = style.width - write_visible(text, cell.span(), out);
        let (before, after) = if style.is_right_aligned() { (slack, 0) } else { (0, slack) };
        padding += before;
        if cell.len() > 0 {
            let spaces = std::mem::take(&mut padding);
            out.resize(out.len() + spaces, b' ');
            out[start..].rotate_right(spaces);
        }
        padding += after + GAP;
    }
    out.push(b'\n');
}
