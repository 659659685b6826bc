//! `trim`, `replace`, `join`, `shell_quote` and `in_cidr`.

use super::quoted;
use crate::runtime::error::{Fallible, fail, too_long};
use crate::runtime::vars::array_of;
use crate::value::{Converter, MAX_STRING, TextOrigin, Value};
use ipnet::IpNet;
use std::net::IpAddr;

/// Text that was computed from `source`. Input stays input, so that `trim($1) > 9` compares numbers.
pub(super) fn derived(text: &[u8], source: &Value) -> Fallible<Value> {
    if text.len() > MAX_STRING {
        return Err(too_long());
    }
    Ok(Value::copied(text, if source.is_input() && !text.is_empty() { source.origin() } else { TextOrigin::Program }))
}

pub fn trim(text: &Value) -> Fallible<Value> {
    derived(text.bytes().trim_ascii(), text)
}

/// Replaces each occurrence of `old`. Neither it nor `new` has special characters.
pub fn replace(text: &Value, old: &[u8], new: &[u8]) -> Fallible<Value> {
    if old.is_empty() {
        return derived(text.bytes(), text);
    }
    let (mut out, mut copied_to) = (Vec::new(), 0);
    for start in memchr::memmem::find_iter(text.bytes(), old) {
        out.extend_from_slice(&text.bytes()[copied_to..start]);
        out.extend_from_slice(new);
        copied_to = start + old.len();
        if out.len() > MAX_STRING {
            return Err(too_long());
        }
    }
    out.extend_from_slice(&text.bytes()[copied_to..]);
    derived(&out, text)
}

/// The values of an array, with integer keys ascending and then the others as they were inserted.
pub fn join(array: &Value, separator: &[u8], convert: &Converter) -> Fallible<Value> {
    let mut out = Vec::new();
    for (index, (_, value)) in array_of(array)?.borrow().iter().enumerate() {
        if value.is_array() {
            return fail("`join` needs strings or numbers, and this array holds subarrays");
        }
        if index > 0 {
            out.extend_from_slice(separator);
        }
        convert.write(value, &mut out);
        if out.len() > MAX_STRING {
            return Err(too_long());
        }
    }
    Ok(Value::text(&out))
}

/// One word of a POSIX shell that stands for exactly `text`.
pub fn shell_quote(text: &Value) -> Fallible<Value> {
    if text.bytes().contains(&0) {
        return fail(format!("`shell_quote` cannot quote {}, because a command cannot hold NUL", quoted(text.bytes())));
    }
    let inner = replace(text, b"'", br"'\''")?;
    derived(&[b"'", inner.bytes(), b"'"].concat(), &Value::EMPTY)
}

/// Whether `address` lies in `network`. Text that is not an address lies in none.
pub fn in_cidr(address: &[u8], network: &[u8]) -> Fallible<bool> {
    let parse_address = |text: &[u8]| str::from_utf8(text.trim_ascii()).ok()?.parse::<IpAddr>().ok();
    let with_prefix = str::from_utf8(network.trim_ascii()).ok().and_then(|text| text.parse::<IpNet>().ok());
    let Some(network) = with_prefix.or_else(|| parse_address(network).map(IpNet::from)) else {
        return fail(format!("`in_cidr` needs a network like \"10.0.0.0/8\", not {}", quoted(network)));
    };
    // A server that listens on IPv6 logs an IPv4 client as `::ffff:10.0.0.1`.
    let lies_within = |address: IpAddr| network.contains(&address) || network.contains(&address.to_canonical());
    Ok(parse_address(address).is_some_and(lies_within))
}
