//! Writes rows as JSON objects, one a line or as the elements of an array.
//!
//! [`ObjectKeys`] holds a list of names, already quoted and with their punctuation. Each element of an array starts
//! with its comma, so that a row's bytes do not depend on its position, and [`Brackets`] replaces the first comma. JSON
//! must be UTF-8, so the functions here replace invalid bytes with U+FFFD, and return whether they did.

use super::cell::{Cell, CellType, PADDING};
use crate::io::Stage;
use crate::record::json::{BYTE_ESCAPE_LEN, parse_byte_escape, parse_non_finite};
use crate::regex::Span;
use crate::runtime::records::Name;
use crate::simd::is_plain_ascii;
use crate::value::{lossy, push_range};
use std::borrow::Cow;
use std::io::{self, Write};

/// What surrounds each row's value.
#[derive(Clone, Copy, PartialEq)]
pub enum JsonLayout {
    Lines,
    Array,
}

impl JsonLayout {
    #[inline(always)]
    fn begin_row(self, out: &mut Vec<u8>) {
        if self == JsonLayout::Array {
            out.extend_from_slice(b",\n");
        }
    }

    #[inline(always)]
    fn end_row(self, out: &mut Vec<u8>) {
        if self == JsonLayout::Lines {
            out.push(b'\n');
        }
    }

    /// Appends a row that is valid JSON already.
    pub fn write_record(self, json: &[u8], out: &mut Vec<u8>) -> bool {
        self.begin_row(out);
        let json = json.trim_ascii();
        let is_repaired = write_json(json, 0..json.len(), out);
        self.end_row(out);
        is_repaired
    }
}

#[derive(Default)]
pub struct ObjectKeys {
    text: Vec<u8>,
    /// For each name, the range of `,"name":` in `text`. The first has no comma.
    spans: Vec<Span>,
    is_repaired: bool,
}

impl ObjectKeys {
    pub fn new(names: &[Name]) -> ObjectKeys {
        let mut keys = ObjectKeys::default();
        for name in names {
            let start = keys.text.len();
            keys.text.extend_from_slice(if keys.spans.is_empty() { b"\"" } else { b",\"" });
            keys.is_repaired |= write_escaped(name, &mut keys.text);
            keys.text.extend_from_slice(b"\":");
            keys.spans.push(start..keys.text.len());
        }
        keys.text.extend_from_slice(&PADDING);
        keys
    }

    /// Appends a row whose cells are ranges of `text`.
    #[inline]
    pub fn write_row(&self, layout: JsonLayout, text: &[u8], cells: &[Cell], out: &mut Vec<u8>) -> bool {
        let mut is_repaired = self.is_repaired;
        layout.begin_row(out);
        out.push(b'{');
        for (key, cell) in self.spans.iter().zip(cells) {
            push_range(out, &self.text, key.clone());
            match cell.kind {
                CellType::Null => out.extend_from_slice(b"null"),
                CellType::Number => push_range(out, text, cell.span()),
                CellType::Json => is_repaired |= write_json(text, cell.span(), out),
                CellType::Text => {
                    out.push(b'"');
                    if is_plain_ascii(text, cell.span(), *b"\"\\") {
                        push_range(out, text, cell.span());
                    } else {
                        is_repaired |= write_escaped(&text[cell.span()], out);
                    }
                    out.push(b'"');
                }
            }
        }
        out.push(b'}');
        layout.end_row(out);
        is_repaired
    }
}

/// Appends text that rawk's parser has accepted as JSON.
fn write_json(text: &[u8], span: Span, out: &mut Vec<u8>) -> bool {
    let json = &text[span.clone()];
    let may_be_non_finite = |at: usize| json[at..].starts_with(b"NaN") || json[at..].starts_with(b"Infinity");
    if is_plain_ascii(text, span.clone(), [b'\\'; 2]) && !memchr::memchr2_iter(b'N', b'I', json).any(may_be_non_finite)
    {
        push_range(out, text, span);
        return false;
    }
    let start = out.len();
    write_standard_json(json, out);
    let Cow::Owned(repaired) = lossy(&out[start..]) else { return false };
    out.truncate(start);
    out.extend_from_slice(repaired.as_bytes());
    true
}

/// Rewrites what rawk reads beyond JSON: `NaN` and `Infinity` become strings, and an escape like `\x22` becomes
/// standard. A line break can only be white space, and is dropped to keep the row on one line.
fn write_standard_json(mut rest: &[u8], out: &mut Vec<u8>) {
    let mut is_in_string = false;
    while let Some(&first) = rest.first() {
        let len = if let Some(byte) = parse_byte_escape(rest) {
            if byte.is_ascii() {
                _ = write_escaped(&[byte], out)
            } else {
                out.push(byte)
            }
            BYTE_ESCAPE_LEN
        } else if first == b'\\' {
            out.extend_from_slice(&rest[..2]);
            2
        } else if !is_in_string
            && matches!(first, b'N' | b'I' | b'-')
            && let Some((_, len)) = parse_non_finite(rest)
        {
            out.extend([b"\"", &rest[..len], b"\""].concat());
            len
        } else {
            is_in_string ^= first == b'"';
            if !matches!(first, b'\n' | b'\r') {
                out.push(first);
            }
            1
        };
        rest = &rest[len..];
    }
}

/// Appends the inside of a string.
#[inline(never)]
fn write_escaped(text: &[u8], out: &mut Vec<u8>) -> bool {
    const HEX: &[u8; 16] = b"0123456789abcdef";
    let text = lossy(text);
    let mut rest = text.as_bytes();
    while let Some(at) = rest.iter().position(|byte| matches!(byte, 0..0x20 | b'"' | b'\\')) {
        out.extend_from_slice(&rest[..at]);
        match rest[at] {
            byte @ (b'"' | b'\\') => out.extend_from_slice(&[b'\\', byte]),
            b'\n' => out.extend_from_slice(b"\\n"),
            b'\r' => out.extend_from_slice(b"\\r"),
            b'\t' => out.extend_from_slice(b"\\t"),
            byte => {
                out.extend_from_slice(b"\\u00");
                out.extend_from_slice(&[HEX[usize::from(byte >> 4)], HEX[usize::from(byte & 15)]]);
            }
        }
        rest = &rest[at + 1..];
    }
    out.extend_from_slice(rest);
    matches!(text, Cow::Owned(_))
}

/// The stage that makes an array of rows in [`JsonLayout::Array`].
#[derive(Default)]
pub struct Brackets {
    is_open: bool,
}

impl Stage for Brackets {
    fn write(&mut self, rows: &[u8], sink: &mut dyn Write) -> io::Result<()> {
        if rows.is_empty() || std::mem::replace(&mut self.is_open, true) {
            return sink.write_all(rows);
        }
        sink.write_all(b"[")?;
        sink.write_all(&rows[1..])
    }

    fn finish(self: Box<Self>, sink: &mut dyn Write) -> io::Result<()> {
        sink.write_all(if self.is_open { b"\n]\n" } else { b"[\n]\n" })
    }

    fn holds_rows(&self) -> bool {
        false
    }
}
