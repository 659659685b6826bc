//! Writes the header that `--keep-header` asks for: once to each output, before its first row.
//!
//! The header names what the first `print` prints. A `printf` may build its row in several calls, so the names are
//! collected until the line ends, and the header is then inserted above it.

use super::labels::{Labelled, distinct_names, quoted_list};
use super::printer::RowSource;
use super::{Destination, OpenLine, Output};
use crate::bytecode::{FallbackHeader, HeaderId, HeaderLabel, Special};
use crate::config::RecordKind;
use crate::input::{Header, WarningKey, is_same_name};
use crate::io::OutputHeader;
use crate::record::csv::Quoter;
use crate::runtime::core::Core;
use crate::runtime::error::Fallible;
use crate::runtime::records::{Name, Records, StoredRow};
use crate::runtime::streams::StreamId;
use crate::value::{Key, Value, lossy};
use std::sync::Arc;

/// Whether the names of the input's fields are known yet. They are not in BEGIN.
fn are_names_known(records: &Records, core: &Core) -> bool {
    match records.kind() {
        RecordKind::Json => core.streams.has_had_main(),
        RecordKind::Table if records.format().has_keys() => core.streams.has_had_main(),
        RecordKind::Text | RecordKind::Table => records.header().is_some(),
    }
}

fn set_header(stream: Option<StreamId>, header: OutputHeader, core: &mut Core) {
    if let Some(output) = core.streams.output_or_stdout(stream) {
        output.header = header;
    }
}

impl Output<'_> {
    /// Records that the main input has a new file, whose header may differ.
    pub fn start_file(&mut self) {
        self.header.start_file();
        if let Some(rows) = &mut self.rows {
            rows.start_file();
        }
    }

    /// Writes the header of an output that has no rows. It is called before END, and again `after_end`.
    pub fn write_fallback_header(&mut self, after_end: bool, records: &mut Records, core: &mut Core) -> Fallible {
        if after_end {
            self.check_sort_keys(core)?;
        }
        if let Some(format) = core.settings.output.document {
            return self.start_empty_document((format, after_end), records, core);
        }
        let id = match core.program.columns.fallback {
            Some(FallbackHeader::BeforeEnd(id)) if !after_end => id,
            Some(FallbackHeader::AfterEnd(id)) if after_end => id,
            _ => return Ok(()),
        };
        let is_wanted = core.streams.stdout().header == OutputHeader::Missing && self.open_line.is_none();
        if !is_wanted || self.header.is_written() || core.program.in_place.is_some() || !are_names_known(records, core)
        {
            return Ok(());
        }
        let labels = &core.program.columns.headers[id.index()];
        self.write_header(None, Labelled { labels, values: &[], selectors: &[] }, records, core)
    }

    /// Runs before a `print` to an output that has no header yet, or only a line that may be the program's own.
    #[cold]
    pub(super) fn start_rows(
        &mut self,
        stream: Option<StreamId>,
        row: Labelled,
        records: &mut Records,
        core: &mut Core,
    ) -> Fallible {
        if !row.labels.is_empty() && row.labels.iter().all(|label| matches!(label, HeaderLabel::Constant)) {
            // One constant is a title. Several are the program's own header, if the rows turn out to be as wide.
            if row.labels.len() > 1 {
                core.streams.require_main_vm()?;
                set_header(stream, OutputHeader::Proposed(row.labels.len()), core);
            }
            return Ok(());
        }
        if are_names_known(records, core) { self.write_header(stream, row, records, core) } else { Ok(()) }
    }

    fn write_header(
        &mut self,
        stream: Option<StreamId>,
        row: Labelled,
        records: &mut Records,
        core: &mut Core,
    ) -> Fallible {
        core.streams.require_main_vm()?;
        let is_record = row.labels.is_empty();
        let header = records.header().cloned();
        let mut names = match (is_record, records.names_id()) {
            (true, Some(id)) => records.name_lists().get(id).to_vec(),
            (true, None) => Vec::new(),
            (false, _) => distinct_names(row.names(header.as_deref(), records, core)?),
        };
        let has_row = is_record || row.values.iter().any(|value| StoredRow::of(value).is_some());
        if has_row {
            records.columns().sort_as_union(&mut names);
            warn_if_misnamed(records, core)?;
        }
        self.header.mark_written(records.columns().current());
        let proposed = core.streams.output_or_stdout(stream).map(|output| output.header);
        if proposed == Some(OutputHeader::Proposed(names.len())) {
            set_header(stream, OutputHeader::Unnamed, core);
            return Ok(());
        }
        let text = match header {
            Some(header) if is_record && header.is_as_read(&names) && keeps_text(&header, records, core) => {
                [header.text(), core.variables.text(Special::Ors, &core.convert).bytes()].concat()
            }
            _ => self.header_line(&names, records, core)?,
        };
        let id = records.name_lists().intern(&names);
        if let Some(output) = core.streams.output_or_stdout(stream) {
            output.buffer.extend(&text);
            output.header = if has_row { OutputHeader::Names(id.0) } else { OutputHeader::Unnamed };
        }
        Ok(())
    }

    fn header_line(&self, names: &[Name], records: &mut Records, core: &Core) -> Fallible<Vec<u8>> {
        let (values, mut text): (Vec<Value>, _) = (names.iter().map(|name| Value::text(name)).collect(), Vec::new());
        if !values.is_empty() {
            self.printer.row(&values, RowSource::new(records, &core.variables, &core.convert), &mut text)?;
        }
        Ok(text)
    }

    /// Whether a line that `printf` began on this output is still waiting for its header.
    pub(super) fn has_open_line(&self, stream: Option<StreamId>) -> bool {
        self.open_line.as_ref().is_some_and(|line| line.stream == stream)
    }

    /// Adds `text`, which has just been printed, to the first line of an output. Once that ends, writes the header.
    #[cold]
    pub(super) fn continue_first_line(
        &mut self,
        destination: Destination,
        text: &[u8],
        row: Labelled,
        records: &mut Records,
        core: &mut Core,
    ) -> Fallible {
        core.streams.require_main_vm()?;
        let separators = [Special::Ofs, Special::Ors].map(|special| core.variables.text(special, &core.convert));
        let mut names = row.names(records.header().cloned().as_deref(), records, core)?;
        if names.len() == row.values.len() {
            // An argument like `i < NF ? OFS : ORS` is no cell.
            let is_separator = |value: &Value| {
                value.is_text()
                    && (matches!(value.bytes(), b"" | b"\n") || separators.iter().any(|it| it.same_text(value)))
            };
            let mut values = row.values.iter();
            names.retain(|name| {
                let is_separator = values.next().is_some_and(is_separator);
                !is_separator || name.as_deref().is_some_and(|name| name != b"OFS" && name != b"ORS" && name != b"sep")
            });
        }
        if !self.has_open_line(destination.rows) {
            self.open_line = Some(OpenLine { stream: destination.rows, text: Vec::new(), names: Vec::new(), calls: 0 });
        }
        let Some(line) = &mut self.open_line else { return Ok(()) };
        line.text.extend_from_slice(text);
        line.names.extend(names);
        line.calls += 1;
        if !line.text.ends_with(b"\n") && !line.text.ends_with(separators[1].bytes()) {
            return Ok(());
        }
        let Some(line) = self.open_line.take() else { return Ok(()) };
        self.finish_first_line(destination, line, &separators[0], records, core)
    }

    fn finish_first_line(
        &mut self,
        destination: Destination,
        line: OpenLine,
        separator: &Value,
        records: &mut Records,
        core: &mut Core,
    ) -> Fallible {
        let cells = count_cells(&line.text, separator.bytes());
        let is_proposed = |header| header == OutputHeader::Proposed(cells);
        if line.names.is_empty() || !are_names_known(records, core) {
            // The line is constant text, or comes before any input.
            if cells > 1 {
                set_header(destination.header, OutputHeader::Proposed(cells), core);
            }
            return Ok(());
        }
        self.header.mark_written(records.columns().current());
        let has_own_header = core.streams.output_or_stdout(destination.header).is_some_and(|it| is_proposed(it.header));
        set_header(destination.header, OutputHeader::Unnamed, core);
        // A line that a loop builds from constants and values, as for a pivot table, is itself the header.
        let is_own_header = line.calls > 1 && line.names.len() < cells && core.program.in_place.is_none();
        if has_own_header || is_own_header {
            return Ok(());
        }
        let header = self.header_line(&distinct_names(line.names), records, core)?;
        let Some(output) = core.streams.output_or_stdout(destination.header) else { return Ok(()) };
        if destination.header != destination.rows {
            output.buffer.extend(header);
        } else if let Some(start) = output.buffer.strip_suffix(&line.text[..]).map(<[u8]>::len) {
            output.buffer.splice(start..start, header);
        } else {
            core.streams.warn_once("the output has no header, because its first row was flushed before it ended")?;
        }
        Ok(())
    }

    /// Remembers what the first row of the first header was named after, for [`Self::compare_headers`].
    #[cold]
    pub(super) fn note_first_row(
        &mut self,
        id: HeaderId,
        row: Labelled,
        records: &mut Records,
        core: &Core,
    ) -> Fallible {
        let has_numbered_field = row.labels.iter().any(|label| matches!(label, HeaderLabel::Field(_)));
        if !self.header.is_written() && records.kind() == RecordKind::Json && has_numbered_field {
            self.header.set_member_names(id, row.names(None, records, core)?);
        }
        Ok(())
    }

    /// Warns if these labels name other columns than they did in the first row. A table is compared once for each file,
    /// and JSON in each record.
    #[inline]
    pub(super) fn compare_headers(
        &mut self,
        id: HeaderId,
        row: Labelled,
        records: &mut Records,
        core: &mut Core,
    ) -> Fallible {
        if let Some(first) = self.header.member_names(id) {
            return compare_member_names(first, row, records, core);
        }
        match self.header.take_comparison() {
            Some(first) => compare_with_first_header(&first, row, records, core),
            None => Ok(()),
        }
    }
}

/// The number of cells in the first line of `text`. A separator inside quotes does not count.
fn count_cells(text: &[u8], separator: &[u8]) -> usize {
    let unquoted = text.split(|&byte| byte == b'"').step_by(2);
    let count = |part| if separator.is_empty() { 0 } else { memchr::memmem::find_iter(part, separator).count() };
    1 + unquoted.map(count).sum::<usize>()
}

/// Whether printing the record writes its unchanged cells as they were read, and so should the header.
fn keeps_text(header: &Header, records: &mut Records, core: &Core) -> bool {
    let separator = core.variables.text(Special::Ofs, &core.convert);
    match (records.joiner().quoter(), header.csv_separator()) {
        (Some(Quoter::Spreadsheet), _) => false,
        (Some(_), Some(byte)) => separator.bytes() == [byte],
        (Some(_), None) if records.current().keeps_format() => false,
        (Some(_), None) | (None, _) => !records.current().has_assigned_fields(),
    }
}

/// Warns if the program seems to expect another header than the one that its row has.
fn warn_if_misnamed(records: &mut Records, core: &mut Core) -> Fallible {
    if core.program.columns.assigns_by_number && records.current().has_moved_cell() {
        core.streams.warn_once(
            "cells were moved by number, but the header's names stay where they were; \
             drop a column with delete @\"name\", and reorder columns with print @\"b\", @\"a\"",
        )?;
    }
    let (Some(header), None) = (records.columns().main(), records.columns().getline_header()) else { return Ok(()) };
    let Some(fields) = core.variables.named("FIELDS").and_then(Value::as_array) else { return Ok(()) };
    let changed = header.names().iter().zip(1..).find_map(|(name, number)| {
        let listed = fields.borrow().get(&Key::Integer(number)).filter(|listed| !listed.is_array())?.clone();
        let listed = core.convert.text(&listed);
        (listed.bytes() != &name[..]).then(|| format!("rename({:?}, {:?})", lossy(name), lossy(listed.bytes())))
    });
    match changed {
        Some(call) if !records.current().has_own_columns() => {
            core.streams.warn_once(&format!("assigning FIELDS does not change the header; call {call} for each row"))
        }
        _ => Ok(()),
    }
}

#[cold]
fn compare_with_first_header(first: &Arc<Header>, row: Labelled, records: &mut Records, core: &mut Core) -> Fallible {
    let Some(current) = records.columns().current().cloned() else { return Ok(()) };
    // Each file that is edited in place gets a header of its own.
    if Arc::ptr_eq(first, &current) || core.program.in_place.is_some() {
        return Ok(());
    }
    let old = distinct_names(row.names(Some(first), records, core)?);
    let new = distinct_names(row.names(Some(&current), records, core)?);
    if old.len() == new.len() && old.iter().zip(&new).all(|(a, b)| is_same_name(a, b)) {
        return Ok(());
    }
    let (new, old) = (quoted_list(&new), quoted_list(&old));
    if current.is_of_keys() {
        let warning = |_: &mut _| {
            format!("warning: a later line has the keys {new}, but the header says {old}; print them by name")
        };
        return core.streams.print_once(WarningKey::Message("keys by number".into()), warning);
    }
    core.streams.warn_once(&format!(
        "{:?} gives the columns {new}, but the header says {old}; print them by name",
        current.file()
    ))
}

/// Warns if a `$N` is another member of this JSON record than the header says.
#[inline(never)]
fn compare_member_names(first: &[Option<Name>], row: Labelled, records: &mut Records, core: &mut Core) -> Fallible {
    if records.kind() != RecordKind::Json || first.len() != row.labels.len() {
        return Ok(());
    }
    let keys = records.current().keys(0);
    for (label, name) in row.labels.iter().zip(first) {
        if let (&HeaderLabel::Field(number), Some(name)) = (label, name)
            && keys.get(number - 1).is_some_and(|key| key.bytes() != &name[..])
        {
            let name = lossy(name);
            let warning =
                format!("${number} is not {name:?} in every record, as the header says; print members by name");
            return core.streams.warn_once(&warning);
        }
    }
    Ok(())
}
