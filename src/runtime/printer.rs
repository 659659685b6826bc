//! Makes the text of `print`, `printf` and `sprintf`.

use super::stop::{Fallible, too_long};
use super::variables::Variables;
use crate::bytecode::{FormatId, Program, Special};
use crate::config::Settings;
use crate::record::csv::{Quoter, quote_empty_row};
use crate::record::{Record, SplitRule};
use crate::value::{Converter, MAX_STRING, NumberFormat, PrintfFormat, Value};

/// How many formats that are not constants stay parsed.
const RECENT_FORMATS: usize = 8;

pub struct Printer<'a> {
    constant_formats: &'a [PrintfFormat],
    settings: &'a Settings,
    /// Formats that are not constants, parsed, the latest first.
    recent_formats: Vec<(Value, PrintfFormat)>,
    /// OFMT.
    number_format: NumberFormat,
    style: PrintStyle,
    scratch: Vec<u8>,
}

/// How `print` joins and quotes fields.
#[derive(Clone, Copy)]
pub struct PrintStyle {
    /// How output is quoted, if it is CSV.
    quoter: Option<Quoter>,
    /// Whether the program has assigned OFS.
    has_own_separator: bool,
    /// Whether `--table` has yet to see the first header, whose separator the output takes.
    awaits_separator: bool,
}

/// The parts that `print` reads.
pub struct PrintParts<'s> {
    pub variables: &'s Variables<'s>,
    pub convert: &'s Converter,
    pub record: &'s mut Record,
}

impl<'a> Printer<'a> {
    pub fn new(program: &'a Program, settings: &'a Settings) -> Printer<'a> {
        Printer {
            constant_formats: &program.formats,
            settings,
            recent_formats: Vec::new(),
            number_format: NumberFormat::default(),
            style: PrintStyle {
                quoter: settings.output.format.quoter(),
                has_own_separator: false,
                awaits_separator: settings.output.follows_input_separator,
            },
            scratch: Vec::new(),
        }
    }

    pub fn number_format(&self) -> &NumberFormat {
        &self.number_format
    }

    pub fn number_format_mut(&mut self) -> &mut NumberFormat {
        &mut self.number_format
    }

    pub fn style(&self) -> PrintStyle {
        self.style
    }

    pub fn set_style(&mut self, style: PrintStyle) {
        self.style = style;
    }

    /// Under `--table`, gives the output the separator of the first header, and ignores those of later ones.
    pub fn offer_separator(&mut self, separator: u8, variables: &mut Variables) {
        if std::mem::take(&mut self.style.awaits_separator) {
            self.follow_file(Some(separator), variables);
        }
    }

    pub fn has_own_separator(&self) -> bool {
        self.style.has_own_separator
    }

    pub fn note_assigned_separator(&mut self) {
        self.style.has_own_separator = true;
        self.style.quoter = self.settings.output.format.quoter();
    }

    /// Joins fields with the separator of a file that is edited, or with `None` as the options say. A program that has
    /// assigned OFS is left alone.
    pub fn follow_file(&mut self, separator: Option<u8>, variables: &mut Variables) {
        if self.style.has_own_separator {
            return;
        }
        variables.put(
            Special::Ofs,
            separator
                .map_or_else(|| Value::text(&[self.settings.output.format.separator()]), |byte| Value::text(&[byte])),
        );
        let is_csv_file = separator.is_some() && self.settings.input.format.is_csv();
        self.style.quoter = self.settings.output.format.quoter().or(is_csv_file.then_some(Quoter::Joins));
    }

    /// Makes `$0` anew from its fields.
    #[inline(never)]
    pub fn rebuild(&mut self, record: &mut Record, variables: &Variables, convert: &Converter) -> Fallible {
        self.scratch.clear();
        record.join(&variables.text(Special::Ofs, convert), convert, self.style.quoter.as_ref(), &mut self.scratch);
        if self.scratch.len() > MAX_STRING {
            return Err(too_long());
        }
        // As in gawk, a rebuilt record compares as a string even if it looks like a number.
        record.set_joined(Value::text(&self.scratch));
        Ok(())
    }

    /// What `print` writes.
    #[inline(always)]
    pub fn line(&self, arguments: &[Value], mut from: PrintParts, out: &mut Vec<u8>) -> Fallible {
        match (arguments, self.style.quoter) {
            ([first, rest @ ..], None) => {
                Converter::write_in(&self.number_format, first, out);
                for argument in rest {
                    from.convert.write(from.variables.special(Special::Ofs), out);
                    Converter::write_in(&self.number_format, argument, out);
                }
            }
            ([], None) => self.record(&from, out),
            ([], Some(quoter)) => self.csv_record(quoter, &mut from, out)?,
            (_, Some(quoter)) => self.csv_fields(arguments, quoter, &from, out),
        }
        from.convert.write(from.variables.special(Special::Ors), out);
        Ok(())
    }

    #[inline(always)]
    fn record(&self, from: &PrintParts, out: &mut Vec<u8>) {
        if from.record.is_stale() {
            // Most programs never look at the record again, so it is joined straight into the output.
            from.record.join(
                &from.variables.text(Special::Ofs, from.convert),
                from.convert,
                self.style.quoter.as_ref(),
                out,
            );
        } else if let Some(number) = from.record.assigned_number() {
            Converter::write_in(&self.number_format, number, out);
        } else {
            out.extend_from_slice(from.record.bytes());
        }
    }

    /// A record passes as it is, unless that would mix separators or let a formula through.
    pub fn rejoins(&self, rule: &SplitRule, separator: &Value) -> bool {
        let would_mix = rule.csv_separator().is_some_and(|byte| separator.bytes() != [byte]);
        !matches!(rule, SplitRule::Json)
            && self.style.quoter.is_some_and(|quoter| would_mix || quoter == Quoter::Spreadsheet)
    }

    #[inline(never)]
    fn csv_record(&self, quoter: Quoter, from: &mut PrintParts, out: &mut Vec<u8>) -> Fallible {
        let separator = from.variables.text(Special::Ofs, from.convert);
        if self.rejoins(from.record.rule(), &separator) {
            from.record.join_as_is(&separator, from.convert, quoter, out)?;
        } else {
            self.record(from, out);
        }
        Ok(())
    }

    #[inline(never)]
    fn csv_fields(&self, arguments: &[Value], quoter: Quoter, from: &PrintParts, out: &mut Vec<u8>) {
        let separator = from.variables.text(Special::Ofs, from.convert);
        let row = out.len();
        for (index, argument) in arguments.iter().enumerate() {
            if index > 0 {
                separator.write_to(out);
            }
            let start = out.len();
            Converter::write_in(&self.number_format, argument, out);
            if arguments.len() > 1 || quoter != Quoter::Joins {
                quoter.quote_value(argument, from.convert, start, separator.bytes(), out);
            }
        }
        if arguments.len() == 1 && quoter != Quoter::Joins {
            quote_empty_row(row, out);
        }
    }

    /// What `printf` writes. Without a constant format, the first operand is the format.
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
        let known = self.recent_formats.iter().position(|(known, _)| known.same_text(&text));
        if known.is_none() {
            let format = PrintfFormat::parse(text.bytes())?;
            self.recent_formats.truncate(RECENT_FORMATS - 1);
            self.recent_formats.insert(0, (text.compacted(), format));
        }
        Ok(&self.recent_formats[known.unwrap_or(0)].1)
    }

    pub fn sprintf(&mut self, format: Option<FormatId>, operands: &[Value], convert: &Converter) -> Fallible<Value> {
        let mut text = std::mem::take(&mut self.scratch);
        text.clear();
        let result = self.formatted(format, operands, convert, &mut text).map(|()| Value::text(&text));
        self.scratch = text;
        result
    }
}
