//! Reads the tokens of a command line. The parser asks for the kind that it expects, because the same text may be a
//! file name in one command and an expression in another. A method that finds no such token consumes nothing.

use crate::value::escape::{Escapes, unescape};
use crate::value::{Charset, NumberSyntax, lossy, parse_prefix};

pub struct Scanner<'t> {
    /// Never starts with a blank.
    rest: &'t str,
    charset: Charset,
}

impl<'t> Scanner<'t> {
    pub fn new(line: &'t str, charset: Charset) -> Scanner<'t> {
        Scanner { rest: line.trim(), charset }
    }

    /// True if nothing is left but perhaps a comment.
    pub fn is_at_end(&self) -> bool {
        self.rest.is_empty() || self.rest.starts_with('#')
    }

    pub fn is_at(&self, symbol: char) -> bool {
        self.rest.starts_with(symbol)
    }

    /// Consumes `len` bytes. `None` if that is zero.
    fn take(&mut self, len: usize) -> Option<&'t str> {
        let (token, rest) = self.rest.split_at(len);
        self.rest = rest.trim_start();
        (len > 0).then_some(token)
    }

    fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> Option<&'t str> {
        self.take(self.rest.find(|char| !belongs(char)).unwrap_or(self.rest.len()))
    }

    /// Consumes a symbol if it comes next, and returns whether it did.
    pub fn eat(&mut self, symbol: char) -> bool {
        self.is_at(symbol) && self.take(symbol.len_utf8()).is_some()
    }

    /// An identifier, perhaps with a namespace.
    pub fn name(&mut self) -> Option<&'t str> {
        if !self.rest.starts_with(|char: char| char.is_ascii_alphabetic() || char == '_') {
            return None;
        }
        self.take_while(|char| char.is_ascii_alphanumeric() || matches!(char, '_' | ':'))
    }

    /// Everything up to a blank or a quotation mark.
    pub fn word(&mut self) -> Option<&'t str> {
        if self.is_at_end() { None } else { self.take_while(|char| !char.is_whitespace() && char != '"') }
    }

    pub fn integer(&mut self) -> Option<usize> {
        let len = self.rest.bytes().take_while(u8::is_ascii_digit).count();
        let integer = self.rest[..len].parse().ok()?;
        self.take(len);
        Some(integer)
    }

    /// The text of a decimal number, with its sign.
    pub fn number(&mut self) -> Option<&'t str> {
        let (_, after) = parse_prefix(self.rest.as_bytes(), NumberSyntax::Decimal)?;
        self.take(self.rest.len() - after.len())
    }

    /// The text between quotation marks, as it is written.
    fn quoted(&mut self) -> Option<&'t str> {
        let text = self.rest.strip_prefix('"')?;
        let mut end = 0;
        loop {
            match text.as_bytes().get(end)? {
                b'"' => break,
                b'\\' => end += 2,
                _ => end += 1,
            }
        }
        self.take(end + 2);
        Some(&text[..end])
    }

    /// A string constant, with awk's escapes.
    pub fn string(&mut self) -> Option<Vec<u8>> {
        Some(unescape(self.quoted()?.as_bytes(), self.charset, Escapes::All, |_| {}))
    }

    /// Awk code in a string constant.
    pub fn code(&mut self) -> Option<String> {
        Some(lossy(&self.string()?).into())
    }

    /// A file name or an option's value, with or without quotation marks.
    pub fn string_or_word(&mut self) -> Option<String> {
        self.code().or_else(|| self.word().map(String::from))
    }
}
