//! Locales. Text is UTF-8 unless the environment asks for the C locale. Numbers and collation always follow C.

use super::locale_rules::{ByteInfo, NumericRules, requested_locale};
use std::cmp::Ordering;

/// The name of the locale for a category like `LC_CTYPE`. `None` for the C locale.
pub fn name(category: &str) -> Option<String> {
    // Arguments and the console are Unicode, so UTF-8 is the default.
    let name = requested_locale(category).unwrap_or_else(|| "C.UTF-8".into());
    if name == "C" || name == "POSIX" { None } else { Some(name) }
}

/// The name of the locale's encoding. `None` for the C locale.
pub fn codeset() -> Option<String> {
    name("LC_CTYPE").map(|_| "UTF-8".into())
}

/// There is no single-byte locale, so only ASCII has a meaning.
pub fn byte_info(byte: u8) -> ByteInfo {
    let unicode = byte.is_ascii().then_some(char::from(byte));
    ByteInfo { unicode, upper: byte.to_ascii_uppercase(), lower: byte.to_ascii_lowercase() }
}

/// Numbers have the C locale's rules.
pub fn numeric() -> Option<&'static NumericRules> {
    None
}

/// Strings sort by character code.
pub fn collate(_a: &[u8], _b: &[u8]) -> Option<Ordering> {
    None
}

/// The name of the locale for messages. Any name counts as installed.
pub fn for_messages(category: &str) -> Option<String> {
    name(category)
}
