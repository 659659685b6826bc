//! The variants of the language.

/// Which language is accepted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    Gawk,
    /// `--traditional`: no gawk extensions.
    Traditional,
    /// `--posix`: also no `func`, `**` or `\x`.
    Posix,
}
