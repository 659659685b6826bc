//! The first pass over a pattern: awk's escapes become the bytes that they stand for.
//!
//! It comes before parsing so that `\303\251` is one character in UTF-8, and so that `\52` can be an operator.

use super::Options;
use super::dialect::{Dialect, Escapes};
use crate::value::escape::{self, Escape};

/// A pattern after the first pass.
pub struct Expanded {
    pub text: Vec<u8>,
    /// For each byte, and for the end, its offset in the pattern as written.
    pub origins: Vec<u32>,
}

pub fn expand(pattern: &[u8], options: Options) -> Expanded {
    let syntax = options.dialect.syntax();
    let (mut text, mut origins) = (Vec::with_capacity(pattern.len()), Vec::with_capacity(pattern.len() + 1));
    let known = if options.dialect == Dialect::Posix { escape::Escapes::Posix } else { escape::Escapes::All };
    let mut at = 0;
    while at < pattern.len() {
        let start = at;
        let (byte, rest) = (pattern[at], &pattern[at + 1..]);
        let is_operator =
            |&next: &u8| syntax.boundary == Some(next) || (syntax.backreferences && matches!(next, b'1'..=b'9'));
        let escapes = byte == b'\\' && syntax.escapes != Escapes::Controls && !rest.first().is_some_and(is_operator);
        match escapes.then(|| Escape::read(rest, known)).flatten() {
            Some((escape, len)) => {
                let literal = match escape {
                    Escape::Byte(byte) if syntax.escapes == Escapes::Literals => u32::from(byte),
                    Escape::CodePoint(code) => code,
                    _ => 0,
                };
                if b"\\^$.[]|()*+?{}-".iter().any(|&operator| u32::from(operator) == literal) {
                    text.push(b'\\');
                }
                escape.push(options.charset, &mut text);
                at += 1 + len;
            }
            None => {
                at += 1 + usize::from(byte == b'\\' && !rest.is_empty());
                text.extend_from_slice(&pattern[start..at]);
            }
        }
        origins.resize(text.len(), start as u32);
    }
    origins.push(pattern.len() as u32);
    Expanded { text, origins }
}
