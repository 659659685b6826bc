//! Looks at each row of a table or of JSON Lines, and says what would otherwise be misread in silence.

use super::state::Runtime;
use super::stop::Fallible;
use super::streams::Source;
use crate::bytecode::ColumnId;
use crate::input::{WarningKey, sample};
use crate::record::SplitRule;
use crate::record::json::{self, JsonError};
use crate::value::{Converter, NumberNotation, NumberWarning, Value, is_formatted_number, lossy};

impl Runtime<'_> {
    /// Checks the record that has just been read.
    #[inline(always)]
    pub(super) fn audit_row(&mut self, source: Source) -> Fallible {
        if self.settings.input.format.record_kind() == crate::config::RecordKind::Json {
            return self.audit_line(source);
        }
        let Some(header) = self.columns.main().filter(|_| source == Source::Main) else { return Ok(()) };
        let count = self.record.field_count()?;
        if count == header.width() && count == header.names().len() { Ok(()) } else { self.audit_width(count) }
    }

    #[inline(never)]
    fn audit_width(&mut self, count: usize) -> Fallible {
        let Some(header) = self.columns.main() else { return Ok(()) };
        let (width, needed, padded) = (header.width(), self.columns.needed(), header.names().len());
        let (row, offset) = (self.record.bytes(), self.record.offset());
        let message = || format!("the row {} has {count} fields, but the header has {width}", sample(row));
        // Between blanks, the last column often holds several words.
        if count > width && !matches!(self.record.rule(), SplitRule::Blanks) {
            self.streams.say_once(WarningKey::Wide, |streams| streams.warning(Source::Main, offset, &message()))?;
        } else if count < needed {
            let name = lossy(header.name(needed).unwrap_or_default());
            let message = || format!("{}, so {name:?} is empty", message());
            self.streams.say_once(WarningKey::Short, |streams| streams.warning(Source::Main, offset, &message()))?;
        }
        if padded > width {
            self.record.set_field_count(padded.max(count))?;
        }
        Ok(())
    }

    #[inline(always)]
    fn audit_line(&mut self, source: Source) -> Fallible {
        let (document, text) = self.record.document();
        self.tally.add(document, text, &self.program.columns.names);
        if document.is_empty() {
            self.report_bad_line(source)?;
        }
        if self.program.columns.uses_fields_array { self.list_names() } else { Ok(()) }
    }

    #[cold]
    fn report_bad_line(&mut self, source: Source) -> Fallible {
        let (line, offset) = (self.record.bytes(), self.record.offset());
        self.streams.say_once(WarningKey::BadLine, |streams| {
            let flaw = json::Document::default().read_object(line).err().unwrap_or(JsonError::NotAnObject);
            let cause = match line.trim_ascii() {
                b"{" => "starts a pretty-printed document; --jsonl reads one object a line, as `jq -c .` writes".into(),
                [b'[', rest @ ..] if matches!(rest.trim_ascii_start(), [] | [b'{' | b'[' | b']', ..]) => {
                    "starts an array; --jsonl reads one object a line, as `jq -c '.[]'` writes".into()
                }
                _ => format!("{flaw}, so it has no members"),
            };
            streams.warning(source, offset, &format!("{} {cause}", sample(line)))
        })
    }

    /// Says what only the whole input shows.
    pub fn report_tally(&mut self) -> Fallible {
        let warnings = self.tally.warnings(&self.program.columns.names);
        warnings.iter().try_for_each(|warning| self.streams.say(&format!("warning: {warning}")))
    }

    /// Reports the input that the last record's rules took for a number, once for each column.
    #[inline]
    pub fn report_misuses(&mut self) -> Fallible {
        if !self.convert.warnings.has_any() {
            return Ok(());
        }
        self.convert.warnings.take().iter().try_for_each(|(text, misuse)| self.report_misuse(text, *misuse))
    }

    #[inline(never)]
    fn report_misuse(&mut self, text: &Value, misuse: NumberWarning) -> Fallible {
        let columns = self.columns_holding(text)?;
        // What is not in the record may not be from a file at all.
        if columns.is_empty() && !is_formatted_number(text.bytes()) {
            return Ok(());
        }
        let Runtime { streams, convert, record, operands, .. } = self;
        let foreign = self.columns.foreign().map(|header| header.file());
        let message = || {
            let place = if columns.is_empty() { String::new() } else { format!(" in column {}", columns.join(" or ")) };
            format!("{}{place} {}", sample(text.bytes()), consequence(text, misuse, convert))
        };
        let rows = streams.main().filter(|_| foreign.is_none() && !columns.is_empty());
        let offset = rows.and_then(|rows| record.offset_in(rows.contents()));
        streams.say_once(WarningKey::Column(columns.clone()), |streams| match offset {
            Some(offset) => streams.warning(Source::Main, offset, &message()),
            None => format!("{}: warning: {}", foreign.unwrap_or(operands.name()), message()),
        })
    }

    /// The columns in which the record had this text: those that the program names, or else any.
    fn columns_holding(&mut self, text: &Value) -> Fallible<Vec<String>> {
        let quoted = |name: &[u8]| format!("{:?}", lossy(name));
        let mut named = Vec::new();
        for (index, name) in self.program.columns.names.iter().enumerate() {
            let number = self.columns.known_number(ColumnId(index as u32));
            let (value, name) = match self.columns.current().and_then(|header| header.name(number)) {
                Some(name) => (self.record.field_as_read(number)?, name),
                None if self.settings.input.format.record_kind() == crate::config::RecordKind::Json => {
                    (self.record.member_as_read(&name.text), &name.text[..])
                }
                None => continue,
            };
            named.extend(value.same_text(text).then(|| quoted(name)));
        }
        if !named.is_empty() {
            return Ok(named);
        }
        for number in 1..=self.record.count_as_read()? {
            let name = self.columns.current().and_then(|header| header.name(number));
            named.extend(
                self.record.field_as_read(number)?.same_text(text).then(|| name.map_or(number.to_string(), quoted)),
            );
        }
        Ok(named)
    }
}

/// What became of the text, and what helps.
fn consequence(text: &Value, misuse: NumberWarning, convert: &Converter) -> String {
    let number = convert.text(&Value::number(convert.number_without_warnings(text)));
    let number = lossy(number.bytes());
    let reads =
        |example: &&str| NumberNotation::from_example(example).is_some_and(|spelling| spelling.accepts(text.bytes()));
    let formats: Vec<String> =
        NumberNotation::EXAMPLES.into_iter().filter(reads).map(|example| format!("\"{example}\"")).collect();
    let advice = match &formats[..] {
        [] if lossy(text.bytes()).contains(char::is_numeric) => "change it with gsub first".into(),
        [] => "pass over such values with a test like ~ /[0-9]/".into(),
        formats => format!("read it with --number-format {}", formats[..formats.len().min(2)].join(" or ")),
    };
    match misuse {
        NumberWarning::Coerced => format!("is not a plain number, and counts as {number}; {advice}"),
        NumberWarning::ComparedAsText => format!("is not a plain number, so it is compared as text; {advice}"),
        NumberWarning::Ambiguous if convert.notation().is_some() => {
            format!("does not fit --number-format, and counts as {number}")
        }
        NumberWarning::Ambiguous => {
            format!("counts as {number}; if its point groups thousands, read it with --number-format \"1.234,5\"")
        }
    }
}
