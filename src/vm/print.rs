//! `print`, `printf` and `sprintf`.

use super::stop::Stop;
use super::{Fallible, Vm};
use crate::bytecode::{FormatId, Special};
use crate::io::Channel;
use crate::record::Rule;
use crate::record::csv::Quoter;
use crate::value::{Converter, Format, Value};
use std::mem::take;

/// How many formats that are not constants stay parsed.
const RECENT_FORMATS: usize = 8;

impl Vm<'_> {
    /// `print` to standard output.
    #[inline(never)]
    pub(super) fn print(&mut self, arguments: &[Value]) -> Fallible {
        let mut buffer = take(&mut self.streams.stdout.buffer);
        let written = self.write_line(arguments, &mut buffer);
        std::mem::forget(std::mem::replace(&mut self.streams.stdout.buffer, buffer));
        written.and_then(|()| self.after_stdout())
    }

    #[inline(always)]
    fn after_stdout(&mut self) -> Fallible {
        if self.streams.stdout.is_full() { self.flush_full_stdout() } else { Ok(()) }
    }

    #[inline(never)]
    fn flush_full_stdout(&mut self) -> Fallible {
        if self.journal.is_active() {
            return Err(Box::new(Stop::GiveUp));
        }
        self.streams.flush_stdout().or_else(|error| self.write_failed(error))
    }

    /// Prints what a parallel worker printed.
    pub fn write_merged(&mut self, text: &[u8]) -> Fallible {
        let stdout = &mut self.streams.stdout;
        if stdout.buffer.len() + text.len() < stdout.limit {
            stdout.buffer.extend_from_slice(text);
            return Ok(());
        }
        self.streams.write_stdout(text).or_else(|error| self.write_failed(error))
    }

    #[inline(always)]
    fn write_line(&mut self, arguments: &[Value], out: &mut Vec<u8>) -> Fallible {
        match (arguments, self.settings.csv_output) {
            ([first, rest @ ..], None) => {
                Converter::write_in(&self.output_format, first, out);
                for argument in rest {
                    self.convert.write(self.special(Special::Ofs), out);
                    Converter::write_in(&self.output_format, argument, out);
                }
            }
            ([], None) => self.write_record(out)?,
            (_, Some(quoter)) => self.write_csv(arguments, quoter, out)?,
        }
        self.convert.write(self.special(Special::Ors), out);
        Ok(())
    }

    #[inline(always)]
    fn write_record(&mut self, out: &mut Vec<u8>) -> Fallible {
        if self.record.is_stale() {
            // Most programs never look at the record again, so it is joined straight into the output.
            let separator = self.convert.text(self.special(Special::Ofs));
            self.record.join(&separator, &self.convert, self.settings.csv_output.as_ref(), out);
        } else {
            out.extend_from_slice(self.record.bytes());
        }
        Ok(())
    }

    #[inline(never)]
    fn write_csv(&mut self, arguments: &[Value], quoter: Quoter, out: &mut Vec<u8>) -> Fallible {
        let separator = self.convert.text(self.special(Special::Ofs));
        if arguments.is_empty() {
            // A record passes as it is, unless that would mix separators or let a formula through.
            let other_separator = matches!(self.splitter.rule, Rule::Csv(byte) if separator.bytes() != [byte]);
            if other_separator || quoter == Quoter::Spreadsheet {
                self.record.join_as_is(&separator, &self.convert, quoter, out)?;
                return Ok(());
            }
            return self.write_record(out);
        }
        for (index, argument) in arguments.iter().enumerate() {
            if index > 0 {
                separator.write_to(out);
            }
            let start = out.len();
            Converter::write_in(&self.output_format, argument, out);
            quoter.quote_from(start, separator.bytes(), out);
        }
        Ok(())
    }

    pub(super) fn print_to(&mut self, channel: Channel, name: &Value, arguments: &[Value]) -> Fallible {
        self.write_to(channel, name, |vm, out| vm.write_line(arguments, out))
    }

    pub(super) fn printf(
        &mut self,
        channel: Option<Channel>,
        format: Option<FormatId>,
        operands: &[Value],
    ) -> Fallible {
        if let Some(channel) = channel {
            return self.write_to(channel, &operands[0], |vm, out| vm.write_formatted(format, &operands[1..], out));
        }
        let mut buffer = take(&mut self.streams.stdout.buffer);
        let written = self.write_formatted(format, operands, &mut buffer);
        self.streams.stdout.buffer = buffer;
        written.and_then(|()| self.after_stdout())
    }

    pub(super) fn sprintf(&mut self, format: Option<FormatId>, operands: &[Value]) -> Fallible<Value> {
        let mut text = take(&mut self.scratch.text);
        text.clear();
        let result = self.write_formatted(format, operands, &mut text).map(|()| Value::text(&text));
        self.scratch.text = text;
        result
    }

    /// Without a constant format, the first operand is the format.
    #[inline]
    fn write_formatted(&mut self, format: Option<FormatId>, operands: &[Value], out: &mut Vec<u8>) -> Fallible {
        let (format, arguments) = match format {
            Some(format) => (&self.program.formats[format.index()], operands),
            None => {
                let (text, recent) = (self.convert.text(&operands[0]), &mut self.scratch.formats);
                let known = recent.iter().position(|(known, _)| known.same_text(&text));
                if known.is_none() {
                    let format = Format::parse(text.bytes())?;
                    recent.truncate(RECENT_FORMATS - 1);
                    recent.insert(0, (text.compacted(), format));
                }
                (&recent[known.unwrap_or(0)].1, &operands[1..])
            }
        };
        Ok(format.write(arguments, &self.convert, out)?)
    }
}
