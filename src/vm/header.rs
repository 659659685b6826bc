//! Files with a header (`-H`): reads the names, finds columns by them, and warns of data that would be misread.

use super::places::array_in;
use super::redirect::Source;
use super::stop::fail;
use super::{Fallible, Vm};
use crate::io::Front;
use crate::record::header::{Header, declared_separator, detect_separator, is_empty_row};
use crate::record::{Cuts, Reader, Rule, Splitter, Terminator};
use crate::regex::Span;
use crate::value::{Value, lossy};

#[derive(Default)]
pub struct Columns {
    header: Option<Header>,
    /// The names that have been looked up in this header.
    known: Vec<(Value, usize)>,
    warned_of_width: bool,
    warned_of_encoding: bool,
}

/// The start of a row, for a message.
fn sample(text: &[u8]) -> String {
    format!(
        "\"{}\"{}",
        text[..text.len().min(120)]
            .utf8_chunks()
            .map(|chunk| format!("{}{}", chunk.valid().escape_debug(), chunk.invalid().escape_ascii()))
            .collect::<String>(),
        if text.len() > 120 { "..." } else { "" }
    )
}

impl Vm<'_> {
    pub(super) fn reader(&mut self) -> &mut Reader {
        &mut self.input.current.as_mut().expect("a file is open").reader
    }

    /// The length of the next line and the bytes that end it, without consuming them. `None` at the end of the file.
    fn peek_line(&mut self) -> Fallible<Option<(usize, &'static [u8])>> {
        let (mut searched, lone_cr) = (0, self.settings.header);
        loop {
            let reader = self.reader();
            let (unread, finished) = (reader.unread(), reader.is_finished());
            let end = memchr::memchr2(b'\n', if lone_cr { b'\r' } else { b'\n' }, &unread[searched..])
                .map(|at| searched + at);
            searched = end.unwrap_or(unread.len());
            match unread[searched..] {
                [b'\n', ..] => return Ok(Some((searched, b"\n"))),
                [b'\r', b'\n', ..] => return Ok(Some((searched, b"\r\n"))),
                [b'\r', b'\r', b'\n', ..] => return Ok(Some((searched, b"\r\r\n"))),
                [] | [b'\r'] | [b'\r', b'\r'] if !finished => {
                    self.fill(Source::Main)?.or_else(|error| self.cannot_read(&error))?
                }
                [] => return Ok((searched > 0).then_some((searched, b""))),
                _ => return Ok(Some((searched, b"\r"))),
            }
        }
    }

    /// Passes over the lines to skip, and reads the header if there is one.
    pub(super) fn read_preamble(&mut self) -> Fallible<Front> {
        let settings = self.settings;
        let mut front = Front::default();
        let (mut declared, mut skipped) = (None, 0);
        self.reader().count_lines();
        self.input.columns.header = None;
        let (len, end) = loop {
            let Some((len, end)) = self.peek_line()? else { return Ok(front) };
            let line = &self.reader().unread()[..len];
            let declares = declared_separator(line).filter(|_| settings.csv && settings.header);
            let is_empty = settings.header && is_empty_row(line, settings.csv.then(|| detect_separator(line)));
            if skipped >= settings.skip_lines && declares.is_none() && !is_empty {
                break (len, end);
            }
            (declared, skipped) = (declared.or(declares), skipped + 1);
            front.above_header.extend_from_slice(&self.reader().unread()[..len + end.len()]);
            self.reader().skip(len + end.len());
        };
        if !settings.header {
            return Ok(front);
        }
        let line = &self.reader().unread()[..len];
        if line.contains(&0) {
            return fail(format!(
                "the header of {:?} holds NUL bytes; if it is UTF-16, name that with --encoding",
                self.input.name
            ));
        }
        let separator = settings.csv.then(|| settings.separator.or(declared).unwrap_or_else(|| detect_separator(line)));
        if let Some(separator) = separator {
            self.set_splitter(Splitter { rule: Rule::Csv(separator), ..self.splitter.clone() });
        }
        if separator.is_some() || matches!(self.terminator, Terminator::Byte(b'\n')) {
            self.reader().set_terminator(settings.terminator(separator, if end == b"\r" { b'\r' } else { b'\n' }));
        }
        let Some(span) = self.read_row()?.or_else(|error| self.cannot_read(&error))? else { return Ok(front) };
        let row = self.reader().with_terminator(&span).to_vec();
        let names = self.read_names(span)?;
        if let Some(heading) = self.program.in_place {
            self.keep_line_end(&row)?;
            front.header = Some((row, super::editing::header_test(names, self.splitter.clone(), heading)));
        }
        Ok(front)
    }

    fn read_names(&mut self, span: Span) -> Fallible<Vec<Value>> {
        let (source, mut cuts) = (self.reader().contents().clone(), Cuts::default());
        self.splitter.split(&source.bytes()[span.start..], span.len(), usize::MAX, &mut cuts)?;
        let names: Vec<Value> =
            (0..cuts.count()).map(|index| cuts.value(&source, span.start, index).compacted()).collect();
        if let Some(slot) = self.program.variable("FIELDS") {
            array_in(&mut self.globals[slot.index()], Some(slot))?.set_list(names.iter().cloned());
        }
        self.input.columns.header = Some(Header { names: names.clone() });
        self.input.columns.known.clear();
        Ok(names)
    }

    /// The next record that is not empty, without a CR at its end.
    pub(super) fn read_row(&mut self) -> Fallible<std::io::Result<Option<Span>>> {
        let separator = match self.splitter.rule {
            Rule::Csv(byte) | Rule::Byte(byte) => Some(byte),
            _ => None,
        };
        loop {
            let mut span = match self.read_record(Source::Main)? {
                Ok(Some(span)) => span,
                other => return Ok(other),
            };
            let check = !self.input.columns.warned_of_encoding;
            let mut row = &self.reader().contents().bytes()[span.clone()];
            while let [rest @ .., b'\r'] = row {
                (row, span.end) = (rest, span.end - 1);
            }
            // Old Windows programs end a file with Ctrl-Z.
            if is_empty_row(row, separator) || row == b"\x1a" {
                if self.streams.edit().is_some() {
                    let row = self.reader().with_terminator(&span).to_vec();
                    self.streams.add_to_edit(|likeness, out| likeness.pass_over(&row, out))?;
                }
                continue;
            }
            if check && !row.is_ascii() && str::from_utf8(row).is_err() {
                let message = format!(
                    "{} is not valid UTF-8; name the file's encoding, as in --encoding windows-1252",
                    sample(row)
                );
                self.input.columns.warned_of_encoding = true;
                self.warn_of_data(span.start, &message)?;
            }
            return Ok(Ok(Some(span)));
        }
    }

    /// Warns of something at an offset in the main reader's block.
    fn warn_of_data(&mut self, offset: usize, message: &str) -> Fallible {
        let reader =
            self.input.current.as_ref().map(|input| &input.reader).filter(|reader| offset <= reader.contents().len());
        let line = reader.map(|reader| format!(":{}", reader.line_at(offset))).unwrap_or_default();
        self.say(&format!("{}{line}: warning: {message}", self.input.name))
    }

    pub(super) fn check_field_count(&mut self, span: Span) -> Fallible {
        let columns = &self.input.columns;
        let Some(expected) =
            columns.header.as_ref().filter(|_| !columns.warned_of_width).map(|header| header.names.len())
        else {
            return Ok(());
        };
        let count = self.record.field_count()?;
        if count <= expected {
            return Ok(());
        }
        self.input.columns.warned_of_width = true;
        let row = sample(self.record.bytes());
        self.warn_of_data(span.start, &format!("the row {row} has {count} fields, but the header has {expected}"))
    }

    /// Reports input that lost digits when the last record's rules used it as a number.
    #[inline]
    pub(super) fn report_misread_number(&mut self) -> Fallible {
        let Some(text) = self.convert.misread.take() else { return Ok(()) };
        let number = self.convert.text(&Value::number(self.convert.number(&text)));
        let message = format!(
            "{} is not a plain number, and counts as {}; awk reads only 0-9 and a decimal point, so change it with gsub first",
            sample(text.bytes()),
            lossy(number.bytes())
        );
        self.warn_of_data(self.record.offset(), &message)
    }

    pub(super) fn column_number(&mut self, name: &Value) -> Fallible<usize> {
        let (name, columns) = (self.convert.text(name), &mut self.input.columns);
        if let Some((_, number)) = columns.known.iter().find(|(known, _)| known.same_text(&name)) {
            return Ok(*number);
        }
        let Some(header) = &columns.header else {
            return fail(format!("there is no column {:?}, because no header has been read", lossy(name.bytes())));
        };
        let number = header.find(name.bytes())?;
        if columns.known.len() < 64 {
            columns.known.push((name.compacted(), number));
        }
        Ok(number)
    }
}
