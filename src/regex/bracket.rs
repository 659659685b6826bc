//! Parses bracket expressions.

use super::dialect::Escapes;
use super::parse::{Error, Parser};
use super::set::{Class, Item};
use super::tree::Node;
use crate::value::chars::Char;
use crate::value::lossy;

enum Element {
    Char(Char),
    Item(Item),
    /// A collating symbol of several characters, like `[.ch.]`.
    Sequence(Vec<Char>),
}

impl Parser<'_> {
    /// Reads what follows the `[` at `start`.
    pub fn bracket(&mut self, start: usize) -> Result<Node, Error> {
        let negated = self.take(b"^");
        let first = self.at;
        let (mut items, mut alternatives) = (Vec::new(), Vec::new());
        while self.at == first || !self.take(b"]") {
            let at = self.at;
            let element = self.element(start)?;
            if self.sees_range() {
                self.at += 1;
                match (element, self.element(start)?) {
                    (Element::Char(from), Element::Char(to)) if from <= to && !self.sees_range() => {
                        items.push(Item::Range(from, to));
                    }
                    (Element::Char(from), Element::Char(to)) if from > to => {
                        return Err(self.error(at, "this range ends before it starts"));
                    }
                    _ => return Err(self.error(at, "a range needs one character at each end; put a plain `-` last")),
                }
                continue;
            }
            match element {
                Element::Char(char) => items.push(Item::single(char)),
                Element::Item(item) => items.push(item),
                // What a negated list matches is one character, which a longer symbol cannot rule out.
                Element::Sequence(_) if negated => {}
                Element::Sequence(chars) => {
                    alternatives.push(Node::Concat(chars.into_iter().map(|char| self.literal(char)).collect()));
                }
            }
        }
        if let [b':', name @ .., b':', b']'] = &self.text[start + 1..self.at]
            && self.syntax.classes
            && Class::NAMES.iter().any(|known| known.0.as_bytes() == name)
        {
            self.warn(start, &format!("a class needs two pairs of brackets: `[[:{}:]]`", lossy(name)));
        }
        let single = match items[..] {
            [Item::Range(from, to)] if from == to && !negated => self.literal(from),
            _ => self.set(items, negated),
        };
        if alternatives.is_empty() {
            return Ok(single);
        }
        alternatives.push(single);
        Ok(Node::Alternate(alternatives))
    }

    fn sees_range(&self) -> bool {
        matches!(self.rest(), [b'-', next, ..] if *next != b']') && !self.rest().starts_with(b"---")
    }

    fn element(&mut self, start: usize) -> Result<Element, Error> {
        match *self.rest() {
            [] => return Err(self.error(start, "this `[` is never closed")),
            // Old scripts write a hyphen as a range from itself to itself.
            [b'-', b'-', b'-', ..] => self.at += 2,
            [b'[', b':', ..] if !self.syntax.classes => {
                self.warn(self.at, "classes like `[:alpha:]` are plain text in traditional syntax");
            }
            [b'[', mark @ (b':' | b'.' | b'='), ..] if self.syntax.classes => return self.named_element(mark),
            [b'\\', _, ..] if self.syntax.escapes != Escapes::Controls => self.at += 1,
            _ => {}
        }
        Ok(Element::Char(self.take_char()))
    }

    /// `[:class:]`, `[.symbol.]` or `[=letter=]`.
    fn named_element(&mut self, mark: u8) -> Result<Element, Error> {
        let (at, text) = (self.at, self.text);
        let Some(len) = text[at + 2..].windows(2).position(|pair| pair == [mark, b']']) else {
            return Err(self.error(at, format!("this `[{0}` is never closed by `{0}]`", char::from(mark))));
        };
        let name = &text[at + 2..at + 2 + len];
        self.at += len + 4;
        let chars: Vec<Char> = self.charset.chars(name).collect();
        match (mark, &chars[..]) {
            (b':', _) => match Class::NAMES.iter().find(|known| known.0.as_bytes() == name) {
                Some(&(_, class)) => Ok(Element::Item(Item::Class(class))),
                None => {
                    let known = Class::NAMES.map(|known| known.0).join(", ");
                    Err(self.error(at, format!("there is no class `{}`; the classes are {known}", lossy(name))))
                }
            },
            (b'=', &[letter]) => Ok(Element::Item(Item::Equivalent(letter))),
            (b'=', _) => Err(self.error(at, "an equivalence class names one character, like `[=e=]`")),
            (_, []) => Err(self.error(at, "this collating symbol is empty")),
            (_, &[char]) => Ok(Element::Char(char)),
            _ => Ok(Element::Sequence(chars)),
        }
    }
}
