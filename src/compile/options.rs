//! Everything besides the text that decides what a program means.

use crate::regex;
use crate::syntax::Language;
use crate::value::Charset;

#[derive(Clone, Copy)]
pub struct Options {
    pub language: Language,
    pub regex: regex::Options,
    /// Whether to fuse instructions and let the reader skip work.
    pub optimize: bool,
    /// `-M`. It rules out optimising.
    pub is_precise: bool,
    /// Whether statements are counted, and whether lint checks can be turned on.
    pub counts: bool,
    pub lints: bool,
    /// Whether comments are kept, for the formatter.
    pub keeps_layout: bool,
    /// Whether columns have names, which brings in `@"name"` and FIELDS.
    pub header: bool,
    /// Whether output gets a header too.
    pub keeps_header: bool,
    /// Whether the variables are looked at after the run, so that all of them must be kept up.
    pub shows_variables: bool,
}

impl Default for Options {
    fn default() -> Options {
        let regex = regex::Options { dialect: regex::Dialect::Gawk, intervals: false, charset: Charset::Utf8 };
        Options {
            language: Language::Gawk,
            regex,
            optimize: true,
            is_precise: false,
            counts: false,
            lints: false,
            keeps_layout: false,
            header: false,
            keeps_header: false,
            shows_variables: false,
        }
    }
}
