//! Writes the header that `--keep-header` asks for: once to each output, before its first row.
//!
//! The compiler gives each argument of a `print` a label. The labels of the first `print` that runs are resolved here
//! against the input's header.

use super::Output;
use super::printer::{RowSource, must_rejoin};
use crate::bytecode::{FallbackHeader, HeaderId, HeaderLabel, Slot, Special};
use crate::config::RecordKind;
use crate::input::{Header, Lookup, is_same_name};
use crate::io::Channel;
use crate::runtime::core::Core;
use crate::runtime::error::Fallible;
use crate::runtime::records::Records;
use crate::value::{Value, lossy};
use std::sync::Arc;

fn name_by_position(number: usize) -> Value {
    Value::text(format!("column {number}").as_bytes())
}

impl Output<'_> {
    /// Whether [`Self::write_header`] has nothing to do for standard output.
    #[inline(always)]
    pub fn has_stdout_header(&self) -> bool {
        self.header.is_complete()
    }

    /// Records that the main input has a new file, whose header may differ.
    pub fn start_file(&mut self) {
        self.header.start_file();
    }

    /// Runs before each row, and writes the header if the row is its output's first. A header for a command goes to
    /// standard output, so that `sort` does not take it for a row.
    #[inline(never)]
    pub fn write_header(
        &mut self,
        id: HeaderId,
        redirection: Option<(Channel, &Value)>,
        locals: &[Value],
        records: &mut Records,
        core: &mut Core,
    ) -> Fallible {
        let are_names_known = match records.kind() {
            RecordKind::Json => core.streams.has_had_main(),
            RecordKind::Text | RecordKind::Table => records.columns().current().is_some(),
        };
        if !are_names_known {
            return Ok(());
        }
        let stream = match redirection {
            Some((channel, name)) if !channel.is_command() => core.io().output(channel, name)?,
            _ => None,
        };
        let labels = &core.program.columns.headers[id.index()];
        let Some(output) = core.streams.output_or_stdout(stream) else { return Ok(()) };
        if !std::mem::replace(&mut output.has_header, true) {
            core.streams.require_main_vm()?;
            let text = self.header_text(labels, locals, records, core)?;
            if let Some(output) = core.streams.output_or_stdout(stream) {
                output.buffer.extend(&text);
            }
            self.header.mark_written(records.columns().current(), labels.is_empty());
        }
        if let Some(first) = self.header.take_comparison() {
            compare_with_first_header(&first, labels, locals, records, core)?;
        }
        if stream.is_none() {
            self.header.mark_complete();
        }
        Ok(())
    }

    /// Writes the header of an output that has no rows. It is called before END, and again `after_end`.
    pub fn write_fallback_header(&mut self, after_end: bool, records: &mut Records, core: &mut Core) -> Fallible {
        let id = match core.program.columns.fallback {
            Some(FallbackHeader::BeforeEnd(id)) if !after_end => id,
            Some(FallbackHeader::AfterEnd(id)) if after_end => id,
            _ => return Ok(()),
        };
        if self.header.is_written() || core.program.in_place.is_some() {
            return Ok(());
        }
        self.write_header(id, None, &[], records, core)
    }

    /// Warns if the program has added a column too late for it to be in the header.
    #[cold]
    pub fn check_added_column(&self, name: &Value, core: &mut Core) -> Fallible {
        if !self.header.lacks(name.bytes()) {
            return Ok(());
        }
        core.streams.warn_once(&format!("the column {:?} is added after the header was written", lossy(name.bytes())))
    }

    /// The header's line. No labels stand for the whole record.
    fn header_text(
        &self,
        labels: &[HeaderLabel],
        locals: &[Value],
        records: &mut Records,
        core: &Core,
    ) -> Fallible<Vec<u8>> {
        let header = records.columns().current().cloned();
        let names = if !labels.is_empty() {
            resolve_labels(labels, header.as_deref(), locals, records, core)?
        } else if let Some(header) = &header {
            if header.names().len() == header.width() && prints_record_verbatim(records, core) {
                return Ok([header.text(), core.variables.text(Special::Ors, &core.convert).bytes()].concat());
            }
            let count = records.current().changed_field_count(header.names().len());
            (1..=count)
                .map(|number| header.name(number).map_or_else(|| name_by_position(number), Value::text))
                .collect()
        } else {
            return Ok(Vec::new());
        };
        let mut text = Vec::new();
        if !names.is_empty() {
            self.printer.row(&names, RowSource::new(records, &core.variables, &core.convert), &mut text)?;
        }
        Ok(text)
    }
}

fn prints_record_verbatim(records: &mut Records, core: &Core) -> bool {
    let separator = core.variables.text(Special::Ofs, &core.convert);
    let quoter = records.joiner().quoter();
    let record = records.current();
    !record.has_assigned_fields() && !quoter.is_some_and(|quoter| must_rejoin(record.rule(), &separator, quoter))
}

/// The name of each labelled column, if the input has `header`.
fn resolve_labels(
    labels: &[HeaderLabel],
    header: Option<&Header>,
    locals: &[Value],
    records: &mut Records,
    core: &Core,
) -> Fallible<Vec<Value>> {
    let keys = match records.kind() {
        RecordKind::Json => records.current().keys(0),
        RecordKind::Text | RecordKind::Table => Vec::new(),
    };
    let field_name = |number: usize| match header {
        Some(header) => header.name(number).map(Value::text),
        None => keys.get(number.wrapping_sub(1)).cloned(),
    };
    let mut names = Vec::new();
    for label in labels {
        let name = match *label {
            HeaderLabel::Column(id) => {
                let written = &core.program.columns.names[id.index()].text;
                match header.map(|header| header.look_up(written)) {
                    Some(Lookup::Found(number)) => field_name(number),
                    Some(Lookup::Unknown | Lookup::Ambiguous) => {
                        records.require_column(id)?;
                        Some(Value::text(written))
                    }
                    None => Some(Value::text(written)),
                }
            }
            HeaderLabel::Record => header.map(|header| Value::text(header.text())),
            HeaderLabel::Field(number) => field_name(number),
            HeaderLabel::FieldOf(slot) => field_name(field_selected_by(slot, header, locals, records, core)?),
            HeaderLabel::Name(ref name) => Some(Value::text(name.as_bytes())),
            HeaderLabel::Position => None,
        };
        names.push(name.unwrap_or_else(|| name_by_position(names.len() + 1)));
    }
    Ok(names)
}

/// The number of the field that `$variable` is, or 0 if the variable cannot select one.
fn field_selected_by(
    slot: Slot,
    header: Option<&Header>,
    locals: &[Value],
    records: &mut Records,
    core: &Core,
) -> Fallible<usize> {
    if slot == Special::Nf.slot() {
        return match header {
            Some(header) => Ok(header.names().len()),
            None => Ok(records.current().field_count()?),
        };
    }
    let value = if slot.is_local() { locals.get(slot.index()) } else { Some(core.variables.get(slot)) };
    Ok(match value {
        Some(value) if !value.is_array() => core.convert.number(value) as usize,
        _ => 0,
    })
}

/// Warns if these labels would give the current file's rows another header than they gave the first file's.
fn compare_with_first_header(
    first: &Arc<Header>,
    labels: &[HeaderLabel],
    locals: &[Value],
    records: &mut Records,
    core: &mut Core,
) -> Fallible {
    let Some(current) = records.columns().current().cloned() else { return Ok(()) };
    // Each file that is edited in place gets a header of its own.
    if Arc::ptr_eq(first, &current) || core.program.in_place.is_some() {
        return Ok(());
    }
    let mut names_under = |header: &Header| match labels {
        [] => Ok(header.names().iter().map(|name| Value::text(name)).collect()),
        _ => resolve_labels(labels, Some(header), locals, records, core),
    };
    let (old, new) = (names_under(first)?, names_under(&current)?);
    if old.len() == new.len() && old.iter().zip(&new).all(|(a, b)| is_same_name(a.bytes(), b.bytes())) {
        return Ok(());
    }
    let list =
        |names: &[Value]| names.iter().map(|name| format!("{:?}", lossy(name.bytes()))).collect::<Vec<_>>().join(", ");
    let (file, new, old) = (current.file(), list(&new), list(&old));
    core.streams.warn_once(&format!("{file:?} gives the columns {new}, but the header says {old}; print them by name"))
}
