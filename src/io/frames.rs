//! Finds the places where a compressed file can be cut without decoding it: between zstd frames, and between the gzip
//! members that bgzip writes.

use std::fs::File;
use std::os::unix::fs::FileExt;

/// A frame that is longer than this is not followed to its end.
const LONGEST_FRAME: u64 = 16 << 20;

fn bytes_at<const N: usize>(file: &File, offset: u64) -> Option<[u8; N]> {
    let mut bytes = [0; N];
    file.read_exact_at(&mut bytes, offset).ok().map(|()| bytes)
}

/// Where the frame that starts at `start` ends.
fn frame_end(file: &File, start: u64) -> Option<u64> {
    match bytes_at::<8>(file, start)? {
        [0x1f, 0x8b, 8, 4, ..] => match bytes_at(file, start + 12)? {
            [b'B', b'C', 2, 0, low, high] => Some(start + u64::from(u16::from_le_bytes([low, high])) + 1),
            _ => None,
        },
        [0x50..=0x5f, 0x2a, 0x4d, 0x18, size @ ..] => Some(start + 8 + u64::from(u32::from_le_bytes(size))),
        [0x28, 0xb5, 0x2f, 0xfd, descriptor, ..] => zstd_frame_end(file, start, descriptor),
        _ => None,
    }
}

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

/// The start of a later frame, at least `distance` after the one at `start`.
pub fn later_frame(file: &File, start: u64, distance: u64) -> Option<u64> {
    let mut at = start;
    while at < start + distance {
        at = frame_end(file, at)?;
    }
    frame_end(file, at).map(|_| at)
}
