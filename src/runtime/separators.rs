//! What RS, and FS, FPAT or FIELDWIDTHS, say about cutting up input.

use super::messages::Warnings;
use super::regexes::Regexes;
use super::stop::Fallible;
use super::variables::Variables;
use crate::bytecode::{RegexId, Special};
use crate::config::{InputOptions, Language};
use crate::record::{SplitRule, Splitter, Terminator, Width};
use crate::regex::{Dialect, Options, Regex, SharedRegex};
use crate::value::{Charset, Converter, Kind, TextOrigin, lossy};
use std::rc::Rc;

pub struct Separators {
    splitter: Splitter,
    /// Whichever of FS, FPAT and FIELDWIDTHS was assigned last.
    splitting_by: Special,
    terminator: Terminator,
}

/// What reading the variables takes.
pub struct SeparatorParts<'s> {
    pub variables: &'s Variables<'s>,
    pub convert: &'s Converter,
    pub regexes: &'s mut Regexes,
    pub warnings: &'s mut Warnings,
}

impl Separators {
    pub fn new(options: &InputOptions, charset: Charset) -> Separators {
        let rule = options.split_rule(None);
        Separators {
            splitter: Splitter { rule, ignore_case: false, charset },
            splitting_by: Special::Fs,
            terminator: options.terminator(options.csv_separator(), b'\n'),
        }
    }

    #[inline(always)]
    pub fn splitter(&self) -> &Splitter {
        &self.splitter
    }

    pub fn terminator(&self) -> &Terminator {
        &self.terminator
    }

    pub fn splitting_by(&self) -> Special {
        self.splitting_by
    }

    pub fn set_splitter(&mut self, splitter: Splitter) {
        self.splitter = splitter;
    }

    /// Reads RS. Returns whether that may have changed anything.
    pub fn read_terminator(&mut self, from: &mut SeparatorParts) -> Fallible<bool> {
        let text = from.variables.text(Special::Rs, from.convert);
        let terminator = match *text.bytes() {
            [] => Terminator::Paragraph,
            [byte] if text.kind() != Kind::Text(TextOrigin::Regex) => Terminator::Byte(byte),
            [byte, ..] if from.variables.program().language != Language::Gawk => Terminator::Byte(byte),
            _ => Terminator::Regex {
                regex: from.regexes.compile(RegexId::SPARE, &text, from.convert, from.warnings)?,
                ignore_case: from.convert.ignore_case,
            },
        };
        let is_same = matches!((&terminator, &self.terminator), (Terminator::Byte(a), Terminator::Byte(b)) if a == b);
        self.terminator = terminator;
        Ok(!is_same)
    }

    /// Reads the variable that has just been assigned, or else the one that was assigned last.
    pub fn read_splitter(&mut self, assigned: Option<Special>, from: &mut SeparatorParts) -> Fallible {
        self.splitting_by = assigned.unwrap_or(self.splitting_by);
        let text = from.variables.text(self.splitting_by, from.convert);
        let rule = match self.splitting_by {
            Special::Fieldwidths => SplitRule::Widths(Width::parse_list(&lossy(text.bytes()))?),
            Special::Fpat => {
                SplitRule::Content(from.regexes.compile(RegexId::SPARE, &text, from.convert, from.warnings)?)
            }
            _ => match from.regexes.separator_rule(RegexId::SPARE, &text, from.convert, from.warnings)? {
                SplitRule::Byte(byte) if matches!(self.terminator, Terminator::Paragraph) => {
                    SplitRule::Separator(byte_or_newline(byte, from.variables.program().regex_options))
                }
                rule => rule,
            },
        };
        let is_exact =
            self.splitting_by == Special::Fs && text.len() == 1 && text.kind() != Kind::Text(TextOrigin::Regex);
        let ignore_case = from.convert.ignore_case && !is_exact;
        self.splitter = Splitter { rule, ignore_case, charset: from.convert.charset };
        Ok(())
    }
}

/// Between paragraphs' fields, a newline separates too.
fn byte_or_newline(byte: u8, options: Options) -> SharedRegex {
    let options = Options { dialect: Dialect::Gawk, ..options };
    let escape: &[u8] = if byte.is_ascii_punctuation() { b"\\" } else { b"" };
    let pattern = [b"[\n", escape, &[byte], b"]"].concat();
    Rc::new(Regex::new(&pattern, options, &mut Vec::new()).expect("the byte is escaped").into())
}
