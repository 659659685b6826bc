//! Finds the offsets at which a compressed file can be split without decoding it: between zstd frames, and between the
//! gzip members that bgzip writes. Both record their lengths in headers, and each can be decompressed on its own.

use crate::sys;
use std::fs::File;

/// The search for the end of a zstd frame gives up after this many bytes.
const LONGEST_FRAME: u64 = 16 << 20;

fn bytes_at<const N: usize>(file: &File, offset: u64) -> Option<[u8; N]> {
    let mut bytes = [0; N];
    sys::file::read_exact_at(file, &mut bytes, offset).ok()?;
    Some(bytes)
}

/// Where the frame that starts at `start` ends.
fn frame_end(file: &File, start: u64) -> Option<u64> {
    match bytes_at::<8>(file, start)? {
        // A gzip member with an extra field. bgzip's `BC` subfield holds the member's length minus one.
        [0x1f, 0x8b, 8, 4, ..] => match bytes_at(file, start + 12)? {
            [b'B', b'C', 2, 0, low, high] => Some(start + u64::from(u16::from_le_bytes([low, high])) + 1),
            _ => None,
        },
        // A skippable zstd frame.
        [0x50..=0x5f, 0x2a, 0x4d, 0x18, size @ ..] => Some(start + 8 + u64::from(u32::from_le_bytes(size))),
        [0x28, 0xb5, 0x2f, 0xfd, descriptor, ..] => zstd_frame_end(file, start, descriptor),
        _ => None,
    }
}

/// Skips the frame's header, whose layout `descriptor` gives, and then follows the block headers to the last block.
fn zstd_frame_end(file: &File, start: u64, descriptor: u8) -> Option<u64> {
    let is_one_segment = descriptor & 0x20 != 0;
    let content_size = [u64::from(is_one_segment), 2, 4, 8][usize::from(descriptor >> 6)];
    let dictionary = [0, 1, 2, 4][usize::from(descriptor & 3)];
    let checksum = if descriptor & 4 != 0 { 4 } else { 0 };
    let mut at = start + 5 + u64::from(!is_one_segment) + dictionary + content_size;
    while at - start < LONGEST_FRAME {
        let [low, middle, high] = bytes_at(file, at)?;
        let block = u32::from_le_bytes([low, middle, high, 0]);
        let is_one_repeated_byte = block >> 1 & 3 == 1;
        at += 3 + if is_one_repeated_byte { 1 } else { u64::from(block >> 3) };
        if block & 1 != 0 {
            return Some(at + checksum);
        }
    }
    None
}

/// The offset of the first frame that starts at least `distance` bytes after the frame at `start`.
pub fn next_split_point(file: &File, start: u64, distance: u64) -> Option<u64> {
    let mut at = start;
    while at < start + distance {
        at = frame_end(file, at)?;
    }
    // The end of the file, or of its frames, is not a split point.
    frame_end(file, at).is_some().then_some(at)
}
