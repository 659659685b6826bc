//! The lexical syntax of JSON's strings and numbers, which the parser, the editor and the encoder share.

/// Counts the digits at the start of `text`. Up to seven are counted in one 64-bit word, with no branch that depends on
/// how many there are.
#[inline(always)]
fn leading_digits(text: &[u8]) -> usize {
    let non_digits = text.first_chunk().map_or(0, |bytes| {
        // The XOR maps digits to 0..=9. Adding 0x76 then sets the top bit of each byte that is over 9.
        let values = u64::from_le_bytes(*bytes) ^ u64::from_ne_bytes([b'0'; 8]);
        (values | values.wrapping_add(u64::from_ne_bytes([0x76; 8]))) & u64::from_ne_bytes([0x80; 8])
    });
    match non_digits {
        0 => text.iter().take_while(|byte| byte.is_ascii_digit()).count(),
        _ => non_digits.trailing_zeros() as usize / 8,
    }
}

/// Where the number that starts at `at` ends. `None` if none starts there.
#[inline(always)]
pub(super) fn number_end(text: &[u8], mut at: usize) -> Option<usize> {
    let byte = |at: usize| text.get(at).copied().unwrap_or(0);
    let digits = |start: usize| {
        let count = leading_digits(text.get(start..)?);
        (count > 0).then_some(start + count)
    };
    at += usize::from(byte(at) == b'-');
    at = if byte(at) == b'0' { at + 1 } else { digits(at)? };
    if byte(at) == b'.' {
        at = digits(at + 1)?;
    }
    if matches!(byte(at), b'e' | b'E') {
        at = digits(at + 1 + usize::from(matches!(byte(at + 1), b'+' | b'-')))?;
    }
    Some(at)
}

/// True if all of `text` is one JSON number.
pub fn is_number(text: &[u8]) -> bool {
    number_end(text, 0) == Some(text.len())
}

/// The words that Python and other loggers write for the numbers that JSON lacks.
const NON_FINITE: [(&str, f64); 3] = [("NaN", f64::NAN), ("Infinity", f64::INFINITY), ("-Infinity", f64::NEG_INFINITY)];

/// The non-finite number that `text` starts with, and the length of its word.
#[cold]
pub fn parse_non_finite(text: &[u8]) -> Option<(f64, usize)> {
    let (word, number) = NON_FINITE.into_iter().find(|(word, _)| text.starts_with(word.as_bytes()))?;
    Some((number, word.len()))
}

/// The word for a number, unless it is finite.
pub fn non_finite_word(number: f64) -> Option<&'static str> {
    let (word, _) =
        NON_FINITE.into_iter().find(|&(_, other)| other == number || (other.is_nan() && number.is_nan()))?;
    Some(word)
}

/// The length of an escape like `\x22`.
pub const BYTE_ESCAPE_LEN: usize = 4;

/// The byte that an escape like `\x22` at the start of `text` stands for. JSON has no such escape, but nginx writes it.
pub fn parse_byte_escape(text: &[u8]) -> Option<u8> {
    let [b'\\', b'x', high, low, ..] = *text else { return None };
    Some((char::from(high).to_digit(16)? << 4 | char::from(low).to_digit(16)?) as u8)
}

/// The length of the escape that `text` starts with. `None` if it starts with no valid one.
pub(super) fn escape_len(text: &[u8]) -> Option<usize> {
    match parse_escape(text) {
        Some((_, len)) => Some(len),
        None => parse_byte_escape(text).map(|_| BYTE_ESCAPE_LEN),
    }
}

/// The UTF-16 unit that the escape at the start of `text` stands for, and the escape's length.
fn parse_escape(text: &[u8]) -> Option<(u16, usize)> {
    let byte = match *text {
        [b'\\', byte @ (b'"' | b'\\' | b'/'), ..] => byte,
        [b'\\', b'b', ..] => 8,
        [b'\\', b'f', ..] => 12,
        [b'\\', b'n', ..] => b'\n',
        [b'\\', b'r', ..] => b'\r',
        [b'\\', b't', ..] => b'\t',
        [b'\\', b'u', a, b, c, d, ..] => {
            let add = |unit: u16, digit: u8| Some(unit << 4 | char::from(digit).to_digit(16)? as u16);
            return Some(([a, b, c, d].into_iter().try_fold(0, add)?, 6));
        }
        _ => return None,
    };
    Some((byte.into(), 2))
}

/// Decodes the text between a string's quotes. An unpaired surrogate becomes U+FFFD. A backslash that starts no escape
/// is kept, which logfmt needs.
pub fn unescape(mut text: &[u8]) -> Vec<u8> {
    let mut out = Vec::with_capacity(text.len());
    while let Some(at) = memchr::memchr(b'\\', text) {
        out.extend_from_slice(&text[..at]);
        text = &text[at..];
        if let Some(byte) = parse_byte_escape(text) {
            out.push(byte);
            text = &text[BYTE_ESCAPE_LEN..];
            continue;
        }
        if parse_escape(text).is_none() {
            out.push(b'\\');
            text = &text[1..];
            continue;
        }
        let units = std::iter::from_fn(|| {
            let (unit, len) = parse_escape(text)?;
            text = &text[len..];
            Some(unit)
        });
        for char in char::decode_utf16(units).map(|char| char.unwrap_or(char::REPLACEMENT_CHARACTER)) {
            out.extend_from_slice(char.encode_utf8(&mut [0; 4]).as_bytes());
        }
    }
    out.extend_from_slice(text);
    out
}

/// Writes `text` in quotes, with the escapes that JSON requires.
pub fn write_string(text: &[u8], out: &mut Vec<u8>) {
    out.push(b'"');
    for &byte in text {
        match byte {
            b'"' | b'\\' => out.extend_from_slice(&[b'\\', byte]),
            b'\n' => out.extend_from_slice(b"\\n"),
            b'\r' => out.extend_from_slice(b"\\r"),
            b'\t' => out.extend_from_slice(b"\\t"),
            0..0x20 => out.extend_from_slice(format!("\\u{byte:04x}").as_bytes()),
            _ => out.push(byte),
        }
    }
    out.push(b'"');
}
