//! Character classes: bracket expressions, `.`, `\w`, and letters when case is ignored.
//!
//! A [`CharClass`] is built from a list of [`ClassItem`]s. Its one-byte members are stored as a bit set. A multibyte
//! character is tested against the items only when a haystack contains it, so `[[:alpha:]]` costs no more to compile in
//! UTF-8 than in the C locale.

use crate::simd::ByteSet;
use crate::value::Charset;
use crate::value::chars::Char;
use unicode_properties::{GeneralCategory, UnicodeGeneralCategory};

/// A named class, like `[:alpha:]`, extended to Unicode.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PosixClass {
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

impl PosixClass {
    pub const NAMES: [(&str, PosixClass); 12] = [
        ("alnum", PosixClass::Alnum),
        ("alpha", PosixClass::Alpha),
        ("blank", PosixClass::Blank),
        ("cntrl", PosixClass::Cntrl),
        ("digit", PosixClass::Digit),
        ("graph", PosixClass::Graph),
        ("lower", PosixClass::Lower),
        ("print", PosixClass::Print),
        ("punct", PosixClass::Punct),
        ("space", PosixClass::Space),
        ("upper", PosixClass::Upper),
        ("xdigit", PosixClass::Xdigit),
    ];

    fn contains(self, c: char) -> bool {
        match self {
            PosixClass::Alnum => c.is_ascii_digit() || PosixClass::Alpha.contains(c),
            // POSIX keeps `digit` to 0-9, so other scripts' digits count as letters. Fractions and the like do not.
            PosixClass::Alpha => {
                c.is_alphabetic()
                    || (!c.is_ascii() && c.is_numeric() && c.general_category() == GeneralCategory::DecimalNumber)
            }
            PosixClass::Blank => PosixClass::Space.contains(c) && !matches!(c, '\n'..='\r' | '\u{2028}' | '\u{2029}'),
            PosixClass::Cntrl => c.is_control() || matches!(c, '\u{2028}' | '\u{2029}'),
            PosixClass::Digit => c.is_ascii_digit(),
            PosixClass::Graph => PosixClass::Print.contains(c) && !PosixClass::Space.contains(c),
            // A letter like `ǅ` is in both cases.
            PosixClass::Lower => c.is_lowercase() || Charset::Utf8.to_upper(c.into()) != Char::from(c),
            PosixClass::Print => !PosixClass::Cntrl.contains(c),
            PosixClass::Punct => PosixClass::Graph.contains(c) && !PosixClass::Alnum.contains(c),
            // No-break spaces are not separators.
            PosixClass::Space => c.is_whitespace() && !matches!(c, '\u{85}' | '\u{a0}' | '\u{2007}' | '\u{202f}'),
            PosixClass::Upper => c.is_uppercase() || Charset::Utf8.to_lower(c.into()) != Char::from(c),
            PosixClass::Xdigit => c.is_ascii_hexdigit(),
        }
    }
}

/// True for the characters that `\w` matches and that word boundaries look for: letters, digits and `_`.
#[inline]
pub fn is_word(char: Char, charset: Charset) -> bool {
    match char {
        0..0x80 => (char as u8).is_ascii_alphanumeric() || char == Char::from(b'_'),
        _ => charset.unicode(char).is_some_and(|c| PosixClass::Alpha.contains(c)),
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

/// One term of a character class.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ClassItem {
    /// An inclusive range of characters.
    Range(Char, Char),
    Posix(PosixClass),
    /// A POSIX equivalence class, like `[=e=]`: all characters with the same base letter.
    Equivalent(Char),
}

impl ClassItem {
    pub fn single(char: impl Into<Char>) -> ClassItem {
        let char = char.into();
        ClassItem::Range(char, char)
    }

    fn contains(self, char: Char, charset: Charset) -> bool {
        match self {
            ClassItem::Range(first, last) => (first..=last).contains(&char),
            ClassItem::Posix(class) => charset.unicode(char).is_some_and(|c| class.contains(c)),
            ClassItem::Equivalent(letter) => base_letter(letter, charset) == base_letter(char, charset),
        }
    }

    /// True if the item may contain a non-ASCII character.
    fn has_multibyte(&self) -> bool {
        !matches!(self, ClassItem::Range(_, ..0x80) | ClassItem::Posix(PosixClass::Digit | PosixClass::Xdigit))
    }
}

/// A compiled character class.
#[derive(Debug)]
pub struct CharClass {
    /// The members that are one byte long, with negation and case folding already applied.
    pub bytes: ByteSet,
    /// The items that may contain multibyte characters. Negation and case folding are applied at each test.
    multibyte_items: Vec<ClassItem>,
    negated: bool,
    ignore_case: bool,
    charset: Charset,
}

impl CharClass {
    pub fn new(items: &[ClassItem], negated: bool, ignore_case: bool, charset: Charset) -> CharClass {
        let last = if charset.is_bytes() { 0xff } else { 0x7f };
        let mut bytes = ByteSet::default();
        for &item in items {
            let candidates = match item {
                ClassItem::Range(from, to) => from..=to.min(last),
                _ => 0..=last,
            };
            let is_member = |&char: &Char| matches!(item, ClassItem::Range(..)) || item.contains(char, charset);
            for byte in candidates.filter(is_member).map(|char| char as u8) {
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
        CharClass {
            bytes,
            multibyte_items: items.iter().copied().filter(ClassItem::has_multibyte).collect(),
            negated,
            ignore_case,
            charset,
        }
    }

    /// True if the class may contain characters that are not in `bytes`.
    pub fn has_multibyte(&self) -> bool {
        self.charset == Charset::Utf8 && (self.negated || !self.multibyte_items.is_empty())
    }

    /// The characters that the class lacks, if all of those are ASCII.
    pub fn excluded_ascii(&self) -> Option<ByteSet> {
        let excluded = self.bytes.complement().intersection(ByteSet::ASCII);
        let has_all_others = if self.charset.is_bytes() {
            excluded == self.bytes.complement()
        } else {
            self.negated && self.multibyte_items.is_empty() && !self.ignore_case
        };
        has_all_others.then_some(excluded)
    }

    #[inline(always)]
    pub fn contains(&self, char: Char) -> bool {
        if char < 0x80 || self.charset.is_bytes() {
            self.bytes.contains(char as u8)
        } else {
            self.contains_multibyte(char)
        }
    }

    fn contains_multibyte(&self, char: Char) -> bool {
        let listed = |char: Char| self.multibyte_items.iter().any(|item| item.contains(char, self.charset));
        let other_case = || {
            let upper = self.charset.to_upper(char);
            [upper, self.charset.to_lower(char), self.charset.to_lower(upper)].into_iter().any(listed)
        };
        (listed(char) || (self.ignore_case && other_case())) != self.negated
    }
}
