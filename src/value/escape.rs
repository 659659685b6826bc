//! Backslash escapes in string constants, command-line assignments and regexes.
//!
//! [`Escape`] parses one escape, for the lexer and the regex parser alike. [`unescape`] and [`escaped`] convert whole
//! strings.

use super::Charset;

/// The letters that name the control characters 7 to 13, in order.
const CONTROL_LETTERS: &[u8; 7] = b"abtnvfr";

/// Which escapes are recognised.
#[derive(Clone, Copy, PartialEq)]
pub enum Escapes {
    All,
    /// All but `\x` and `\u`.
    Posix,
}

/// What a backslash and the bytes after it stand for.
pub enum Escape {
    /// A letter that names a control character, like `\n`.
    Control(u8),
    /// An octal or hexadecimal escape.
    Byte(u8),
    /// `\u` and up to eight hexadecimal digits.
    CodePoint(u32),
}

impl Escape {
    /// Reads the escape at the start of `text`, which follows the backslash. Also returns its length.
    pub fn read(text: &[u8], escapes: Escapes) -> Option<(Escape, usize)> {
        let number = |skip: usize, radix: u32, max_digits: usize| {
            let digits = text[skip..].iter().take(max_digits).map_while(|&byte| char::from(byte).to_digit(radix));
            let (value, count) = digits.fold((0, 0), |(value, count), digit| (value * radix + digit, count + 1));
            (count > 0).then_some((value, skip + count))
        };
        match *text.first()? {
            b'0'..=b'7' => number(0, 8, 3).map(|(value, len)| (Escape::Byte(value as u8), len)),
            b'x' if escapes == Escapes::All => number(1, 16, 2).map(|(value, len)| (Escape::Byte(value as u8), len)),
            b'u' if escapes == Escapes::All => number(1, 16, 8).map(|(value, len)| (Escape::CodePoint(value), len)),
            letter => {
                let index = CONTROL_LETTERS.iter().position(|&known| known == letter)?;
                Some((Escape::Control(7 + index as u8), 1))
            }
        }
    }

    /// Appends the escaped character. A code point that the charset cannot encode becomes `?`.
    pub fn push(&self, charset: Charset, out: &mut Vec<u8>) {
        match *self {
            Escape::Control(byte) | Escape::Byte(byte) => out.push(byte),
            Escape::CodePoint(code) if code < 0x80 || (charset == Charset::Utf8 && char::from_u32(code).is_some()) => {
                charset.push(code, out);
            }
            Escape::CodePoint(_) => out.push(b'?'),
        }
    }
}

/// Replaces the escapes in a string. A backslash before a byte with no meaning is dropped, and `on_unknown` is called
/// with that byte.
pub fn unescape(text: &[u8], charset: Charset, escapes: Escapes, mut on_unknown: impl FnMut(u8)) -> Vec<u8> {
    let mut out = Vec::with_capacity(text.len());
    let mut rest = text;
    while let Some(at) = rest.iter().position(|&byte| byte == b'\\') {
        out.extend_from_slice(&rest[..at]);
        rest = &rest[at + 1..];
        let len = match (Escape::read(rest, escapes), rest) {
            (Some((escape, len)), _) => {
                escape.push(charset, &mut out);
                len
            }
            (None, [b'\n', ..]) => 1,
            (None, [b'\r', b'\n', ..]) => 2,
            (None, []) => {
                out.push(b'\\');
                0
            }
            (None, &[byte, ..]) => {
                if !matches!(byte, b'\\' | b'"' | b'/') {
                    on_unknown(byte);
                }
                out.push(byte);
                1
            }
        };
        rest = &rest[len..];
    }
    out.extend_from_slice(rest);
    out
}

/// Text as it would be written between the quotes of a string constant.
pub fn escaped(text: &[u8]) -> Vec<u8> {
    let mut out = Vec::with_capacity(text.len());
    let octal = |byte: &u8| format!("\\{byte:03o}").into_bytes();
    for chunk in text.utf8_chunks() {
        for byte in chunk.valid().bytes() {
            match byte {
                b'"' | b'\\' => out.extend([b'\\', byte]),
                7..=13 => out.extend([b'\\', CONTROL_LETTERS[usize::from(byte) - 7]]),
                ..b' ' | 0x7f => out.extend(octal(&byte)),
                _ => out.push(byte),
            }
        }
        out.extend(chunk.invalid().iter().flat_map(octal));
    }
    out
}
