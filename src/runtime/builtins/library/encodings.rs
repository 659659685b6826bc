//! Percent-encoding, Base64 and digests. They work on a string's bytes.

use super::text::derived;
use super::unreadable;
use crate::runtime::core::Core;
use crate::runtime::error::Fallible;
use crate::value::Value;
use base64::Engine;
use base64::engine::general_purpose::{STANDARD, STANDARD_NO_PAD};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode, percent_encode};
use sha2::Digest;

/// All but the unreserved characters of RFC 3986.
const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');

pub fn url_encode(text: &[u8]) -> Fallible<Value> {
    derived(percent_encode(text, RESERVED).to_string().as_bytes(), &Value::EMPTY)
}

/// Decodes as in a query string, where `+` is a space. A `%` without two hexadecimal digits stays.
pub fn url_decode(text: &Value) -> Fallible<Value> {
    let spaced: Vec<u8> = text.bytes().iter().map(|&byte| if byte == b'+' { b' ' } else { byte }).collect();
    derived(&percent_decode(&spaced).collect::<Vec<u8>>(), text)
}

pub fn base64_encode(text: &[u8]) -> Fallible<Value> {
    derived(STANDARD.encode(text).as_bytes(), &Value::EMPTY)
}

/// Accepts the standard and the URL-safe alphabet, line breaks as in mail, and missing padding as in a JSON Web Token.
pub fn base64_decode(text: &Value, core: &mut Core) -> Fallible<Value> {
    let to_standard = |&byte: &u8| match byte {
        b'-' => Some(b'+'),
        b'_' => Some(b'/'),
        b'\r' | b'\n' => None,
        _ => Some(byte),
    };
    let standard: Vec<u8> = text.bytes().trim_ascii().iter().filter_map(to_standard).collect();
    let unpadded = standard.strip_suffix(b"==").or_else(|| standard.strip_suffix(b"=")).unwrap_or(&standard);
    match STANDARD_NO_PAD.decode(unpadded) {
        Ok(bytes) => derived(&bytes, text),
        Err(_) => unreadable("base64_decode", text.bytes(), "is not Base64", core),
    }
}

/// The digest of `text`, in lower-case hexadecimal.
pub fn digest<D: Digest>(text: &[u8]) -> Value {
    let digit = |nibble: u8| b"0123456789abcdef"[usize::from(nibble)];
    let hex: Vec<u8> = D::digest(text).iter().flat_map(|byte| [digit(byte >> 4), digit(byte & 15)]).collect();
    Value::text(&hex)
}
