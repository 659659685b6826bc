//! The replacement text of `sub`, `gsub` and `gensub`.

use super::{Dialect, Span};
use crate::value::push_range;

/// How backslashes in replacement text are read.
#[derive(Clone, Copy, PartialEq)]
pub enum TemplateRules {
    /// A backslash is special only in `\&`, `\\&`, `\\\&` and `\\\\`.
    Gawk,
    /// `\&` and `\\`.
    Posix,
    /// Those, and `\1` to `\9`.
    Basic,
    /// `\0` to `\9`, and a backslash before anything else is dropped.
    Gensub,
}

impl TemplateRules {
    /// The rules for `sub` and `gsub`.
    pub fn of(dialect: Dialect) -> TemplateRules {
        match dialect {
            Dialect::Gawk | Dialect::Traditional | Dialect::GnuAwk => TemplateRules::Gawk,
            Dialect::Posix | Dialect::Ere => TemplateRules::Posix,
            Dialect::Bre => TemplateRules::Basic,
        }
    }
}

#[derive(Default)]
pub struct Template {
    /// The literal text, then padding that lets it be copied whole.
    text: Vec<u8>,
    /// Literal text, each followed by a group.
    pieces: Vec<(Span, usize)>,
    tail: Span,
}

impl Template {
    /// Replaces this template with a new one, keeping its memory.
    pub fn parse(&mut self, mut source: &[u8], rules: TemplateRules) {
        self.text.clear();
        self.pieces.clear();
        let mut start = 0;
        while !source.is_empty() {
            let (literal, group, rest): (&[u8], _, _) = match (source, rules) {
                ([b'&', rest @ ..], _) => (b"", Some(0), rest),
                ([b'\\', b'&', rest @ ..], _) => (b"&", None, rest),
                ([b'\\', b'\\', b'\\', b'&', rest @ ..], TemplateRules::Gawk) => (b"\\&", None, rest),
                ([b'\\', b'\\', b'\\', b'\\', rest @ ..], TemplateRules::Gawk) => (b"\\\\", None, rest),
                ([b'\\', b'\\', b'&', rest @ ..], TemplateRules::Gawk) => (b"\\", Some(0), rest),
                (_, TemplateRules::Gawk) => (&source[..1], None, &source[1..]),
                ([b'\\', digit @ b'0'..=b'9', rest @ ..], TemplateRules::Basic | TemplateRules::Gensub) => {
                    (b"", Some(usize::from(digit - b'0')), rest)
                }
                ([b'\\', b'\\', rest @ ..], _) | ([b'\\', _, rest @ ..], TemplateRules::Gensub) => {
                    (&source[1..2], None, rest)
                }
                _ => (&source[..1], None, &source[1..]),
            };
            self.text.extend_from_slice(literal);
            if let Some(group) = group {
                self.pieces.push((start..self.text.len(), group));
                start = self.text.len();
            }
            source = rest;
        }
        self.tail = start..self.text.len();
        self.text.extend_from_slice(&[0; 32]);
    }

    /// Whether it refers to any group but the whole match.
    pub fn needs_groups(&self) -> bool {
        self.pieces.iter().any(|piece| piece.1 > 0)
    }

    /// Appends the replacement for one match in `subject`.
    #[inline(always)]
    pub fn write(&self, subject: &[u8], groups: &[Option<Span>], out: &mut Vec<u8>) {
        for (literal, group) in &self.pieces {
            push_range(out, &self.text, literal.clone());
            if let Some(Some(span)) = groups.get(*group) {
                push_range(out, subject, span.clone());
            }
        }
        push_range(out, &self.text, self.tail.clone());
    }
}
