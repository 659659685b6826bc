//! The regex dialects, and the table of syntax flags by which one parser reads them all.
//!
//! The user picks a [`Dialect`], which is part of the [`Options`] of every pattern. The parser consults only the
//! dialect's [`Syntax`].

use crate::value::Charset;

/// A regular expression syntax.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// gawk's default: POSIX extended syntax with awk's escapes and the GNU operators. `\y` is a word boundary.
    Gawk,
    /// POSIX awk, with no GNU operators.
    Posix,
    /// Unix awk, with no GNU operators, intervals or POSIX classes.
    Traditional,
    /// Extended syntax, as in `grep -E`.
    Ere,
    /// Basic syntax, as in `grep -G`, with back-references.
    Bre,
    /// Like `Gawk`, but with `\b` as the word boundary, with back-references, and with no non-greedy repetitions.
    GnuAwk,
}

/// The settings that decide how a pattern is read.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub dialect: Dialect,
    /// True to allow intervals like `a{2,3}` even in a dialect that lacks them (`--re-interval`).
    pub intervals: bool,
    pub charset: Charset,
}

/// Which backslash escapes a dialect expands to bytes.
#[derive(Clone, Copy, PartialEq)]
pub enum EscapeMode {
    /// All of awk's string escapes. An octal or hexadecimal escape can produce an operator: `\52` acts as `*`.
    MayBeOperators,
    /// All of awk's string escapes. The result is always a literal character.
    AlwaysLiteral,
    /// Only the escapes for control characters, like `\t`, and only outside brackets.
    ControlsOnly,
}

/// The syntax flags of one dialect.
#[derive(Clone, Copy)]
pub struct Syntax {
    /// POSIX basic syntax: groups, intervals, `+`, `?` and `|` need a backslash, and `^` and `$` are anchors only at
    /// the ends of a branch.
    pub basic: bool,
    pub escapes: EscapeMode,
    /// The letter of the word-boundary escape. `None` also disables the other GNU operators, like `\w` and `\<`.
    pub word_boundary: Option<u8>,
    /// True if brackets may hold `[:class:]`, `[.symbol.]` and `[=letter=]`.
    pub posix_classes: bool,
    /// True if `{min,max}` is a repetition operator.
    pub intervals: bool,
    /// True if `?` after a repetition makes it non-greedy, rather than optional.
    pub non_greedy: bool,
    pub backreferences: bool,
    pub dot_matches_nul: bool,
}

impl Dialect {
    /// Each dialect, with the name by which the user selects it.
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
            escapes: EscapeMode::MayBeOperators,
            word_boundary: Some(b'y'),
            posix_classes: true,
            intervals: true,
            non_greedy: true,
            backreferences: false,
            dot_matches_nul: true,
        };
        const GREP: Syntax =
            Syntax { escapes: EscapeMode::ControlsOnly, word_boundary: Some(b'b'), non_greedy: false, ..GAWK };
        match self {
            Dialect::Gawk => GAWK,
            Dialect::Posix => Syntax { word_boundary: None, dot_matches_nul: false, ..GAWK },
            Dialect::Traditional => Syntax {
                escapes: EscapeMode::AlwaysLiteral,
                word_boundary: None,
                posix_classes: false,
                intervals: false,
                non_greedy: false,
                ..GAWK
            },
            Dialect::Ere => GREP,
            Dialect::Bre => Syntax { basic: true, backreferences: true, ..GREP },
            Dialect::GnuAwk => Syntax { word_boundary: Some(b'b'), non_greedy: false, backreferences: true, ..GAWK },
        }
    }
}
