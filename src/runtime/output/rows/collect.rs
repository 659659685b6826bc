//! Turns the arguments of a `print` into cells.
//!
//! A row among the arguments gives all its cells. The current record is copied in one piece, and each field that needs
//! no decoding becomes a range of that copy, without ever being a `Value`.

use super::cell::{Cell, CellType, NumberReader, PADDING, Row};
use super::signature::{Part, Signature};
use crate::bytecode::{HeaderId, HeaderLabel};
use crate::config::RecordKind;
use crate::record::json::{Document, Node, NodeId, is_number, may_be_container};
use crate::record::{FieldSpans, is_nested};
use crate::runtime::core::Core;
use crate::runtime::error::Fallible;
use crate::runtime::output::labels::Labelled;
use crate::runtime::records::{NamesId, Records, StoredRow, is_stored_object};
use crate::value::{Converter, Kind, NumberFormat, TextOrigin, Value};

/// What the output needs of its cells.
#[derive(Clone, Copy)]
pub struct CellNeeds {
    /// Whether numbers must be told from text, and be in JSON's syntax.
    pub types: bool,
    /// Whether a nested object gives a cell for each member.
    pub flattening: bool,
}

/// The row that is being printed. Its buffers are reused from row to row.
#[derive(Default)]
pub struct Collector {
    pub row: Row,
    pub signature: Signature,
    /// The cells of rows that are wider than their headers. They go last, so that the others keep their columns.
    surplus: Vec<Cell>,
    /// Parses JSON that is not the current record as it was read.
    document: Document,
    spans: FieldSpans,
    stored_cells: Vec<Value>,
    /// A cache of the number of names in each list, indexed by `NamesId`.
    name_counts: Vec<Option<usize>>,
}

/// All that decides the text and the type of a value's cell.
#[derive(Clone, Copy)]
struct Conversion<'c> {
    needs: CellNeeds,
    convert: &'c Converter,
    /// OFMT for a printed value, and `None` for a field, which is written with a cell's digits.
    format: Option<&'c NumberFormat>,
}

impl Collector {
    /// Replaces the row with what `statement` prints.
    #[inline]
    pub fn collect(
        &mut self,
        (id, statement): (HeaderId, Labelled),
        needs: CellNeeds,
        format: &NumberFormat,
        records: &mut Records,
        core: &Core,
    ) -> Fallible {
        self.row.clear();
        self.signature.clear();
        let of_field = Conversion { needs, convert: &core.convert, format: None };
        if statement.values.is_empty() {
            match records.kind() {
                RecordKind::Text | RecordKind::Table => self.add_fields(of_field, records)?,
                RecordKind::Json => self.add_json_record(needs, records, core)?,
            }
        } else {
            self.add_label_context(id, statement, records, core);
            for (index, value) in statement.values.iter().enumerate() {
                self.add_argument(index, value, Conversion { format: Some(format), ..of_field }, records);
            }
        }
        if !self.surplus.is_empty() {
            self.signature.push(Part::Surplus(self.surplus.len()));
            self.row.cells.append(&mut self.surplus);
        }
        self.row.text.extend_from_slice(&PADDING);
        Ok(())
    }

    /// Adds to the signature all that the names of a statement's arguments depend on.
    fn add_label_context(&mut self, id: HeaderId, statement: Labelled, records: &mut Records, core: &Core) {
        self.signature.push(Part::Context(id.index()));
        self.signature.push(Part::Context(records.names_id().map_or(0, |names| names.0 as usize + 1)));
        for selector in statement.selectors {
            let text = if selector.is_array() { Value::EMPTY } else { core.convert.text(selector) };
            self.signature.push(Part::ContextText(text.bytes()));
        }
        let is_numbered = |label: &HeaderLabel| matches!(label, HeaderLabel::Field(_) | HeaderLabel::FieldOf(_));
        if records.kind() == RecordKind::Json && statement.labels.iter().any(is_numbered) {
            for key in records.current().keys(0) {
                self.signature.push(Part::ContextText(key.bytes()));
            }
        }
    }

    fn add_argument(&mut self, index: usize, value: &Value, conversion: Conversion, records: &Records) {
        if let Some(stored) = StoredRow::of(value) {
            return self.add_stored_row(stored, conversion, records);
        }
        let is_object = is_stored_object(value);
        let may_be_json = is_object || (records.kind() == RecordKind::Json && may_be_container(value));
        let is_json = may_be_json && self.document.read(value.bytes()).is_ok();
        if is_json && is_object {
            return add_json(&self.document, value.bytes(), conversion.needs, &mut self.row, &mut self.signature);
        }
        self.signature.push(Part::Argument(index));
        if is_json {
            self.row.push(CellType::Json, value.bytes().trim_ascii_end());
        } else {
            conversion.add_value(value, &mut self.row);
        }
    }

    #[inline]
    fn add_fields(&mut self, conversion: Conversion, records: &mut Records) -> Fallible {
        let names = records.names_id();
        let record = records.current();
        let count = record.split_field_count()?;
        self.row.text.extend_from_slice(record.text_as_read());
        for index in 0..count {
            match record.verbatim_span(index) {
                Some(span) => conversion.add_input(span.start, span.end, &mut self.row),
                None => conversion.add_value(&record.field(index + 1)?, &mut self.row),
            }
        }
        match names {
            Some(names) => self.fit_to_names(0, names, records),
            None => self.signature.push(Part::Unnamed(count)),
        }
        Ok(())
    }

    fn add_stored_row(&mut self, stored: StoredRow, conversion: Conversion, records: &Records) {
        let first = self.row.cells.len();
        stored.push_typed_cells(&mut self.spans, &mut self.stored_cells);
        for value in self.stored_cells.drain(..) {
            conversion.add_value(&value, &mut self.row);
        }
        self.fit_to_names(first, stored.names, records);
    }

    /// Pads the table's row that starts at the cell `first`, or sets its surplus cells aside.
    #[inline]
    fn fit_to_names(&mut self, first: usize, names: NamesId, records: &Records) {
        let index = names.0 as usize;
        if self.name_counts.len() <= index {
            self.name_counts.resize(index + 1, None);
        }
        let end = first + *self.name_counts[index].get_or_insert_with(|| records.name_lists().get(names).len());
        if self.row.cells.len() > end {
            self.surplus.extend(self.row.cells.drain(end..));
        }
        self.row.cells.resize(end, Cell::NULL);
        self.signature.push(Part::Columns(names));
    }

    #[inline]
    fn add_json_record(&mut self, needs: CellNeeds, records: &mut Records, core: &Core) -> Fallible {
        if !records.current().has_assigned_fields() {
            let (document, text) = records.current().document();
            if !document.is_empty() {
                add_json(document, text, needs, &mut self.row, &mut self.signature);
                return Ok(());
            }
        }
        let text = core.convert.text(&records.whole(core)?);
        if self.document.read(text.bytes()).is_ok() {
            add_json(&self.document, text.bytes(), needs, &mut self.row, &mut self.signature);
        } else {
            self.row.push(CellType::Text, text.bytes());
            self.signature.push(Part::Unnamed(1));
        }
        Ok(())
    }

    /// The text of a `print`'s only value, if that is a JSON record, which JSON output copies as it is.
    #[inline]
    pub fn json_record(&mut self, values: &[Value], records: &mut Records, core: &Core) -> Fallible<Option<Value>> {
        let text = match values {
            [] if records.kind() == RecordKind::Json => core.convert.text(&records.whole(core)?),
            [value] if is_stored_object(value) => value.clone(),
            _ => return Ok(None),
        };
        let is_known_object = values.is_empty() && !records.current().document().0.is_empty();
        Ok((is_known_object || self.document.read(text.bytes()).is_ok()).then_some(text))
    }
}

impl Conversion<'_> {
    /// Makes a range of the row's text a cell, as input without a type.
    #[inline(always)]
    fn add_input(&self, start: usize, end: usize, row: &mut Row) {
        if !self.needs.types {
            row.cells.push(Cell { kind: CellType::Text, start, end });
        } else if self.convert.reads_standard_numbers() {
            row.cells.push(Cell { kind: CellType::of_input(&row.text[start..end]), start, end });
        } else {
            self.add_input_in_notation(start, end, row);
        }
    }

    #[inline(never)]
    fn add_input_in_notation(&self, start: usize, end: usize, row: &mut Row) {
        match NumberReader::new(self.convert).standardize(&row.text[start..end]) {
            Some(number) => row.push(CellType::Number, &number),
            None => row.cells.push(Cell { kind: CellType::Text, start, end }),
        }
    }

    fn add_value(&self, value: &Value, row: &mut Row) {
        match value.kind() {
            Kind::Unassigned | Kind::Untyped | Kind::Array => row.cells.push(Cell::NULL),
            Kind::Text(_) if value.is_missing_field() => row.cells.push(Cell::NULL),
            Kind::Text(TextOrigin::Input) if is_nested(value) => add_nested(value.bytes(), row),
            Kind::Text(TextOrigin::Input) => {
                let start = row.text.len();
                value.write_to(&mut row.text);
                self.add_input(start, row.text.len(), row);
            }
            Kind::Text(TextOrigin::Program | TextOrigin::Regex | TextOrigin::Quoted) => {
                row.push(CellType::Text, value.bytes());
            }
            Kind::Boolean => row.push(CellType::Json, if self.convert.truth(value) { b"true" } else { b"false" }),
            Kind::Number | Kind::Parsed | Kind::Big | Kind::Index => self.add_number(value, row),
        }
    }

    /// Infinity, NaN and a number that OFMT has decorated are text.
    fn add_number(&self, value: &Value, row: &mut Row) {
        let start = row.text.len();
        match self.format {
            Some(format) => Converter::write_in(format, value, &mut row.text),
            None => self.convert.write_cell(value, &mut row.text),
        }
        if !self.needs.types {
            self.convert.apply_notation(value, start, &mut row.text);
            return row.end_cell(CellType::Text, start);
        }
        if let Some(point) = self.convert.format.style.point
            && let Some(at) = memchr::memchr(point, &row.text[start..])
        {
            row.text[start + at] = b'.';
        }
        row.end_cell(if is_number(&row.text[start..]) { CellType::Number } else { CellType::Text }, start);
    }
}

/// Adds a nested value of a table. One from a column of JSON text may be invalid, or have line breaks as white space.
#[inline(never)]
fn add_nested(json: &[u8], row: &mut Row) {
    if Document::default().read(json).is_err() {
        return row.push(CellType::Text, json);
    }
    let start = row.text.len();
    row.text.extend(json.iter().filter(|byte| !matches!(byte, b'\n' | b'\r')));
    row.end_cell(CellType::Json, start);
}

/// Adds the members of an object, the elements of an array, or a scalar.
#[inline]
fn add_json(document: &Document, text: &[u8], needs: CellNeeds, row: &mut Row, signature: &mut Signature) {
    let source = JsonSource { document, text, offset: row.text.len(), flattens: needs.flattening };
    row.text.extend_from_slice(text);
    let (root, first) = (document.node(NodeId::ROOT), row.cells.len());
    if root.is_object() {
        return source.add_members(NodeId::ROOT, row, signature);
    }
    if root.is_container() {
        document.children(NodeId::ROOT).for_each(|(_, element)| source.add_node(element, row));
    } else {
        source.add_node(root, row);
    }
    signature.push(Part::Unnamed(row.cells.len() - first));
}

struct JsonSource<'s> {
    document: &'s Document,
    text: &'s [u8],
    /// Where the copy of `text` starts in the row's text.
    offset: usize,
    flattens: bool,
}

impl JsonSource<'_> {
    /// The recursion is bounded by the parser's limit on nesting.
    fn add_members(&self, object: NodeId, row: &mut Row, signature: &mut Signature) {
        for (id, node) in self.document.children(object) {
            if node.is_object() && self.flattens && self.document.children(id).next().is_some() {
                signature.push(Part::Enter(&node.key(self.text)));
                self.add_members(id, row, signature);
                signature.push(Part::Leave);
            } else {
                signature.push(Part::Member(&node.key(self.text)));
                self.add_node(node, row);
            }
        }
    }

    #[inline(always)]
    fn add_node(&self, node: &Node, row: &mut Row) {
        let span = node.span();
        let (start, end) = (self.offset + span.start, self.offset + span.end);
        let cell = match node.first_byte {
            b'"' if node.has_escapes() => return row.push(CellType::Text, &node.unescaped(self.text)),
            b'"' => Cell { kind: CellType::Text, start: start + 1, end: end - 1 },
            b'n' => Cell::NULL,
            b'{' | b'[' | b't' | b'f' => Cell { kind: CellType::Json, start, end },
            _ if node.is_non_finite() => Cell { kind: CellType::Text, start, end },
            _ => Cell { kind: CellType::Number, start, end },
        };
        row.cells.push(cell);
    }
}
