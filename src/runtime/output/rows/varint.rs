//! Numbers as LEB128 varints, and byte strings after their lengths.
//!
//! The readers get only what the writers here have written, and so index without checking for truncation.

#[inline(always)]
pub fn push_number(mut number: usize, out: &mut Vec<u8>) {
    while number >= 0x80 {
        out.push(number as u8 | 0x80);
        number >>= 7;
    }
    out.push(number as u8);
}

#[inline(always)]
pub fn push_bytes(bytes: &[u8], out: &mut Vec<u8>) {
    push_number(bytes.len(), out);
    out.extend_from_slice(bytes);
}

#[inline(always)]
pub fn read_number(rest: &mut &[u8]) -> usize {
    let (mut number, mut shift) = (0, 0);
    loop {
        let byte = rest[0];
        *rest = &rest[1..];
        number |= usize::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return number;
        }
        shift += 7;
    }
}

#[inline(always)]
pub fn read_bytes<'b>(rest: &mut &'b [u8]) -> &'b [u8] {
    let len = read_number(rest);
    let (bytes, after) = rest.split_at(len);
    *rest = after;
    bytes
}
