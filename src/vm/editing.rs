//! Editing in place: when an edit begins and ends, and what it keeps of the file.

use super::stop::fail;
use super::{Fallible, Vm};
use crate::bytecode::{Heading, Special};
use crate::io::{Front, HeaderTest, Treatment, UTF8_MARK, reason};
use crate::record::csv::Quoter;
use crate::record::{Cuts, Rule, Splitter};
use crate::simd::Quoting;
use crate::value::Value;

/// Recognises a header that the program prints: the file's own, perhaps with more columns, or else one that the
/// program is known to make from FIELDS or from constants. In doubt it says no, and the file keeps its header.
pub fn header_test(names: Vec<Value>, splitter: Splitter, heading: Heading) -> HeaderTest {
    Box::new(move |line| {
        let line = Value::text(line.strip_suffix(b"\r").unwrap_or(line));
        let mut cuts = Cuts::default();
        let is_split = splitter.split(line.bytes(), line.len(), usize::MAX, &mut cuts).is_ok();
        let fields: Vec<Value> = (0..cuts.count()).filter(|_| is_split).map(|at| cuts.value(&line, 0, at)).collect();
        let has_every_name = fields.len() >= names.len() && names.iter().zip(&fields).all(|(a, b)| a.same_text(b));
        let is_name = |field: &Value| names.iter().any(|name| name.bytes().eq_ignore_ascii_case(field.bytes()));
        let has_a_name = fields.iter().any(|field| field.len() > 0 && is_name(field));
        match heading {
            Heading::None => has_every_name,
            Heading::FromNames => has_a_name,
            Heading::FromConstants => has_a_name || fields.len() == names.len(),
        }
    })
}

impl Vm<'_> {
    fn in_place_setting(&self, name: &str) -> Value {
        self.program.variable(name).map_or(Value::EMPTY, |slot| self.globals[slot.index()].clone())
    }

    pub(super) fn begin_edit(&mut self, name: &Value) -> Fallible {
        if self.program.in_place.is_none() || !self.convert.truth(&self.in_place_setting("inplace::enable")) {
            return Ok(());
        }
        if self.settings.sandbox {
            return fail("the sandbox does not let files be edited in place");
        }
        if name.bytes() == b"-" {
            return self.say("warning: standard input cannot be edited in place");
        }
        if !self.input.current.as_ref().is_some_and(|input| input.is_regular_file()) {
            return self.say(&format!("warning: {:?} is not a regular file, and is not edited", self.input.name));
        }
        self.streams.begin_edit(name.bytes()).or_else(|error| self.cannot_edit(&reason(&error)))
    }

    pub(super) fn cannot_edit(&self, why: &str) -> Fallible {
        fail(format!("cannot edit {:?} in place: {why}", self.input.name))
    }

    /// Tells the edit what stands before the first row, once that has been read.
    pub(super) fn describe_front(&mut self, mut front: Front) -> Fallible {
        match self.input.current.as_ref().map(|input| input.treatment()) {
            Some(Treatment::Decompress) => return self.cannot_edit("it would lose its compression"),
            Some(Treatment::Decode) => return self.cannot_edit("it would lose its encoding"),
            Some(Treatment::DropMark) => front.above_header.splice(..0, UTF8_MARK.iter().copied()).for_each(drop),
            _ => {}
        }
        self.keep_separator();
        let quoting = match self.splitter.rule {
            Rule::Csv(separator) => Some(Quoting::new(separator, self.settings.header)),
            _ => None,
        };
        Ok(self.streams.add_to_edit(|likeness, out| likeness.set_front(front, quoting, out))?)
    }

    /// Joins fields as the file does, unless the program has chosen OFS itself.
    fn keep_separator(&mut self) {
        let separator = match self.splitter.rule {
            _ if self.has_assigned_ofs => return,
            Rule::Csv(separator) => separator,
            Rule::Byte(separator) if self.settings.header => separator,
            _ => return,
        };
        self.put(Special::Ofs, Value::text(&[separator]));
        self.quoter = self.settings.csv_output.or(self.settings.csv.then_some(Quoter::Joins));
    }

    /// Makes what the program prints next end as this row does.
    pub(super) fn keep_line_end(&mut self, row: &[u8]) -> Fallible {
        let line_end: &[u8] = match row {
            [.., b'\r', b'\r', b'\n'] if self.settings.header => b"\r\r\n",
            [.., b'\r', b'\n'] => b"\r\n",
            [.., b'\n'] => b"\n",
            [.., b'\r'] => b"\r",
            _ => return Ok(()),
        };
        if self.streams.edit().is_some_and(|edit| edit.line_end() != line_end) {
            self.streams.add_to_edit(|likeness, _| likeness.set_line_end(line_end))?;
        }
        Ok(())
    }

    pub(super) fn end_edit(&mut self) -> Fallible {
        if self.streams.edit().is_none() {
            return Ok(());
        }
        self.start_file()?;
        if !self.has_assigned_ofs {
            self.refresh_record()?;
            self.put(Special::Ofs, self.settings.output_separator());
            self.quoter = self.settings.csv_output;
        }
        let suffixes =
            ["inplace::suffix", "INPLACE_SUFFIX"].map(|name| self.convert.text(&self.in_place_setting(name)));
        let suffix = suffixes.iter().map(Value::bytes).find(|suffix| !suffix.is_empty());
        Ok(self.streams.commit_edit(suffix.unwrap_or_default())?)
    }
}
