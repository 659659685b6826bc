//! Writes the header that `--keep-header` asks for: once to each output, before its first row.

use super::state::Runtime;
use super::stop::Fallible;
use crate::bytecode::{FallbackHeader, HeaderId, HeaderLabel, Slot, Special};
use crate::input::{Header, Lookup, is_same_name};
use crate::io::Channel;
use crate::value::{Value, lossy};
use std::sync::Arc;

fn position(number: usize) -> Value {
    Value::text(format!("column {number}").as_bytes())
}

impl Runtime<'_> {
    /// Comes before each row. A header for a command goes to standard output, so that `sort` does not take it for a row.
    #[inline(never)]
    pub(super) fn caption(&mut self, id: HeaderId, target: Option<(Channel, &Value)>, locals: &[Value]) -> Fallible {
        let is_known = if self.settings.input.format.record_kind() == crate::config::RecordKind::Json {
            self.operands.has_had_file()
        } else {
            self.columns.current().is_some()
        };
        if !is_known {
            return Ok(());
        }
        let stream = match target.filter(|(channel, _)| !channel.is_command()) {
            Some((channel, name)) => self.io().output(channel, name)?,
            None => None,
        };
        let Some(output) = self.streams.output_or_stdout(stream) else { return Ok(()) };
        if !std::mem::replace(&mut output.has_header, true) {
            self.streams.check_is_own()?;
            let text = self.caption_text(id, locals)?;
            self.streams.output_or_stdout(stream).into_iter().for_each(|output| output.buffer.extend(&text));
            self.written.note(self.columns.current(), self.program.columns.headers[id.index()].len());
        }
        if let Some(first) = self.written.take_check() {
            self.compare_with_first_header(&first, id, locals)?;
        }
        if stream.is_none() {
            self.written.settle();
        }
        Ok(())
    }

    /// Writes the header of a table that has no rows, if this is the time for it.
    pub fn caption_empty_table(&mut self, is_due: impl Fn(FallbackHeader) -> bool) -> Fallible {
        let Some(fallback @ (FallbackHeader::BeforeEnd(id) | FallbackHeader::AfterEnd(id))) =
            self.program.columns.fallback
        else {
            return Ok(());
        };
        let is_wanted = !self.written.exists() && self.program.in_place.is_none();
        if is_wanted && is_due(fallback) { self.caption(id, None, &[]) } else { Ok(()) }
    }

    fn caption_text(&mut self, id: HeaderId, locals: &[Value]) -> Fallible<Vec<u8>> {
        let header = self.columns.current().cloned();
        let labels = &self.program.columns.headers[id.index()];
        let mut text = Vec::new();
        let names = match &header {
            _ if !labels.is_empty() => self.labelled(labels, header.as_deref(), locals)?,
            Some(header) if header.names().len() == header.width() && self.prints_record_as_it_is() => {
                return Ok([header.text(), self.variables.text(Special::Ors, &self.convert).bytes()].concat());
            }
            Some(header) => {
                let count = self.record.changed_field_count(header.names().len());
                (1..=count).map(|number| header.name(number).map_or_else(|| position(number), Value::text)).collect()
            }
            None => Vec::new(),
        };
        if !names.is_empty() {
            self.format_row(&names, &mut text)?;
        }
        Ok(text)
    }

    fn prints_record_as_it_is(&self) -> bool {
        let separator = self.variables.text(Special::Ofs, &self.convert);
        !self.record.has_assigned_fields() && !self.printer.rejoins(self.record.rule(), &separator)
    }

    fn labelled(&mut self, labels: &[HeaderLabel], header: Option<&Header>, locals: &[Value]) -> Fallible<Vec<Value>> {
        let keys = if self.settings.input.format.record_kind() == crate::config::RecordKind::Json {
            self.record.keys(0)
        } else {
            Vec::new()
        };
        let field = |number: usize| match header {
            Some(header) => header.name(number).map(Value::text),
            None => keys.get(number.wrapping_sub(1)).cloned(),
        };
        let mut names = Vec::new();
        for label in labels {
            let name = match *label {
                HeaderLabel::Column(id) => {
                    let written = &self.program.columns.names[id.index()].text;
                    match header.map(|header| header.look_up(written)) {
                        Some(Lookup::Found(number)) => field(number),
                        None => Some(Value::text(written)),
                        Some(_) => self.columns.constant(id).map(|_| Some(Value::text(written)))?,
                    }
                }
                HeaderLabel::Record => header.map(|header| Value::text(header.text())),
                HeaderLabel::Field(number) => field(number),
                HeaderLabel::FieldOf(slot) => field(self.field_named_by(slot, header, locals)?),
                HeaderLabel::Name(ref name) => Some(Value::text(name.as_bytes())),
                HeaderLabel::Position => None,
            };
            names.push(name.unwrap_or_else(|| position(names.len() + 1)));
        }
        Ok(names)
    }

    fn field_named_by(&mut self, slot: Slot, header: Option<&Header>, locals: &[Value]) -> Fallible<usize> {
        let value = match header {
            Some(header) if slot == Special::Nf.slot() => return Ok(header.names().len()),
            None if slot == Special::Nf.slot() => return Ok(self.record.field_count()?),
            _ if slot.is_local() => locals.get(slot.index()),
            _ => Some(self.variables.get(slot)),
        };
        Ok(value.filter(|value| !value.is_array()).map_or(0, |value| self.convert.number(value) as usize))
    }

    /// Warns if this `print` would have given the operand's rows another header than it gave the first file's.
    fn compare_with_first_header(&mut self, first: &Arc<Header>, id: HeaderId, locals: &[Value]) -> Fallible {
        let is_other = |now: &Arc<Header>| !Arc::ptr_eq(first, now) && self.program.in_place.is_none();
        let Some(now) = self.columns.current().cloned().filter(is_other) else { return Ok(()) };
        let labels = &self.program.columns.headers[id.index()];
        let mut names_under = |header: &Header| match labels[..] {
            [] => Ok(header.names().iter().map(|name| Value::text(name)).collect()),
            _ => self.labelled(labels, Some(header), locals),
        };
        let (old, new) = (names_under(first)?, names_under(&now)?);
        if old.len() == new.len() && old.iter().zip(&new).all(|(a, b)| is_same_name(a.bytes(), b.bytes())) {
            return Ok(());
        }
        let list = |names: &[Value]| {
            names.iter().map(|name| format!("{:?}", lossy(name.bytes()))).collect::<Vec<_>>().join(", ")
        };
        let (file, new, old) = (now.file(), list(&new), list(&old));
        let warning = format!("{file:?} gives the columns {new}, but the header says {old}; print them by name");
        self.streams.warn_once(&warning)
    }
}
