//! How fields are joined into a rebuilt `$0` or a printed row: which separator OFS holds, and whether they are quoted.
//!
//! The options give the defaults. `--table` and editing in place override them with the separator of a file, unless the
//! program has assigned OFS itself.

use crate::bytecode::Special;
use crate::config::Settings;
use crate::record::csv::Quoter;
use crate::runtime::core::Core;
use crate::value::Value;

#[derive(Clone, Copy)]
pub struct Joiner {
    quoter: Option<Quoter>,
    /// Whether the program has assigned OFS.
    has_own_separator: bool,
    /// Whether `--table` has yet to see the first header, whose separator the output takes.
    awaits_separator: bool,
}

impl Joiner {
    pub fn new(settings: &Settings) -> Joiner {
        Joiner {
            quoter: settings.output.format.quoter(),
            has_own_separator: false,
            awaits_separator: settings.output.follows_input_separator,
        }
    }

    /// How fields are quoted, if the output is CSV.
    #[inline(always)]
    pub fn quoter(&self) -> Option<Quoter> {
        self.quoter
    }

    pub fn has_own_separator(&self) -> bool {
        self.has_own_separator
    }

    /// Records that the program has assigned OFS.
    pub fn use_own_separator(&mut self, settings: &Settings) {
        self.has_own_separator = true;
        self.quoter = settings.output.format.quoter();
    }

    /// Under `--table`, gives the output the separator of the first header, and ignores those of later ones.
    pub fn offer_separator(&mut self, separator: u8, core: &mut Core) {
        if std::mem::take(&mut self.awaits_separator) {
            self.follow_file(Some(separator), true, core);
        }
    }

    /// Sets OFS to a file's `separator`, or to the output format's if that is `None`, unless the program has set OFS.
    pub fn follow_file(&mut self, separator: Option<u8>, is_csv: bool, core: &mut Core) {
        if self.has_own_separator {
            return;
        }
        let output = core.settings.output.format;
        core.variables.put(Special::Ofs, Value::text(&[separator.unwrap_or(output.separator())]));
        self.quoter = output.quoter().or(is_csv.then_some(Quoter::JoinedOnly));
    }
}
