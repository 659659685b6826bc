//! The table of what each dialect's syntax allows.

use crate::value::Charset;

/// A regular expression syntax.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Gawk,
    Posix,
    Traditional,
    Ere,
    Bre,
    GnuAwk,
}

/// Everything besides its text that decides what a pattern means.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub dialect: Dialect,
    /// `--re-interval`: intervals even in a dialect that lacks them.
    pub intervals: bool,
    pub charset: Charset,
}

/// Which backslash escapes stand for bytes.
#[derive(Clone, Copy, PartialEq)]
pub enum Escapes {
    /// All of awk's. An octal or hexadecimal escape can give an operator.
    Operators,
    /// All of awk's. The result is always literal.
    Literals,
    /// Only control letters like `\t`, and only outside brackets.
    Controls,
}

#[derive(Clone, Copy)]
pub struct Syntax {
    /// Groups, intervals, `+`, `?` and `|` take a backslash, and `^` and `$` anchor only at the ends.
    pub basic: bool,
    pub escapes: Escapes,
    /// The letter for a word boundary, in a dialect that has the GNU operators.
    pub boundary: Option<u8>,
    pub classes: bool,
    pub intervals: bool,
    /// Whether `?` after a repetition makes it shortest, rather than optional.
    pub shortest: bool,
    pub backreferences: bool,
    pub dot_matches_nul: bool,
}

impl Dialect {
    pub const NAMES: [(&str, Dialect); 6] = [
        ("gawk", Dialect::Gawk),
        ("posix", Dialect::Posix),
        ("traditional", Dialect::Traditional),
        ("ere", Dialect::Ere),
        ("bre", Dialect::Bre),
        ("gnu-awk", Dialect::GnuAwk),
    ];

    pub(super) fn syntax(self) -> Syntax {
        const GAWK: Syntax = Syntax {
            basic: false,
            escapes: Escapes::Operators,
            boundary: Some(b'y'),
            classes: true,
            intervals: true,
            shortest: true,
            backreferences: false,
            dot_matches_nul: true,
        };
        const GREP: Syntax = Syntax { escapes: Escapes::Controls, boundary: Some(b'b'), shortest: false, ..GAWK };
        match self {
            Dialect::Gawk => GAWK,
            Dialect::Posix => Syntax { boundary: None, dot_matches_nul: false, ..GAWK },
            Dialect::Traditional => Syntax {
                escapes: Escapes::Literals,
                boundary: None,
                classes: false,
                intervals: false,
                shortest: false,
                ..GAWK
            },
            Dialect::Ere => GREP,
            Dialect::Bre => Syntax { basic: true, backreferences: true, ..GREP },
            Dialect::GnuAwk => Syntax { boundary: Some(b'b'), shortest: false, backreferences: true, ..GAWK },
        }
    }
}
