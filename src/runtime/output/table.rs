//! `print` and `printf` in a program whose input has named fields.
//!
//! The compiler labels each such statement. A row among the arguments is printed as its cells. If the output has a
//! header, and the row's names are not the header's, the cells are placed by name.

use super::labels::{Labelled, distinct_names, quoted_list, selector_value};
use super::placement::Placement;
use super::printer::RowSource;
use super::{Destination, Output, PlacementKey};
use crate::bytecode::{FormatId, HeaderId, HeaderLabel, Special};
use crate::io::{Channel, OutputHeader};
use crate::record::csv::Quoter;
use crate::runtime::core::Core;
use crate::runtime::error::Fallible;
use crate::runtime::records::{NamesId, Records, StoredRow};
use crate::value::{Value, lossy};

/// The most placements that stay cached.
const MAX_PLACEMENTS: usize = 16;

/// Whether a shell command sends its standard output to a file, as `gzip > out.gz` does.
fn redirects_its_output(command: &[u8]) -> bool {
    let (mut quote, mut previous) = (None, b' ');
    for (index, &byte) in command.iter().enumerate() {
        match (quote, byte) {
            _ if previous == b'\\' && quote != Some(b'\'') => {}
            (None, b'"' | b'\'') => quote = Some(byte),
            (Some(open), _) if byte == open => quote = None,
            (None, b'>') if previous != b'>' => {
                let is_stderr = command[..index].ends_with(b" 2");
                if !is_stderr {
                    return true;
                }
            }
            _ => {}
        }
        previous = byte;
    }
    false
}

/// Opens the output of a statement. `None` after a failure that only sets ERRNO.
fn open(redirection: Option<(Channel, &Value)>, core: &mut Core) -> Fallible<Option<Destination>> {
    let Some((channel, name)) = redirection else { return Ok(Some(Destination { rows: None, header: None })) };
    let Some(id) = core.io().output(channel, name)? else { return Ok(None) };
    // The header for a filter like `sort` goes to standard output, so that the command does not take it for a row.
    let is_filter = channel.is_command() && !redirects_its_output(name.bytes());
    Ok(Some(Destination { rows: Some(id), header: if is_filter { None } else { Some(id) } }))
}

fn header_of(destination: Destination, core: &mut Core) -> OutputHeader {
    match core.streams.output_or_stdout(destination.header) {
        Some(output) if core.settings.output.has_header => output.header,
        _ => OutputHeader::Unnamed,
    }
}

/// A header for a filter must reach standard output before the filter's own output does.
fn flush_header_of_filter(destination: Destination, core: &mut Core) -> Fallible {
    if destination.header == destination.rows { Ok(()) } else { core.io().flush_stdout() }
}

impl Output<'_> {
    /// Gives the next `print` or `printf` its labels, unless some label of the program depends on a variable. Returns
    /// whether it did.
    #[inline(always)]
    pub fn try_label_row(&mut self, id: HeaderId) -> bool {
        self.labels = Some(id);
        !self.has_selectors
    }

    /// Gives the next `print` or `printf` its labels, and reads the variables that they depend on.
    pub fn label_row(&mut self, id: HeaderId, locals: &[Value], core: &Core) {
        self.labels = Some(id);
        self.selectors.clear();
        for selector in core.program.columns.headers[id.index()].iter().filter_map(HeaderLabel::selector) {
            self.selectors.push(selector_value(selector, locals, core));
        }
    }

    /// Runs a labelled `print`.
    #[inline(never)]
    pub(super) fn print_row(
        &mut self,
        id: HeaderId,
        redirection: Option<(Channel, &Value)>,
        values: &[Value],
        records: &mut Records,
        core: &mut Core,
    ) -> Fallible {
        if let Some(format) = core.settings.output.document {
            return self.print_to_document((id, format), redirection, values, records, core);
        }
        let Some(destination) = open(redirection, core)? else { return Ok(()) };
        let selectors = std::mem::take(&mut self.selectors);
        let labels = &core.program.columns.headers[id.index()];
        let writes_table = core.settings.output.has_header || records.joiner().quoter().is_some();
        let filled = if writes_table { self.outer_joins.fill(labels, values, records, core) } else { None };
        let values = filled.as_deref().unwrap_or(values);
        let row = Labelled { labels, values, selectors: &selectors };
        if self.has_open_line(destination.rows) {
            let mut text = Vec::new();
            self.printer.row(values, RowSource::new(records, &core.variables, &core.convert), &mut text)?;
            self.print_in_first_line(destination, &text, row, records, core)?;
        } else {
            if let OutputHeader::Missing | OutputHeader::Proposed(_) = header_of(destination, core) {
                self.note_first_row(id, row, records, core)?;
                self.start_rows(destination.header, row, records, core)?;
                flush_header_of_filter(destination, core)?;
            }
            if self.rows.is_some() {
                self.write_ordered_row((id, destination), row, records, core)?;
            } else {
                self.write_row(id, destination, row, records, core)?;
            }
        }
        self.selectors = selectors;
        self.flush_if_full(destination, core)
    }

    /// Runs a labelled `printf`.
    #[inline(never)]
    pub(super) fn printf_row(
        &mut self,
        id: HeaderId,
        redirection: Option<(Channel, &Value)>,
        (format, operands): (Option<FormatId>, &[Value]),
        records: &mut Records,
        core: &mut Core,
    ) -> Fallible {
        if let Some(document) = core.settings.output.document {
            return self.printf_to_document((id, document), redirection, (format, operands), core);
        }
        let Some(destination) = open(redirection, core)? else { return Ok(()) };
        self.check_text_is_unordered(id, destination.rows, core)?;
        let selectors = std::mem::take(&mut self.selectors);
        let labels = &core.program.columns.headers[id.index()];
        let row = Labelled { labels, values: &operands[operands.len() - labels.len()..], selectors: &selectors };
        if let OutputHeader::Missing | OutputHeader::Proposed(_) = header_of(destination, core) {
            let mut text = Vec::new();
            self.printer.formatted(format, operands, &core.convert, &mut text)?;
            self.print_in_first_line(destination, &text, row, records, core)?;
        } else {
            if !labels.is_empty() {
                self.compare_headers(id, row, records, core)?;
            }
            let Some(output) = core.streams.output_or_stdout(destination.rows) else { return Ok(()) };
            self.printer.formatted(format, operands, &core.convert, &mut output.buffer)?;
        }
        self.selectors = selectors;
        self.flush_if_full(destination, core)
    }

    fn print_in_first_line(
        &mut self,
        destination: Destination,
        text: &[u8],
        row: Labelled,
        records: &mut Records,
        core: &mut Core,
    ) -> Fallible {
        if let Some(output) = core.streams.output_or_stdout(destination.rows) {
            output.buffer.extend_from_slice(text);
        }
        self.continue_first_line(destination, text, row, records, core)?;
        flush_header_of_filter(destination, core)
    }

    /// An open first line stays in the buffer, so that the header can be inserted above it.
    #[inline]
    fn flush_if_full(&self, destination: Destination, core: &mut Core) -> Fallible {
        let is_full = core.streams.output_or_stdout(destination.rows).is_some_and(|output| output.is_full());
        if !is_full || self.has_open_line(destination.rows) {
            return Ok(());
        }
        match destination.rows {
            Some(id) => core.io().flush(id),
            None => core.io().flush_stdout(),
        }
    }

    #[inline]
    pub(super) fn write_row(
        &mut self,
        id: HeaderId,
        destination: Destination,
        row: Labelled,
        records: &mut Records,
        core: &mut Core,
    ) -> Fallible {
        let has_stored_row = row.values.iter().any(|value| StoredRow::of(value).is_some());
        let mut placement = None;
        match header_of(destination, core) {
            OutputHeader::Missing | OutputHeader::Proposed(_) => {}
            _ if !row.values.is_empty() && !has_stored_row => self.compare_headers(id, row, records, core)?,
            OutputHeader::Unnamed | OutputHeader::Given(_) | OutputHeader::Keyed | OutputHeader::Text => {}
            header @ (OutputHeader::Names(_) | OutputHeader::Deferred) => {
                placement = self.placement_for(id, destination, header, row, records, core)?;
            }
        }
        let quoter = records.joiner().quoter();
        let is_regular = |row: StoredRow| row.count == self.name_count(row.names, records);
        let can_copy_text = placement.is_none()
            && (quoter.is_none() || !has_stored_row || {
                let separator = core.variables.text(Special::Ofs, &core.convert);
                let is_output_csv = |row: StoredRow| separator.bytes() == [row.separator] && is_regular(row);
                quoter != Some(Quoter::Spreadsheet) && row.values.iter().filter_map(StoredRow::of).all(is_output_csv)
            });
        if !can_copy_text {
            self.collect_cells(row.values, placement, records, core)?;
        }
        let Some(output) = core.streams.output_or_stdout(destination.rows) else { return Ok(()) };
        let source = RowSource::new(records, &core.variables, &core.convert);
        let start = output.buffer.len();
        let printed = match quoter {
            _ if !can_copy_text => self.printer.row(&self.cells, source, &mut output.buffer),
            Some(quoter) if has_stored_row => {
                self.printer.row_with_stored(row.values, quoter, &source, &mut output.buffer);
                Ok(())
            }
            _ => self.printer.row(row.values, source, &mut output.buffer),
        };
        if let Some(writer) = &mut self.rows {
            writer.order.frame_row(start, &mut output.buffer);
        }
        printed
    }

    fn name_count(&self, id: NamesId, records: &Records) -> usize {
        let mut counts = self.name_counts.borrow_mut();
        if counts.len() <= id.0 as usize {
            counts.resize(id.0 as usize + 1, None);
        }
        *counts[id.0 as usize].get_or_insert_with(|| records.name_lists().get(id).len())
    }

    /// Fills `self.cells` with the cells to print. A short row is padded, and a long row's surplus cells go last.
    fn collect_cells(
        &mut self,
        values: &[Value],
        placement: Option<usize>,
        records: &mut Records,
        core: &Core,
    ) -> Fallible {
        let mut cells = std::mem::take(&mut self.unplaced_cells);
        let mut surplus = Vec::new();
        cells.clear();
        if values.is_empty() {
            for number in 1..=records.current().field_count()? {
                cells.push(records.current().cell_text(number, &core.convert));
            }
        }
        for value in values {
            let Some(row) = StoredRow::of(value) else {
                cells.push(value.clone());
                continue;
            };
            let end = cells.len() + self.name_count(row.names, records);
            row.push_cells(&mut self.spans, &mut cells);
            surplus.extend(cells.drain(end.min(cells.len())..));
            cells.resize(end, Value::EMPTY);
        }
        cells.append(&mut surplus);
        match placement.and_then(|index| self.placements[index].1.as_ref()) {
            Some(placement) => placement.apply(&mut cells, &mut self.cells),
            None => std::mem::swap(&mut cells, &mut self.cells),
        }
        self.unplaced_cells = cells;
        Ok(())
    }

    /// The index in `self.placements` of the way to reorder this row for its output. `None` if it needs none.
    #[inline]
    fn placement_for(
        &mut self,
        id: HeaderId,
        destination: Destination,
        header: OutputHeader,
        row: Labelled,
        records: &mut Records,
        core: &mut Core,
    ) -> Fallible<Option<usize>> {
        let record_names = if row.values.is_empty() { records.names_id() } else { None };
        if row.values.is_empty() {
            if records.current().is_assigned_whole() {
                self.warn_about_width(records, core)?;
            }
            if record_names.is_none_or(|names| header == OutputHeader::Names(names.0)) {
                return Ok(None);
            }
        }
        let row_names = || row.values.iter().map(|value| StoredRow::of(value).map(|row| row.names));
        let is_cached = |(key, _): &(PlacementKey, _)| {
            key.labels == id
                && key.header == header
                && key.record == record_names
                && key.rows.iter().copied().eq(row_names())
        };
        let index = match self.placements.iter().position(is_cached) {
            Some(index) => index,
            None => {
                let key = PlacementKey { labels: id, header, record: record_names, rows: row_names().collect() };
                return self.add_placement(key, destination, row, records, core);
            }
        };
        let Some(placement) = &mut self.placements[index].1 else { return Ok(None) };
        warn_of_unknown_columns(placement, records, core)?;
        Ok(Some(index))
    }

    #[cold]
    fn add_placement(
        &mut self,
        key: PlacementKey,
        destination: Destination,
        row: Labelled,
        records: &mut Records,
        core: &mut Core,
    ) -> Fallible<Option<usize>> {
        let names = match key.record {
            Some(id) => records.name_lists().get(id).to_vec(),
            None => distinct_names(row.names(records.header().cloned().as_deref(), records, core)?),
        };
        let OutputHeader::Names(header) = key.header else {
            // A worker does not know a file's header. It assumes this row's, and the merge checks that.
            if let Some(output) = core.streams.output_or_stdout(destination.header) {
                output.header = OutputHeader::Names(records.name_lists().intern(&names).0);
            }
            return Ok(None);
        };
        let header = records.name_lists().get(NamesId(header));
        let mut placement = (names[..] != header[..]).then(|| Placement::new(&names, &header));
        if let Some(placement) = &mut placement {
            warn_of_unknown_columns(placement, records, core)?;
        }
        if self.placements.len() == MAX_PLACEMENTS {
            self.placements.remove(0);
        }
        let index = placement.is_some().then_some(self.placements.len());
        self.placements.push((key, placement));
        Ok(index)
    }

    /// Warns if the text that the program assigned to `$0` does not have a cell for each name.
    fn warn_about_width(&self, records: &mut Records, core: &mut Core) -> Fallible {
        let Some(id) = records.names_id() else { return Ok(()) };
        if records.current().field_count()? == self.name_count(id, records) {
            return Ok(());
        }
        core.streams.warn_once(
            "a row that was assigned to $0 has another number of cells than the header; \
             to add a cell, print it beside the row, as in print NR, $0, or assign @\"name\"",
        )
    }
}

/// Warns, once for each input file, if the header lacks some of a row's columns.
#[inline]
fn warn_of_unknown_columns(placement: &mut Placement, records: &Records, core: &mut Core) -> Fallible {
    if placement.unknown.is_empty() {
        return Ok(());
    }
    let file = records.columns().current().map_or("", |header| header.file());
    if placement.warned_of.as_deref() == Some(file) {
        return Ok(());
    }
    placement.warned_of = Some(file.into());
    core.streams.warn_once(&unknown_columns_warning(placement, records))
}

fn unknown_columns_warning(placement: &Placement, records: &Records) -> String {
    let file = records.columns().current();
    let is_of_file = |name| file.is_some_and(|header| header.names()[..header.width()].contains(name));
    let first = &placement.unknown[0];
    match file {
        Some(file) if is_of_file(first) => format!(
            "{:?} has columns that the header lacks: {}; their cells go last, and --union would name them",
            file.file(),
            quoted_list(&placement.unknown)
        ),
        _ => format!("the column {:?} is added after the header was written", lossy(first)),
    }
}
