//! The compiled forms of the variables that divide input.
//!
//! [`Separators`] holds a [`Terminator`], built from RS, and a [`Splitter`], built from FS, FPAT or FIELDWIDTHS. They
//! are rebuilt when one of those variables is assigned, so reading a record never has to look at the variables.

use crate::runtime::core::Core;
use crate::runtime::error::Fallible;
use crate::runtime::regexes::Regexes;

use crate::bytecode::{RegexId, Special};
use crate::config::{InputOptions, Language};
use crate::record::{SendSplitter, SplitRule, Splitter, Terminator, Width};
use crate::regex::{Dialect, Options, Regex, SharedRegex};
use crate::value::{Charset, Kind, TextOrigin, lossy};
use std::rc::Rc;

pub struct Separators {
    splitter: Splitter,
    /// Whichever of FS, FPAT and FIELDWIDTHS was assigned last.
    splitting_by: Special,
    terminator: Terminator,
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

    /// A worker gets the splitter. Each chunk carries its own terminator, and a worker never assigns a separator.
    pub fn fork(&self) -> SendSplitter {
        let Separators { splitter, splitting_by: _, terminator: _ } = self;
        SendSplitter::of(splitter)
    }

    pub fn set_splitter(&mut self, splitter: Splitter) {
        self.splitter = splitter;
    }

    /// Rebuilds the terminator from RS. Returns false only if it is certainly unchanged.
    pub fn read_terminator(&mut self, regexes: &mut Regexes, core: &mut Core) -> Fallible<bool> {
        let text = core.variables.text(Special::Rs, &core.convert);
        let terminator = match *text.bytes() {
            [] => Terminator::Paragraph,
            [byte] if text.kind() != Kind::Text(TextOrigin::Regex) => Terminator::Byte(byte),
            [byte, ..] if core.program.language != Language::Gawk => Terminator::Byte(byte),
            _ => Terminator::Regex {
                regex: regexes.compile(RegexId::SPARE, &text, &core.convert, &mut core.warnings)?,
                ignore_case: core.convert.ignore_case,
            },
        };
        let is_same = matches!((&terminator, &self.terminator), (Terminator::Byte(a), Terminator::Byte(b)) if a == b);
        self.terminator = terminator;
        Ok(!is_same)
    }

    /// Rebuilds the splitter from `assigned`, which is FS, FPAT or FIELDWIDTHS. `None` means the one already in effect.
    pub fn read_splitter(&mut self, assigned: Option<Special>, regexes: &mut Regexes, core: &mut Core) -> Fallible {
        self.splitting_by = assigned.unwrap_or(self.splitting_by);
        let text = core.variables.text(self.splitting_by, &core.convert);
        let rule = match self.splitting_by {
            Special::Fieldwidths => SplitRule::Widths(Width::parse_list(&lossy(text.bytes()))?),
            Special::Fpat => {
                SplitRule::Content(regexes.compile(RegexId::SPARE, &text, &core.convert, &mut core.warnings)?)
            }
            _ => match regexes.separator_rule(RegexId::SPARE, &text, &core.convert, &mut core.warnings)? {
                SplitRule::Byte(byte) if matches!(self.terminator, Terminator::Paragraph) => {
                    SplitRule::Separator(byte_or_newline(byte, core.program.regex_options))
                }
                rule => rule,
            },
        };
        // IGNORECASE does not apply to an FS of one literal character.
        let is_literal_byte =
            self.splitting_by == Special::Fs && text.len() == 1 && text.kind() != Kind::Text(TextOrigin::Regex);
        let ignore_case = core.convert.ignore_case && !is_literal_byte;
        self.splitter = Splitter { rule, ignore_case, charset: core.convert.charset };
        Ok(())
    }
}

/// The regex for a one-byte FS in paragraph mode, where a newline also separates fields.
fn byte_or_newline(byte: u8, options: Options) -> SharedRegex {
    let options = Options { dialect: Dialect::Gawk, ..options };
    let escape: &[u8] = if byte.is_ascii_punctuation() { b"\\" } else { b"" };
    let pattern = [b"[\n", escape, &[byte], b"]"].concat();
    Rc::new(Regex::new(&pattern, options, &mut Vec::new()).expect("the byte is escaped").into())
}
