//! Decides whether the first line that a program prints to an edited table is a header.
//!
//! If it is, it replaces the file's header. If not, the file's header is written above it.

use crate::bytecode::{HeaderEvidence, InitialValue, Program};
use crate::input::Header;
use crate::io::HeaderTest;
use crate::record::{Splitter, json};
use crate::value::{PrintfFormat, Value, is_formatted_number};

/// The program's string constants, and the literal text of its `printf` formats.
fn string_constants(program: &Program) -> Vec<Vec<u8>> {
    let mut constants: Vec<Vec<u8>> = program.formats.iter().map(PrintfFormat::literal_text).collect();
    for initial in program.code.globals() {
        if let InitialValue::Text(symbol) = *initial {
            constants.push(program.interner.bytes(symbol).into());
        }
    }
    constants
}

/// Builds a predicate of the first printed line and the current input row, which is true if that line is a header.
///
/// A header is the file's own, perhaps with more columns, or a line that the program is known to make from FIELDS or
/// from constants. A line that could be data does not count, so that in doubt the file keeps its header.
pub fn header_test(header: Header, splitter: Splitter, evidence: HeaderEvidence, program: &Program) -> HeaderTest {
    let constants = string_constants(program);
    Box::new(move |line, row| {
        let split = |text: &[u8]| {
            let text = Value::text(text.strip_suffix(b"\r").unwrap_or(text));
            Header::read(&text, 0..text.len(), &splitter, "").map_or(Vec::new(), |fields| fields.names().to_vec())
        };
        let (names, fields, cells) = (header.names(), split(line), split(row));
        let is_name = |field: &[u8]| names.iter().any(|name| name.eq_ignore_ascii_case(field));
        let is_constant =
            |field: &[u8]| constants.iter().any(|constant| memchr::memmem::find(constant, field).is_some());
        // A computed number could equal a name or a constant by chance.
        let is_word = |field: &[u8]| !field.is_empty() && !is_formatted_number(field) && !json::is_number(field);
        let is_label = |field: &[u8]| {
            let is_decorated =
                |name: &[u8]| field.strip_prefix(name).or(field.strip_suffix(name)).is_some_and(is_constant);
            is_name(field) || is_constant(field) || names.iter().any(|name| is_decorated(name))
        };

        let could_be_the_row = fields.iter().all(|field| cells.contains(field));
        let repeats_the_row = !cells.is_empty() && fields.starts_with(&cells);
        let has_every_name = fields.starts_with(names);
        let is_all_labels = fields.iter().all(|field| is_label(field));
        let has_a_name = fields.iter().any(|field| is_word(field) && is_name(field));
        let is_all_constants = fields.iter().all(|field| is_constant(field));
        // Without other evidence, a line that spells the header may have been computed from the row, as by `tolower`.
        let is_row_in_other_case = fields.iter().zip(&cells).all(|(field, cell)| field.eq_ignore_ascii_case(cell));
        let spells_header_from_constants =
            || names.iter().all(|name| is_constant(name)) && (cells.is_empty() || !is_row_in_other_case);
        match evidence {
            HeaderEvidence::Always => true,
            _ if could_be_the_row || repeats_the_row => false,
            HeaderEvidence::None => has_every_name && has_a_name && spells_header_from_constants(),
            _ if has_every_name => true,
            HeaderEvidence::FromNames => is_all_labels && has_a_name,
            HeaderEvidence::FromConstants => {
                (is_all_labels && has_a_name) || (is_all_constants && fields.len() == names.len())
            }
        }
    })
}
