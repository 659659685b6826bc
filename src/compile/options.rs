//! The compiler's options: everything besides the source text that decides which bytecode a program gets.

use crate::regex;
use crate::syntax::Language;
use crate::value::Charset;

#[derive(Clone, Copy)]
pub struct Options {
    pub language: Language,
    pub regex: regex::Options,
    /// Whether to fuse instructions and let the reader skip work.
    pub optimize: bool,
    /// True under `-M`, for arbitrary-precision arithmetic. `optimize` must then be false.
    pub is_precise: bool,
    /// True if statements get execution counters, for a profile or coverage.
    pub counts: bool,
    /// True if lint checks are compiled in. The variable LINT turns them on and off at run time.
    pub lints: bool,
    /// Whether comments are kept, for the formatter.
    pub keeps_layout: bool,
    /// True if the input's columns have names, which enables `@"name"` and FIELDS.
    pub header: bool,
    /// True under `--keep-header`, where the output gets a header too.
    pub keeps_header: bool,
    /// True if the variables are dumped after the run, so that the runtime must maintain even the special variables
    /// that the program never mentions.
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
