//! Formats the text of `print`, `printf` and `sprintf`.

use crate::bytecode::{FormatId, Program, Special};
use crate::record::csv::{Quoter, quote_empty_row};
use crate::record::{Record, SplitRule};
use crate::runtime::error::Fallible;
use crate::runtime::records::{Records, StoredRow};
use crate::runtime::vars::Variables;
use crate::value::{Converter, NumberFormat, NumberStyle, PrintfFormat, Value};

/// How many computed formats stay parsed.
const RECENT_FORMATS: usize = 8;

pub struct Printer<'a> {
    constant_formats: &'a [PrintfFormat],
    /// The computed formats that were parsed last, with their text, the latest first.
    recent_formats: Vec<(Value, PrintfFormat)>,
    /// OFMT.
    number_format: NumberFormat,
    scratch: Vec<u8>,
}

/// What `print` reads. It borrows parts of the core, so that the output buffer can be borrowed beside it.
pub struct RowSource<'s> {
    record: &'s mut Record,
    quoter: Option<Quoter>,
    variables: &'s Variables<'s>,
    convert: &'s Converter,
}

impl<'s> RowSource<'s> {
    #[inline(always)]
    pub fn new(records: &'s mut Records, variables: &'s Variables<'s>, convert: &'s Converter) -> RowSource<'s> {
        RowSource { quoter: records.joiner().quoter(), record: records.current(), variables, convert }
    }

    fn separator(&self) -> Value {
        self.variables.text(Special::Ofs, self.convert)
    }
}

/// Whether CSV output must join an unchanged record's fields again, rather than copy its text. A copy would mix
/// separators, or let a spreadsheet formula through.
fn must_rejoin(record: &Record, separator: &Value, quoter: Quoter) -> bool {
    let rule = record.rule();
    let would_mix = rule.csv_separator().map_or(record.keeps_format(), |byte| separator.bytes() != [byte]);
    !matches!(rule, SplitRule::Json) && (would_mix || quoter == Quoter::Spreadsheet)
}

impl<'a> Printer<'a> {
    pub fn new(program: &'a Program, style: NumberStyle) -> Printer<'a> {
        let mut number_format = NumberFormat::default();
        number_format.style = style;
        Printer { constant_formats: &program.formats, recent_formats: Vec::new(), number_format, scratch: Vec::new() }
    }

    pub fn switch_program(&mut self, program: &'a Program) {
        self.constant_formats = &program.formats;
    }

    pub fn number_format(&mut self) -> &mut NumberFormat {
        &mut self.number_format
    }

    /// A worker gets OFMT. The rest is constant, a cache or a buffer.
    pub fn fork(&self) -> NumberFormat {
        let Printer { constant_formats: _, recent_formats: _, number_format, scratch: _ } = self;
        number_format.clone()
    }

    /// Appends what `print` writes. With no arguments, that is the record.
    #[inline(always)]
    pub fn row(&self, arguments: &[Value], mut source: RowSource, out: &mut Vec<u8>) -> Fallible {
        match (arguments, source.quoter) {
            ([first, rest @ ..], None) => {
                Converter::write_in(&self.number_format, first, out);
                for argument in rest {
                    source.convert.write(source.variables.special(Special::Ofs), out);
                    Converter::write_in(&self.number_format, argument, out);
                }
            }
            ([], None) => self.record(&source, out),
            ([], Some(quoter)) => self.csv_record(quoter, &mut source, out)?,
            (_, Some(quoter)) => self.csv_fields(arguments, quoter, &source, out),
        }
        source.convert.write(source.variables.special(Special::Ors), out);
        Ok(())
    }

    #[inline(always)]
    fn record(&self, source: &RowSource, out: &mut Vec<u8>) {
        if source.record.is_stale() {
            // Most programs never read the record again, so it is joined straight into the output.
            source.record.join(&source.separator(), source.convert, source.quoter.as_ref(), out);
        } else if let Some(number) = source.record.assigned_number() {
            Converter::write_in(&self.number_format, number, out);
        } else {
            out.extend_from_slice(source.record.bytes());
        }
    }

    #[inline(never)]
    fn csv_record(&self, quoter: Quoter, source: &mut RowSource, out: &mut Vec<u8>) -> Fallible {
        let separator = source.separator();
        if source.record.is_lone_null() {
            quote_empty_row(out.len(), out);
        } else if must_rejoin(source.record, &separator, quoter) {
            source.record.write_as_csv(&separator, source.convert, quoter, out)?;
        } else {
            self.record(source, out);
        }
        Ok(())
    }

    #[inline(never)]
    fn csv_fields(&self, arguments: &[Value], quoter: Quoter, source: &RowSource, out: &mut Vec<u8>) {
        let separator = source.separator();
        let row = out.len();
        for (index, argument) in arguments.iter().enumerate() {
            if index > 0 {
                separator.write_to(out);
            }
            let start = out.len();
            Converter::write_in(&self.number_format, argument, out);
            if arguments.len() > 1 || quoter != Quoter::JoinedOnly {
                quoter.quote_value(argument, source.convert, start, separator.bytes(), out);
            }
        }
        if arguments.len() == 1 && quoter != Quoter::JoinedOnly {
            quote_empty_row(row, out);
        }
    }

    /// Appends what `print` writes, if the stored rows among its arguments are CSV that can be copied as it is.
    pub fn row_with_stored(&self, arguments: &[Value], quoter: Quoter, source: &RowSource, out: &mut Vec<u8>) {
        let separator = source.separator();
        for (index, argument) in arguments.iter().enumerate() {
            if index > 0 {
                separator.write_to(out);
            }
            let start = out.len();
            if let Some(row) = StoredRow::of(argument) {
                out.extend_from_slice(row.csv);
            } else {
                Converter::write_in(&self.number_format, argument, out);
                quoter.quote_value(argument, source.convert, start, separator.bytes(), out);
            }
        }
        source.convert.write(source.variables.special(Special::Ors), out);
    }

    /// Appends what `printf` writes. Without a constant format, the first operand is the format.
    #[inline]
    pub fn formatted(
        &mut self,
        format: Option<FormatId>,
        operands: &[Value],
        convert: &Converter,
        out: &mut Vec<u8>,
    ) -> Fallible {
        Ok(match format {
            Some(format) => self.constant_formats[format.index()].write(operands, convert, out),
            None => self.parsed(convert.text(&operands[0]))?.write(&operands[1..], convert, out),
        }?)
    }

    fn parsed(&mut self, text: Value) -> Fallible<&PrintfFormat> {
        if let Some(index) = self.recent_formats.iter().position(|(known, _)| known.same_text(&text)) {
            return Ok(&self.recent_formats[index].1);
        }
        let format = PrintfFormat::parse(text.bytes())?;
        self.recent_formats.truncate(RECENT_FORMATS - 1);
        self.recent_formats.insert(0, (text.compacted(), format));
        Ok(&self.recent_formats[0].1)
    }

    pub fn sprintf(&mut self, format: Option<FormatId>, operands: &[Value], convert: &Converter) -> Fallible<Value> {
        let mut text = std::mem::take(&mut self.scratch);
        text.clear();
        let result = self.formatted(format, operands, convert, &mut text).map(|()| Value::text(&text));
        self.scratch = text;
        result
    }
}
