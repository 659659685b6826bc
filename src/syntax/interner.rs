//! Stores each name and string constant once, so that the AST and the bytecode can refer to it by a small [`Symbol`].

use std::borrow::Cow;

/// An interned name or string constant.
pub type Symbol = lasso::Spur;

/// Interns byte strings. lasso holds `str`, so each byte is stored as the character with the same number.
#[derive(Clone)]
pub struct Interner(lasso::Rodeo<Symbol, foldhash::fast::RandomState>);

impl Interner {
    pub fn new() -> Interner {
        Interner(lasso::Rodeo::with_hasher(Default::default()))
    }

    pub fn intern(&mut self, bytes: &[u8]) -> Symbol {
        match str::from_utf8(bytes) {
            Ok(text) if text.is_ascii() => self.0.get_or_intern(text),
            _ => self.0.get_or_intern(bytes.iter().copied().map(char::from).collect::<String>()),
        }
    }

    /// The symbol of a name, if the program has it.
    pub fn find(&self, name: &str) -> Option<Symbol> {
        self.0.get(name)
    }

    /// The text of an identifier. For a string constant, which may not be ASCII, use [`Interner::bytes`].
    pub fn name(&self, symbol: Symbol) -> &str {
        self.0.resolve(&symbol)
    }

    /// The bytes that were interned.
    pub fn bytes(&self, symbol: Symbol) -> Cow<'_, [u8]> {
        let text = self.name(symbol);
        if text.is_ascii() { text.as_bytes().into() } else { text.chars().map(|char| char as u8).collect() }
    }
}
