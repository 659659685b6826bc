//! Expands awk's escape sequences in a pattern to the bytes that they stand for.
//!
//! This pass runs before parsing, so that `\303\251` is one character in UTF-8, and so that `\52` can be an operator.

use super::dialect::{Dialect, EscapeMode, Options};
use crate::value::escape::{self, Escape};

/// The bytes that need a backslash to be literal, inside or outside brackets.
const METACHARACTERS: &[u8] = b"\\^$.[]|()*+?{}-";

/// A pattern with its escapes expanded.
pub struct Expanded {
    pub text: Vec<u8>,
    /// For each byte of `text`, and for its end, the offset in the original pattern. Error messages use these.
    pub origins: Vec<u32>,
}

/// Expands the escapes that the dialect has. Other backslash sequences are copied for the parser to read.
pub fn expand(pattern: &[u8], options: Options) -> Expanded {
    let syntax = options.dialect.syntax();
    let (mut text, mut origins) = (Vec::with_capacity(pattern.len()), Vec::with_capacity(pattern.len() + 1));
    let escape_set = if options.dialect == Dialect::Posix { escape::Escapes::Posix } else { escape::Escapes::All };
    let mut at = 0;
    while at < pattern.len() {
        let start = at;
        let (byte, rest) = (pattern[at], &pattern[at + 1..]);
        // `\b` and `\1` are regex operators in some dialects, and escapes in the others.
        let is_operator =
            |&next: &u8| syntax.word_boundary == Some(next) || (syntax.backreferences && matches!(next, b'1'..=b'9'));
        let may_expand =
            byte == b'\\' && syntax.escapes != EscapeMode::ControlsOnly && !rest.first().is_some_and(is_operator);
        let escape = if may_expand { Escape::read(rest, escape_set) } else { None };
        match escape {
            Some((escape, len)) => {
                let must_be_literal = match escape {
                    Escape::Byte(byte) if syntax.escapes == EscapeMode::AlwaysLiteral => Some(byte),
                    Escape::CodePoint(code) => u8::try_from(code).ok(),
                    Escape::Byte(_) | Escape::Control(_) => None,
                };
                if must_be_literal.is_some_and(|byte| METACHARACTERS.contains(&byte)) {
                    text.push(b'\\');
                }
                escape.push(options.charset, &mut text);
                at += 1 + len;
            }
            None => {
                // A backslash is copied with the byte after it, so that `\\` does not start another escape.
                at += 1 + usize::from(byte == b'\\' && !rest.is_empty());
                text.extend_from_slice(&pattern[start..at]);
            }
        }
        origins.resize(text.len(), start as u32);
    }
    origins.push(pattern.len() as u32);
    Expanded { text, origins }
}
