//! The dialects of awk that `--traditional` and `--posix` select. The scanner, the compiler and the runtime each
//! consult the [`Language`] to turn extensions off.

use crate::value::NumberSyntax;

/// Which language is accepted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    Gawk,
    /// `--traditional`: no gawk extensions.
    Traditional,
    /// `--posix`: also no `func`, `**` or `\x`.
    Posix,
}

impl Language {
    /// How number literals are written. Only gawk has octal and hexadecimal ones.
    pub fn number_syntax(self) -> NumberSyntax {
        match self {
            Language::Gawk => NumberSyntax::NonDecimal,
            Language::Traditional | Language::Posix => NumberSyntax::Decimal,
        }
    }
}
