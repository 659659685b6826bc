//! Names and string constants, each stored once.

use std::borrow::Cow;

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
