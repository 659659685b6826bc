//! Turns program text into an [`ast`].
//!
//! `token` lexes with logos. `scan` reads the files, with their `@include`s and `@namespace`s, and `context` gives
//! each token the meaning that it has where it stands. The lalrpop grammar then builds the tree in an arena.

pub mod ast;
mod builtin;
mod context;
mod expected;
mod scan;
mod source;
mod token;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, clippy::undocumented_unsafe_blocks)]
    grammar,
    "/awk.rs"
);

pub use builtin::Builtin;
pub use source::{Diagnostic, Position, Source, Sources};
pub use token::{is_name, is_reserved};

use crate::value::Charset;
use bumpalo::Bump;
use std::borrow::Cow;

/// Which language is accepted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    Gawk,
    /// `--traditional`: no gawk extensions.
    Traditional,
    /// `--posix`: also no `func`, `**` or `\x`.
    Posix,
}

/// An interned name or string constant.
pub type Symbol = lasso::Spur;

/// Interns byte strings. lasso holds `str`, so each byte is stored as the character with the same number.
pub struct Interner(lasso::Rodeo<Symbol, foldhash::fast::RandomState>);

impl Interner {
    pub fn new() -> Interner {
        Interner(lasso::Rodeo::with_hasher(Default::default()))
    }

    pub fn intern(&mut self, bytes: &[u8]) -> Symbol {
        self.0.get_or_intern(bytes.iter().copied().map(char::from).collect::<String>())
    }

    /// The symbol of a name, if the program has it.
    pub fn find(&self, name: &str) -> Option<Symbol> {
        self.0.get(name)
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        self.0.resolve(&symbol)
    }

    pub fn bytes(&self, symbol: Symbol) -> Cow<'_, [u8]> {
        let text = self.name(symbol);
        if text.is_ascii() { text.as_bytes().into() } else { text.chars().map(|char| char as u8).collect() }
    }
}

/// Finds the file that an `@include` names. `None` if that file is already part of the program.
pub type Loader<'a> = dyn FnMut(&[u8]) -> Result<Option<Source>, String> + 'a;

/// Everything that parsing reads and adds to, besides the tree.
pub struct Session<'a> {
    pub language: Language,
    pub charset: Charset,
    pub loader: &'a mut Loader<'a>,
    pub sources: Sources,
    pub interner: Interner,
    pub warnings: Vec<Diagnostic>,
    /// Whether the built-in `inplace` was included.
    pub in_place: bool,
}

pub fn parse<'a>(files: Vec<Source>, session: &mut Session, arena: &'a Bump) -> Result<Vec<ast::Item<'a>>, Diagnostic> {
    let mut tokens = Vec::new();
    for file in files {
        scan::scan(file, session, &mut tokens, 0)?;
    }
    let parsed = grammar::ItemsParser::new().parse(ast::Builder(arena), tokens.into_iter().map(Ok));
    parsed.map_err(|error| expected::explain(error, &session.sources))
}
