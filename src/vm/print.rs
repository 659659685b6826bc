//! `print`, `printf` and `sprintf`.

use super::stop::Stop;
use super::{Fallible, Vm};
use crate::bytecode::{FormatId, Program, Special};
use crate::io::{Channel, Streams};
use crate::record::csv::{Quoter, quote_empty_row};
use crate::record::{Record, Rule};
use crate::value::{Converter, Format, NumberFormat, Value};

/// How many formats that are not constants stay parsed.
const RECENT_FORMATS: usize = 8;

/// The parts of a VM that make text, borrowed apart from the buffers that the text goes to.
pub struct Printer<'p> {
    program: &'p Program,
    globals: &'p [Value],
    convert: &'p Converter,
    output_format: &'p NumberFormat,
    record: &'p mut Record,
    rule: &'p Rule,
    quoter: Option<Quoter>,
    formats: &'p mut Vec<(Value, Format)>,
}

impl<'a> Vm<'a> {
    /// Also lends the streams, and a scratch buffer.
    #[inline(always)]
    pub(super) fn printer(&mut self) -> (Printer<'_>, &mut Streams<'a>, &mut Vec<u8>) {
        let Vm { program, globals, convert, output_format, record, splitter, scratch, streams, quoter, .. } = self;
        let (rule, quoter, formats) = (&splitter.rule, *quoter, &mut scratch.formats);
        (
            Printer { program, globals, convert, output_format, record, rule, quoter, formats },
            streams,
            &mut scratch.text,
        )
    }

    /// `print` to standard output.
    #[inline(never)]
    pub(super) fn print(&mut self, arguments: &[Value]) -> Fallible {
        let (mut printer, streams, _) = self.printer();
        printer.line(arguments, &mut streams.stdout.buffer)?;
        self.after_stdout()
    }

    pub(super) fn print_to(&mut self, channel: Channel, name: &Value, arguments: &[Value]) -> Fallible {
        self.write_to(channel, name, |printer, out| printer.line(arguments, out))
    }

    pub(super) fn printf(
        &mut self,
        channel: Option<Channel>,
        format: Option<FormatId>,
        operands: &[Value],
    ) -> Fallible {
        if let Some(channel) = channel {
            return self.write_to(channel, &operands[0], |printer, out| printer.formatted(format, &operands[1..], out));
        }
        let (mut printer, streams, _) = self.printer();
        printer.formatted(format, operands, &mut streams.stdout.buffer)?;
        self.after_stdout()
    }

    pub(super) fn sprintf(&mut self, format: Option<FormatId>, operands: &[Value]) -> Fallible<Value> {
        let (mut printer, _, text) = self.printer();
        text.clear();
        printer.formatted(format, operands, text).map(|()| Value::text(text))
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
        self.flush_stdout()
    }

    pub(super) fn flush_stdout(&mut self) -> Fallible {
        self.streams.flush_stdout().or_else(|error| self.write_failed(error))
    }

    /// Prints what a parallel worker printed.
    pub fn write_merged(&mut self, text: &[u8]) -> Fallible {
        let stdout = &mut self.streams.stdout;
        if stdout.buffer.len() + text.len() < stdout.limit.min(stdout.buffer.capacity()) {
            stdout.buffer.extend_from_slice(text);
            return Ok(());
        }
        self.streams.write_stdout(text).or_else(|error| self.write_failed(error))
    }
}

impl Printer<'_> {
    /// What `print` writes.
    #[inline(always)]
    fn line(&mut self, arguments: &[Value], out: &mut Vec<u8>) -> Fallible {
        match (arguments, self.quoter) {
            ([first, rest @ ..], None) => {
                Converter::write_in(self.output_format, first, out);
                for argument in rest {
                    self.convert.write(&self.globals[Special::Ofs as usize], out);
                    Converter::write_in(self.output_format, argument, out);
                }
            }
            ([], None) => self.record(out),
            (_, Some(quoter)) => self.csv(arguments, quoter, out)?,
        }
        self.convert.write(&self.globals[Special::Ors as usize], out);
        Ok(())
    }

    fn separator(&self) -> Value {
        self.convert.text(&self.globals[Special::Ofs as usize])
    }

    #[inline(always)]
    fn record(&mut self, out: &mut Vec<u8>) {
        if self.record.is_stale() {
            // Most programs never look at the record again, so it is joined straight into the output.
            self.record.join(&self.separator(), self.convert, self.quoter.as_ref(), out);
        } else {
            out.extend_from_slice(self.record.bytes());
        }
    }

    #[inline(never)]
    fn csv(&mut self, arguments: &[Value], quoter: Quoter, out: &mut Vec<u8>) -> Fallible {
        let separator = self.separator();
        if arguments.is_empty() {
            // A record passes as it is, unless that would mix separators or let a formula through.
            if matches!(*self.rule, Rule::Csv(byte) if separator.bytes() != [byte]) || quoter == Quoter::Spreadsheet {
                self.record.join_as_is(&separator, self.convert, quoter, out)?;
            } else {
                self.record(out);
            }
        }
        for (index, argument) in arguments.iter().enumerate() {
            if index > 0 {
                separator.write_to(out);
            }
            let start = out.len();
            Converter::write_in(self.output_format, argument, out);
            if arguments.len() > 1 {
                quoter.quote_from(start, separator.bytes(), out);
            } else if quoter != Quoter::Joins {
                quoter.quote_from(start, separator.bytes(), out);
                quote_empty_row(start, out);
            }
        }
        Ok(())
    }

    /// What `printf` writes. Without a constant format, the first operand is the format.
    #[inline]
    fn formatted(&mut self, format: Option<FormatId>, operands: &[Value], out: &mut Vec<u8>) -> Fallible {
        let (format, arguments) = match format {
            Some(format) => (&self.program.formats[format.index()], operands),
            None => {
                let text = self.convert.text(&operands[0]);
                let known = self.formats.iter().position(|(known, _)| known.same_text(&text));
                if known.is_none() {
                    let format = Format::parse(text.bytes())?;
                    self.formats.truncate(RECENT_FORMATS - 1);
                    self.formats.insert(0, (text.compacted(), format));
                }
                (&self.formats[known.unwrap_or(0)].1, &operands[1..])
            }
        };
        Ok(format.write(arguments, self.convert, out)?)
    }
}
