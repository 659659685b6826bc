//! The part of the [`Parser`] that reads bracket expressions, like `[^a-z[:digit:]]`.
//!
//! A bracket expression becomes one character class. If it has multi-character collating symbols, it becomes an
//! alternation of those and the class.

use super::class::{ClassItem, PosixClass};
use super::dialect::EscapeMode;
use super::hir::Node;
use super::parse::{Error, Parser};
use crate::value::chars::Char;
use crate::value::lossy;

/// One term of a bracket expression.
enum Element {
    /// A single character, which may be one end of a range.
    Char(Char),
    /// A POSIX class or an equivalence class.
    ClassItem(ClassItem),
    /// A collating symbol of several characters, like `[.ch.]`.
    MultiChar(Vec<Char>),
}

impl Parser<'_> {
    /// Parses a bracket expression whose `[`, at offset `start`, has been consumed.
    pub fn parse_bracket(&mut self, start: usize) -> Result<Node, Error> {
        let negated = self.consume(b"^");
        let first = self.at;
        let (mut items, mut alternatives) = (Vec::new(), Vec::new());
        // A `]` that comes first is a literal.
        while self.at == first || !self.consume(b"]") {
            let at = self.at;
            let element = self.parse_element(start)?;
            if self.at_range_operator() {
                self.at += 1;
                match (element, self.parse_element(start)?) {
                    (Element::Char(from), Element::Char(to)) if from <= to && !self.at_range_operator() => {
                        items.push(ClassItem::Range(from, to));
                    }
                    (Element::Char(from), Element::Char(to)) if from > to => {
                        return Err(self.error(at, "this range ends before it starts"));
                    }
                    _ => return Err(self.error(at, "a range needs one character at each end; put a plain `-` last")),
                }
                continue;
            }
            match element {
                Element::Char(char) => items.push(ClassItem::single(char)),
                Element::ClassItem(item) => items.push(item),
                // A negated class matches a single character, so excluding a longer symbol has no effect.
                Element::MultiChar(_) if negated => {}
                Element::MultiChar(chars) => {
                    alternatives.push(Node::Concat(chars.into_iter().map(|char| self.literal(char)).collect()));
                }
            }
        }
        if let [b':', name @ .., b':', b']'] = &self.text[start + 1..self.at]
            && self.syntax.posix_classes
            && PosixClass::NAMES.iter().any(|(known, _)| known.as_bytes() == name)
        {
            self.warn(start, &format!("a class needs two pairs of brackets: `[[:{}:]]`", lossy(name)));
        }
        let one_char = match items[..] {
            [ClassItem::Range(from, to)] if from == to && !negated => self.literal(from),
            _ => self.class(items, negated),
        };
        if alternatives.is_empty() {
            return Ok(one_char);
        }
        alternatives.push(one_char);
        Ok(Node::Alternate(alternatives))
    }

    /// True if the next byte is a `-` that forms a range: it is not last, and does not begin `---`.
    fn at_range_operator(&self) -> bool {
        matches!(self.rest(), [b'-', next, ..] if *next != b']') && !self.rest().starts_with(b"---")
    }

    /// Parses one term of the bracket expression that opens at offset `start`.
    fn parse_element(&mut self, start: usize) -> Result<Element, Error> {
        match *self.rest() {
            [] => return Err(self.error(start, "this `[` is never closed")),
            // Old scripts write a hyphen as a range from itself to itself.
            [b'-', b'-', b'-', ..] => self.at += 2,
            [b'[', b':', ..] if !self.syntax.posix_classes => {
                self.warn(self.at, "classes like `[:alpha:]` are plain text in traditional syntax");
            }
            [b'[', delimiter @ (b':' | b'.' | b'='), ..] if self.syntax.posix_classes => {
                return self.parse_named_element(delimiter);
            }
            [b'\\', _, ..] if self.syntax.escapes != EscapeMode::ControlsOnly => self.at += 1,
            _ => {}
        }
        Ok(Element::Char(self.consume_char()))
    }

    /// Parses `[:class:]`, `[.symbol.]` or `[=letter=]`. `delimiter` is the `:`, `.` or `=`.
    fn parse_named_element(&mut self, delimiter: u8) -> Result<Element, Error> {
        let (at, text) = (self.at, self.text);
        let Some(len) = text[at + 2..].windows(2).position(|pair| pair == [delimiter, b']']) else {
            return Err(self.error(at, format!("this `[{0}` is never closed by `{0}]`", char::from(delimiter))));
        };
        let name = &text[at + 2..at + 2 + len];
        self.at += len + 4;
        let chars: Vec<Char> = self.charset.chars(name).collect();
        match (delimiter, &chars[..]) {
            (b':', _) => match PosixClass::NAMES.iter().find(|(known, _)| known.as_bytes() == name) {
                Some(&(_, class)) => Ok(Element::ClassItem(ClassItem::Posix(class))),
                None => {
                    let known = PosixClass::NAMES.map(|(known, _)| known).join(", ");
                    Err(self.error(at, format!("there is no class `{}`; the classes are {known}", lossy(name))))
                }
            },
            (b'=', &[letter]) => Ok(Element::ClassItem(ClassItem::Equivalent(letter))),
            (b'=', _) => Err(self.error(at, "an equivalence class names one character, like `[=e=]`")),
            (_, []) => Err(self.error(at, "this collating symbol is empty")),
            (_, &[char]) => Ok(Element::Char(char)),
            _ => Ok(Element::MultiChar(chars)),
        }
    }
}
