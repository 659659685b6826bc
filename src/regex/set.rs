//! Sets of characters: bracket expressions, `.`, `\w`, and letters when case is ignored.
//!
//! One-byte characters are a bit set. Others are tested against the set's definition when the text first has them,
//! so `[[:alpha:]]` costs no more to compile in UTF-8 than in the C locale.

use crate::simd::ByteSet;
use crate::value::Charset;
use crate::value::chars::Char;
use unicode_properties::{GeneralCategory, UnicodeGeneralCategory};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Class {
    Alnum,
    Alpha,
    Blank,
    Cntrl,
    Digit,
    Graph,
    Lower,
    Print,
    Punct,
    Space,
    Upper,
    Xdigit,
}

impl Class {
    pub const NAMES: [(&str, Class); 12] = [
        ("alnum", Class::Alnum),
        ("alpha", Class::Alpha),
        ("blank", Class::Blank),
        ("cntrl", Class::Cntrl),
        ("digit", Class::Digit),
        ("graph", Class::Graph),
        ("lower", Class::Lower),
        ("print", Class::Print),
        ("punct", Class::Punct),
        ("space", Class::Space),
        ("upper", Class::Upper),
        ("xdigit", Class::Xdigit),
    ];

    fn contains(self, c: char) -> bool {
        match self {
            Class::Alnum => c.is_ascii_digit() || Class::Alpha.contains(c),
            // POSIX keeps `digit` to 0-9, so other scripts' digits count as letters. Fractions and the like do not.
            Class::Alpha => {
                c.is_alphabetic()
                    || (!c.is_ascii() && c.is_numeric() && c.general_category() == GeneralCategory::DecimalNumber)
            }
            Class::Blank => Class::Space.contains(c) && !matches!(c, '\n'..='\r' | '\u{2028}' | '\u{2029}'),
            Class::Cntrl => c.is_control() || matches!(c, '\u{2028}' | '\u{2029}'),
            Class::Digit => c.is_ascii_digit(),
            Class::Graph => Class::Print.contains(c) && !Class::Space.contains(c),
            // A letter like `ǅ` is in both cases.
            Class::Lower => c.is_lowercase() || Charset::Utf8.to_upper(c.into()) != Char::from(c),
            Class::Print => !Class::Cntrl.contains(c),
            Class::Punct => Class::Graph.contains(c) && !Class::Alnum.contains(c),
            // No-break spaces are not separators.
            Class::Space => c.is_whitespace() && !matches!(c, '\u{85}' | '\u{a0}' | '\u{2007}' | '\u{202f}'),
            Class::Upper => c.is_uppercase() || Charset::Utf8.to_lower(c.into()) != Char::from(c),
            Class::Xdigit => c.is_ascii_hexdigit(),
        }
    }
}

#[inline]
pub fn is_word(char: Char, charset: Charset) -> bool {
    match char {
        0..0x80 => (char as u8).is_ascii_alphanumeric() || char == Char::from(b'_'),
        _ => charset.unicode(char).is_some_and(|c| Class::Alpha.contains(c)),
    }
}

/// The first character of a canonical decomposition: `e` for `é`.
fn base_letter(char: Char, charset: Charset) -> Char {
    let mut first = None;
    if let Some(c) = charset.unicode(char) {
        unicode_normalization::char::decompose_canonical(c, |part| _ = first.get_or_insert(part));
    }
    first.map_or(char, Char::from)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Item {
    Range(Char, Char),
    Class(Class),
    /// `[=e=]`
    Equivalent(Char),
}

impl Item {
    pub fn single(char: impl Into<Char>) -> Item {
        let char = char.into();
        Item::Range(char, char)
    }

    fn contains(self, char: Char, charset: Charset) -> bool {
        match self {
            Item::Range(first, last) => (first..=last).contains(&char),
            Item::Class(class) => charset.unicode(char).is_some_and(|c| class.contains(c)),
            Item::Equivalent(letter) => base_letter(letter, charset) == base_letter(char, charset),
        }
    }

    fn is_wide(&self) -> bool {
        !matches!(self, Item::Range(_, ..0x80) | Item::Class(Class::Digit | Class::Xdigit))
    }
}

#[derive(Debug)]
pub struct CharSet {
    /// The members that are one byte long.
    pub bytes: ByteSet,
    /// The items that can match longer characters.
    wide: Vec<Item>,
    negated: bool,
    ignore_case: bool,
    charset: Charset,
}

impl CharSet {
    pub fn new(items: &[Item], negated: bool, ignore_case: bool, charset: Charset) -> CharSet {
        let last = if charset.is_bytes() { 0xff } else { 0x7f };
        let mut bytes = ByteSet::default();
        for &item in items {
            let candidates = match item {
                Item::Range(from, to) => from..=to.min(last),
                _ => 0..=last,
            };
            for byte in candidates.filter(|&char| item.contains(char, charset)).map(|char| char as u8) {
                bytes.insert(byte);
                if ignore_case {
                    bytes.insert(charset.to_upper(byte.into()) as u8);
                    bytes.insert(charset.to_lower(byte.into()) as u8);
                }
            }
        }
        if negated {
            bytes =
                if charset.is_bytes() { bytes.complement() } else { bytes.complement().intersection(ByteSet::ASCII) };
        }
        CharSet { bytes, wide: items.iter().copied().filter(Item::is_wide).collect(), negated, ignore_case, charset }
    }

    /// Whether the set may hold characters outside `bytes`.
    pub fn is_wide(&self) -> bool {
        self.charset == Charset::Utf8 && (self.negated || !self.wide.is_empty())
    }

    #[inline(always)]
    pub fn contains(&self, char: Char) -> bool {
        if char < 0x80 || self.charset.is_bytes() { self.bytes.contains(char as u8) } else { self.contains_wide(char) }
    }

    fn contains_wide(&self, char: Char) -> bool {
        let listed = |char: Char| self.wide.iter().any(|item| item.contains(char, self.charset));
        let other_case = || {
            let upper = self.charset.to_upper(char);
            [upper, self.charset.to_lower(char), self.charset.to_lower(upper)].into_iter().any(listed)
        };
        (listed(char) || (self.ignore_case && other_case())) != self.negated
    }
}
