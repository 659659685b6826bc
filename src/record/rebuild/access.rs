//! Rebuilds a line of an access log.

use super::cell::{Cell, push_hex_escape};
use crate::record::Record;
use crate::record::log::access::{
    AGENT, BYTES, IDENT, METHOD, NAMES, PATH, PROTOCOL, REFERER, STATUS, TIME, USER, has_open_quote,
};
use crate::value::{Converter, Value};

/// Whether `text` starts with an escape that reading does not decode, and that must therefore be written back as it is.
fn is_kept_escape(text: &[u8]) -> bool {
    match text {
        [_, b'x', b'2', b'2', ..] | [_, b'x', b'5', b'C' | b'c', ..] => false,
        [_, letter, ..] => b"xbnrtv".contains(letter),
        _ => false,
    }
}

/// Writes an assigned value so that the line splits into the same fields again. `index` says where it stands.
fn write_value(value: &Value, index: usize, converter: &Converter, out: &mut Vec<u8>) {
    let start = out.len();
    converter.write_cell(value, out);
    let text = out.split_off(start);
    let needs_quotes = index > AGENT && text.iter().any(|&byte| byte <= b' ' || byte == b'"' || byte == b'\\');
    let is_quoted = needs_quotes || matches!(index, METHOD..=PROTOCOL | REFERER | AGENT);
    if needs_quotes {
        out.push(b'"');
    }
    for (at, &byte) in text.iter().enumerate() {
        match byte {
            b'\\' if is_kept_escape(&text[at..]) => out.push(byte),
            b'"' | b'\\' if is_quoted => out.extend_from_slice(&[b'\\', byte]),
            b' ' if !is_quoted && index != TIME => push_hex_escape(byte, out),
            b']' if index == TIME => push_hex_escape(byte, out),
            0..0x20 | 0x7f => push_hex_escape(byte, out),
            _ => out.push(byte),
        }
    }
    if needs_quotes {
        out.push(b'"');
    }
}

/// Quotes an extra field as a whole, which keeps its value.
fn write_quoted(text: &[u8], out: &mut Vec<u8>) {
    out.push(b'"');
    for &byte in text {
        if byte == b'"' || byte == b'\\' {
            out.push(b'\\');
        }
        out.push(byte);
    }
    out.push(b'"');
}

impl Record {
    /// Appends the line of a stale record. Positions have meaning, so a field that is empty or deleted becomes `-`.
    pub(super) fn join_access_log(&self, converter: &Converter, out: &mut Vec<u8>) {
        let line = &self.source.bytes()[self.span.clone()];
        // A line that is not valid has been reported, and stays as it is.
        if self.spans.count() == 0 {
            return out.extend_from_slice(line);
        }
        // For each position in the line, the field that was read from it.
        let mut fields = [None; NAMES.len()];
        let mut extras = Vec::new();
        for index in 0..self.assigned.len() {
            match fields.get_mut(self.span_index(index)) {
                Some(field) => *field = Some(index),
                None => extras.push(index),
            }
        }
        while extras.pop_if(|index| self.assigned[*index].is_missing_field()).is_some() {}
        let was_combined = line[self.spans.span(REFERER).start - 1] == b'"';
        let has_new_ident = fields[IDENT].is_some_and(|index| matches!(self.cell(index), Cell::Assigned(_)));
        // Returns whether the field had any text.
        let write = |field: Option<usize>, position: usize, out: &mut Vec<u8>| {
            let start = out.len();
            match field.map(|index| self.cell(index)) {
                // A user's name may hold spaces only after an ident of `-`.
                Some(Cell::AsRead(text)) if position == USER && has_new_ident => {
                    for &byte in text {
                        if byte == b' ' { push_hex_escape(byte, out) } else { out.push(byte) }
                    }
                }
                Some(Cell::AsRead(text)) if position > AGENT && has_open_quote(text) => write_quoted(text, out),
                Some(Cell::AsRead(text)) => out.extend_from_slice(text),
                Some(Cell::Assigned(value)) => write_value(value, position, converter, out),
                None => {}
            }
            out.len() > start
        };
        let write_or_dash = |position: usize, before: &[u8], after: &[u8], out: &mut Vec<u8>| {
            out.extend_from_slice(before);
            let is_empty_as_read = fields[position].is_some_and(|index| matches!(self.cell(index), Cell::AsRead([])));
            let stays_empty = is_empty_as_read && (position < REFERER || was_combined);
            if !write(fields[position], position, out) && !stays_empty {
                out.push(b'-');
            }
            out.extend_from_slice(after);
        };

        for position in 0..TIME {
            write_or_dash(position, b"", b" ", out);
        }
        write_or_dash(TIME, b"[", b"] \"", out);
        if write(fields[METHOD], METHOD, out) {
            out.push(b' ');
        }
        write_or_dash(PATH, b"", b" ", out);
        if !write(fields[PROTOCOL], PROTOCOL, out) {
            out.pop();
        }
        write_or_dash(STATUS, b"\" ", b"", out);
        write_or_dash(BYTES, b" ", b"", out);

        let is_assigned = |field: &Option<usize>| field.is_some_and(|index| !self.assigned[index].is_absent());
        // A quoted extra field would be taken for the referer.
        let may_be_quoted = |&index: &usize| match self.cell(index) {
            Cell::AsRead(text) => text.starts_with(b"\"") || has_open_quote(text),
            Cell::Assigned(_) => true,
        };
        if was_combined || extras.iter().any(may_be_quoted) || fields[REFERER..].iter().any(is_assigned) {
            write_or_dash(REFERER, b" \"", b"\"", out);
            write_or_dash(AGENT, b" \"", b"\"", out);
        }
        for index in extras {
            out.push(b' ');
            if !write(Some(index), NAMES.len(), out) {
                out.push(b'-');
            }
        }
    }
}
