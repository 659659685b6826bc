//! The replacement text of `sub`, `gsub` and `gensub`.
//!
//! A [`Template`] is parsed once into literal text and references to capture groups, and then expanded for each match.
//! [`TemplateRules`] selects the meaning of backslashes, which differs by function and by dialect.

use super::dialect::Dialect;
use super::hir::Span;
use crate::value::push_range;

/// `push_range` copies a short range as one block of this size, if that many bytes can be read from the range's start.
const COPY_PADDING: usize = 32;

/// How backslashes in replacement text are read.
#[derive(Clone, Copy, PartialEq)]
pub enum TemplateRules {
    /// A backslash is special only in `\&`, `\\&`, `\\\&` and `\\\\`.
    Gawk,
    /// A backslash is special only in `\&` and `\\`.
    Posix,
    /// `\&` and `\\` are escapes, and `\0` to `\9` refer to groups.
    Basic,
    /// `\0` to `\9` refer to groups, and a backslash before any other character is dropped.
    Gensub,
}

impl TemplateRules {
    /// The rules for `sub` and `gsub` in `dialect`.
    pub fn of(dialect: Dialect) -> TemplateRules {
        match dialect {
            Dialect::Gawk | Dialect::Traditional | Dialect::GnuAwk => TemplateRules::Gawk,
            Dialect::Posix | Dialect::Ere => TemplateRules::Posix,
            Dialect::Bre => TemplateRules::Basic,
        }
    }
}

/// Parsed replacement text.
#[derive(Default)]
pub struct Template {
    /// All the literal text, followed by `COPY_PADDING` zeros.
    literals: Vec<u8>,
    /// In order, each range of `literals` with the number of the group that follows it. `&` is group 0.
    segments: Vec<(Span, usize)>,
    /// The range of `literals` that follows the last group.
    tail: Span,
}

impl Template {
    /// Parses `source` into this template, reusing its buffers.
    pub fn parse(&mut self, mut source: &[u8], rules: TemplateRules) {
        self.literals.clear();
        self.segments.clear();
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
            self.literals.extend_from_slice(literal);
            if let Some(group) = group {
                self.segments.push((start..self.literals.len(), group));
                start = self.literals.len();
            }
            source = rest;
        }
        self.tail = start..self.literals.len();
        self.literals.extend_from_slice(&[0; COPY_PADDING]);
    }

    /// True if the template refers to a capture group other than the whole match.
    pub fn needs_groups(&self) -> bool {
        self.segments.iter().any(|&(_, group)| group > 0)
    }

    /// The replacement, if it does not depend on the match: its range in a buffer that is padded for `push_range`.
    pub fn as_literal(&self) -> Option<(&[u8], Span)> {
        self.segments.is_empty().then(|| (&self.literals[..], self.tail.clone()))
    }

    /// Appends the replacement for one match, whose capture groups in `haystack` are `groups`.
    #[inline(always)]
    pub fn write(&self, haystack: &[u8], groups: &[Option<Span>], out: &mut Vec<u8>) {
        for (literal, group) in &self.segments {
            push_range(out, &self.literals, literal.clone());
            if let Some(Some(span)) = groups.get(*group) {
                push_range(out, haystack, span.clone());
            }
        }
        push_range(out, &self.literals, self.tail.clone());
    }
}
