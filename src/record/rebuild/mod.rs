//! Rebuilds a changed [`Record`] in the format that it was read in, as `--from` promises.
//!
//! A field that was not assigned is copied as it came. An assigned one is escaped, so that it stays one field.

mod access;
mod cell;
mod logfmt;
mod tsv;
mod w3c;

use super::SplitRule;
use super::current::Record;
use super::log::LogFormat;
use crate::value::Converter;

impl Record {
    pub fn keeps_format(&self) -> bool {
        self.keeps_format
    }

    pub fn set_keeps_format(&mut self, keeps_format: bool) {
        self.keeps_format = keeps_format;
    }

    /// Appends the fields of a stale record, in the format of its rule. Returns false if the rule has no format.
    #[inline(never)]
    pub(super) fn join_as_read(&self, converter: &Converter, out: &mut Vec<u8>) -> bool {
        match *self.rule() {
            SplitRule::Csv(separator) | SplitRule::Table(separator) => self.join_cells(separator, converter, out),
            SplitRule::Byte(_) => self.join_tsv(converter, out),
            SplitRule::Log(LogFormat::Logfmt) => self.join_logfmt(converter, out),
            SplitRule::Log(LogFormat::Access) => self.join_access_log(converter, out),
            SplitRule::Log(LogFormat::W3c) => self.join_w3c(converter, out),
            SplitRule::Json
            | SplitRule::Blanks
            | SplitRule::Chars
            | SplitRule::Separator(_)
            | SplitRule::Content(_)
            | SplitRule::Widths(_) => return false,
        }
        true
    }
}
