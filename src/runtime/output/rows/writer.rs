//! [`RowWriter`], which takes one `print` from its arguments to the bytes in its output's buffer.

use super::cell::{Cell, NumberReader};
use super::collect::{CellNeeds, Collector};
use super::columns::scatter;
use super::delimited::Delimited;
use super::document::{Documents, NameSource, encoding};
use super::frame::{FrameNames, push_cells};
use super::held::Encoding;
use super::json::ObjectKeys;
use super::layout::{Form, Layout, LayoutCache};
use super::order::Order;
use super::signature::{Matching, Part, RowNames};
use super::top::{self, LastPrint};
use crate::bytecode::HeaderId;
use crate::config::{DocumentFormat, OutputOptions};
use crate::io::OutputHeader;
use crate::record::json::Encoder;
use crate::runtime::core::Core;
use crate::runtime::error::{Fallible, fail};
use crate::runtime::output::labels::{Labelled, distinct_names};
use crate::runtime::records::{NamesId, Records};
use crate::runtime::streams::StreamId;
use crate::value::{NumberFormat, Value};
use std::rc::Rc;

/// One run of a `print`.
#[derive(Clone, Copy)]
pub struct Statement<'s> {
    pub id: HeaderId,
    pub arguments: Labelled<'s>,
    /// OFMT.
    pub number_format: &'s NumberFormat,
    /// `None` is standard output, by whatever name.
    pub stream: Option<StreamId>,
}

pub struct RowWriter<'a> {
    options: &'a OutputOptions,
    needs: CellNeeds,
    numbers: NumberReader,
    collector: Collector,
    layouts: LayoutCache,
    pub(super) documents: Documents,
    pub order: Order<'a>,
    /// A buffer for cells that are put under a header.
    placed: Vec<Cell>,
}

pub fn header_of(stream: Option<StreamId>, core: &mut Core) -> OutputHeader {
    core.streams.output_or_stdout(stream).map_or(OutputHeader::Missing, |output| output.header)
}

impl<'a> RowWriter<'a> {
    /// `None` unless an option needs rows as cells.
    pub fn new(core: &Core<'a>) -> Option<Box<RowWriter<'a>>> {
        let options = &core.settings.output;
        let is_keyed = options.has_keyed_rows();
        options.needs_cells().then(|| {
            Box::new(RowWriter {
                options,
                needs: CellNeeds { types: is_keyed || options.describes, flattening: !is_keyed },
                numbers: NumberReader::new(&core.convert),
                collector: Collector::default(),
                layouts: LayoutCache::default(),
                documents: Documents::default(),
                order: Order::new(options),
                placed: Vec::new(),
            })
        })
    }

    /// Appends a row to its output's document.
    #[inline]
    pub(super) fn write(
        &mut self,
        statement: Statement,
        format: DocumentFormat,
        records: &mut Records,
        core: &mut Core,
    ) -> Fallible {
        let Statement { id, arguments, number_format, stream } = statement;
        let is_ordered = stream.is_none() && self.options.orders_rows();
        let is_sorted = is_ordered && self.order.sorts();
        let mut header = header_of(stream, core);
        let is_first = !header.has_begun_document() || (is_ordered && !self.order.has_started());

        // JSON output copies a JSON record, whose cells are then needed only for their sort keys.
        let is_keyed = self.options.has_keyed_rows();
        let record = if is_keyed { self.collector.json_record(arguments.values, records, core)? } else { None };
        let needs_cells = record.is_none() || is_sorted || is_first;
        if needs_cells {
            let needs = CellNeeds { flattening: self.needs.flattening || record.is_some(), ..self.needs };
            self.collector.collect((id, arguments), needs, number_format, records, core)?;
        }
        if is_first {
            // A row without cells cannot name the columns.
            if self.collector.row.cells.is_empty() && !is_keyed {
                return Ok(());
            }
            header = self.start_rows(statement, format, records, core)?;
        }
        if is_ordered && !self.order.admit(core)? {
            return self.order.stop_at_limit(core);
        }

        let layout = if needs_cells { Some(self.layout(statement, header, records, core)?) } else { None };
        let row = &self.collector.row;
        let mut cells = &row.cells[..];
        if let Some(Form::Placed(placement)) = layout.as_ref().map(|layout| &layout.form) {
            let width = placement.check(row, core)?;
            scatter(cells, &placement.targets, placement.header_width + cells.len(), &mut self.placed);
            cells = &self.placed[..width];
        }
        if is_sorted && let Some(layout) = &layout {
            self.order.set_key(&layout.key_cells, row, &self.numbers, core)?;
        }

        let encoding = encoding(format, records, core);
        let Some(output) = core.streams.output_or_stdout(stream) else { return Ok(()) };
        let (start, out) = (output.buffer.len(), &mut output.buffer);
        let is_changed = match (&encoding, &record, layout.as_ref().map(|layout| &layout.form)) {
            (Encoding::Json(json), Some(record), _) => json.write_record(record.bytes(), out),
            (Encoding::Json(json), None, Some(Form::Object(keys))) => keys.write_row(*json, &row.text, cells, out),
            (_, None, Some(Form::Framed(names))) => {
                push_cells(*names, &row.text, cells, out);
                // The stage cannot warn, so the cells that it will change are looked for now.
                let has_break = |cell: &Cell| memchr::memchr3(b'\t', b'\n', b'\r', &row.text[cell.span()]).is_some();
                format == DocumentFormat::Tsv && !self.options.describes && cells.iter().any(has_break)
            }
            (Encoding::Delimited(delimited), None, _) => delimited.write_row(&row.text, cells, out),
            (Encoding::Delimited(_) | Encoding::Json(_) | Encoding::Markdown | Encoding::Aligned, ..) => {
                unreachable!("`add_layout` chooses the form that the format needs")
            }
        };
        self.order.frame_row(start, out);
        if is_changed {
            core.streams.warn_once(if is_keyed { Encoder::REPLACED_BYTES } else { Delimited::ESCAPED })?;
        }
        if is_ordered { self.order.stop_at_limit(core) } else { Ok(()) }
    }

    /// Starts the document and the order, if they have not started, with the row that has just been collected.
    #[cold]
    fn start_rows(
        &mut self,
        statement: Statement,
        format: DocumentFormat,
        records: &mut Records,
        core: &mut Core,
    ) -> Fallible<OutputHeader> {
        let mut row = self.collector.signature.names(statement.arguments, records, core)?;
        let mut header = header_of(statement.stream, core);
        let starts_order = statement.stream.is_none() && self.options.orders_rows() && !self.order.has_started();
        if starts_order {
            if let (OutputHeader::Given(id), _) | (OutputHeader::Names(id), Matching::Position) = (header, row.matching)
            {
                self.order.set_header(records.name_lists().get(NamesId(id)).to_vec());
            }
            self.resolve_keys(&row, statement, records, core)?;
        }
        if header == OutputHeader::Text && format.is_json() {
            return fail(format!("--to {} cannot write rows to an output that printf has written to", format.name()));
        }
        if !header.has_begun_document() {
            if row.matching == Matching::LooseName {
                records.columns().sort_as_union(&mut row.names);
            }
            let names = (&row.names[..], NameSource::FirstRow);
            header = self.documents.start((statement.stream, format), names, records, core)?;
        }
        if starts_order {
            self.order.start(core)?;
        }
        Ok(header)
    }

    fn resolve_keys(&mut self, row: &RowNames, statement: Statement, records: &Records, core: &Core) -> Fallible {
        core.streams.require_main_vm()?;
        self.order.resolve_keys(row);
        // Layouts from before the first row of standard output lack their sort keys.
        self.layouts = LayoutCache::default();
        let has_fixed_names = match row.matching {
            Matching::Position => !statement.arguments.values.is_empty(),
            Matching::LooseName => records.format().has_header(),
            Matching::ExactName => false,
        };
        if has_fixed_names { self.order.require_keys_in_first_row() } else { Ok(()) }
    }

    /// True if the row of a `print` to standard output is certain to be beyond the limit, and need not be formatted.
    #[inline]
    pub fn is_beyond_limit(&self, id: HeaderId, values: &[Value], records: &mut Records, core: &Core) -> bool {
        self.order.top.as_ref().is_some_and(|top| top.rejects(id, values, records, &core.convert))
    }

    /// Makes the next row be formatted in any case, because a new file's first row may cause a warning.
    pub fn start_file(&mut self) {
        if let Some(top) = &mut self.order.top {
            top.known_print = None;
        }
    }

    /// Prepares a row of standard output that the `Printer` will write, in a run without `--to`. Returns whether the
    /// row is wanted.
    pub(super) fn order_text_row(
        &mut self,
        statement: Statement,
        records: &mut Records,
        core: &mut Core,
    ) -> Fallible<bool> {
        let Statement { id, arguments, number_format, stream: _ } = statement;
        if self.order.sorts() {
            self.collector.collect((id, arguments), self.needs, number_format, records, core)?;
        }
        if !self.order.has_started() {
            let row = self.collector.signature.names(arguments, records, core)?;
            self.resolve_keys(&row, statement, records, core)?;
            self.order.start(core)?;
        }
        if self.order.sorts() {
            let layout = self.layout(statement, OutputHeader::Unnamed, records, core)?;
            self.order.set_key(&layout.key_cells, &self.collector.row, &self.numbers, core)?;
            if let Some(top) = &mut self.order.top {
                let is_plain = arguments.selectors.is_empty() && arguments.values.iter().all(top::is_plain);
                let key_cells = layout.key_cells.clone();
                top.known_print = is_plain.then(|| LastPrint { id, names: records.names_id(), key_cells });
            }
        }
        self.order.admit(core)
    }

    #[inline]
    fn layout(
        &mut self,
        statement: Statement,
        header: OutputHeader,
        records: &mut Records,
        core: &Core,
    ) -> Fallible<Rc<Layout>> {
        let header_code = match header {
            OutputHeader::Names(id) => 2 * id as usize + 1,
            OutputHeader::Given(id) => 2 * id as usize + 2,
            OutputHeader::Missing
            | OutputHeader::Proposed(_)
            | OutputHeader::Unnamed
            | OutputHeader::Deferred
            | OutputHeader::Keyed
            | OutputHeader::Text => 0,
        };
        self.collector.signature.push(Part::Context(header_code));
        match self.layouts.get(self.collector.signature.bytes()) {
            Some(layout) => Ok(layout),
            None => self.add_layout(statement, header, records, core),
        }
    }

    #[cold]
    fn add_layout(
        &mut self,
        statement: Statement,
        header: OutputHeader,
        records: &mut Records,
        core: &Core,
    ) -> Fallible<Rc<Layout>> {
        let mut row = self.collector.signature.names(statement.arguments, records, core)?;
        let lists = records.name_lists();
        if let OutputHeader::Given(id) = header
            && row.matching != Matching::ExactName
        {
            // The program's own header renames the cells that stand under it.
            row.names.iter_mut().zip(lists.get(NamesId(id)).iter()).for_each(|(name, given)| name.clone_from(given));
            row.names = distinct_names(row.names.into_iter().map(Some).collect());
            row.matching = Matching::Position;
        }
        let form = match header {
            _ if self.options.has_keyed_rows() => Form::Object(ObjectKeys::new(&row.names)),
            _ if self.options.holds_rows() => Form::Framed(FrameNames::new(lists.intern(&row.names), row.matching)),
            OutputHeader::Names(id) | OutputHeader::Given(id) => Form::under_header(&row, &lists.get(NamesId(id))),
            OutputHeader::Missing
            | OutputHeader::Proposed(_)
            | OutputHeader::Unnamed
            | OutputHeader::Deferred
            | OutputHeader::Keyed
            | OutputHeader::Text => Form::InOrder,
        };
        let key_cells = self.order.key_cells(&row, !self.options.has_keyed_rows());
        Ok(self.layouts.insert(self.collector.signature.bytes(), Layout { form, key_cells }, &row.names))
    }
}
