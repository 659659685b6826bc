//! Reads and writes the console, which holds UTF-16, as UTF-8.
//!
//! Passing bytes would depend on the console's code page, and a change to that would outlast the process. A process has
//! one console, so the partial characters and lines between two calls are kept in statics.

#![allow(unsafe_code)]

use super::error::check;
use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, Read};
use std::os::windows::io::AsRawHandle;
use std::ptr;
use std::sync::{Mutex, PoisonError};
use windows_sys::Win32::System::Console::{
    ENABLE_VIRTUAL_TERMINAL_PROCESSING, GetConsoleMode, INPUT_RECORD, KEY_EVENT, PeekConsoleInputW, ReadConsoleW,
    SetConsoleMode, WriteConsoleW,
};

/// How many UTF-16 units one call passes.
const BLOCK: usize = 4096;
/// Ctrl-Z, which ends the input at the start of a line.
const END_OF_INPUT: u16 = 0x1a;

/// The incomplete UTF-8 sequence at the end of the last write, and its length.
static PARTIAL_CHARACTER: Mutex<([u8; 3], usize)> = Mutex::new(([0; 3], 0));
/// Text that the console has delivered, and for which the last read had no room.
static UNREAD: Mutex<VecDeque<u8>> = Mutex::new(VecDeque::new());

fn mode(file: &File) -> Option<u32> {
    let mut mode = 0;
    // SAFETY: the handle is open, and `mode` is valid for writes.
    check(unsafe { GetConsoleMode(file.as_raw_handle(), &mut mode) }).ok()?;
    Some(mode)
}

pub fn is_console(file: &File) -> bool {
    mode(file).is_some()
}

/// Makes a console interpret escape sequences. Other files are left as they are.
pub fn enable_escape_sequences(file: &File) {
    if let Some(mode) = mode(file) {
        // SAFETY: the handle is open, and the call takes no pointer.
        unsafe { SetConsoleMode(file.as_raw_handle(), mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING) };
    }
}

/// Writes some of `bytes` without allocating. Bytes that are not UTF-8 are shown as U+FFFD.
pub fn write(console: &File, bytes: &[u8]) -> io::Result<usize> {
    let mut partial = PARTIAL_CHARACTER.lock().unwrap_or_else(PoisonError::into_inner);
    let (held, held_len) = std::mem::take(&mut *partial);
    let count = bytes.len().min(BLOCK - held_len);
    let mut text = [0; BLOCK];
    text[..held_len].copy_from_slice(&held[..held_len]);
    text[held_len..][..count].copy_from_slice(&bytes[..count]);

    // No character has more units in UTF-16 than bytes in UTF-8.
    let (mut units, mut len) = ([0; BLOCK], 0);
    let mut chunks = text[..held_len + count].utf8_chunks().peekable();
    while let Some(chunk) = chunks.next() {
        for unit in chunk.valid().encode_utf16() {
            units[len] = unit;
            len += 1;
        }
        let invalid = chunk.invalid();
        let may_continue = str::from_utf8(invalid).is_err_and(|error| error.error_len().is_none());
        if may_continue && chunks.peek().is_none() {
            partial.0[..invalid.len()].copy_from_slice(invalid);
            partial.1 = invalid.len();
        } else if !invalid.is_empty() {
            units[len] = char::REPLACEMENT_CHARACTER as u16;
            len += 1;
        }
    }
    write_units(console, &units[..len])?;
    Ok(count)
}

fn write_units(console: &File, mut units: &[u16]) -> io::Result<()> {
    while !units.is_empty() {
        let (handle, mut written) = (console.as_raw_handle(), 0);
        // SAFETY: the handle is open, the length is that of `units`, and `written` is valid for writes.
        check(unsafe { WriteConsoleW(handle, units.as_ptr(), units.len() as u32, &mut written, ptr::null()) })?;
        if written == 0 {
            return Err(io::ErrorKind::WriteZero.into());
        }
        units = &units[written as usize..];
    }
    Ok(())
}

pub fn read(console: &File, buffer: &mut [u8]) -> io::Result<usize> {
    let mut unread = UNREAD.lock().unwrap_or_else(PoisonError::into_inner);
    if unread.is_empty() {
        let mut units = read_units(console)?;
        // A full block may end within a surrogate pair.
        if units.last().is_some_and(|unit| (0xd800..0xdc00).contains(unit)) {
            units.extend(read_units(console)?);
        }
        if units.first() != Some(&END_OF_INPUT) {
            unread.extend(String::from_utf16_lossy(&units).bytes());
        }
    }
    unread.read(buffer)
}

fn read_units(console: &File) -> io::Result<Vec<u16>> {
    let (mut units, mut count) = (vec![0u16; BLOCK], 0);
    let handle = console.as_raw_handle();
    // SAFETY: the handle is open, `units` has room for `BLOCK` units, and `count` is valid for writes.
    check(unsafe { ReadConsoleW(handle, units.as_mut_ptr().cast(), BLOCK as u32, &mut count, ptr::null()) })?;
    if count == 0 {
        // Ctrl-C has ended the read, and is not the end of the input.
        return Err(io::ErrorKind::Interrupted.into());
    }
    units.truncate(count as usize);
    Ok(units)
}

/// Whether a whole line has been typed, so that a read would not wait.
pub fn has_line(console: &File) -> bool {
    if !UNREAD.lock().unwrap_or_else(PoisonError::into_inner).is_empty() {
        return true;
    }
    let (mut events, mut count) = (vec![INPUT_RECORD::default(); BLOCK], 0);
    // SAFETY: the handle is open, `events` has room for `BLOCK` records, and `count` is valid for writes.
    let peeked =
        check(unsafe { PeekConsoleInputW(console.as_raw_handle(), events.as_mut_ptr(), BLOCK as u32, &mut count) });
    let is_enter = |event: &INPUT_RECORD| {
        // SAFETY: `EventType` is `KEY_EVENT`, so the union holds a `KeyEvent`. Any bits are a valid `UnicodeChar`.
        u32::from(event.EventType) == KEY_EVENT && unsafe { event.Event.KeyEvent.uChar.UnicodeChar } == u16::from(b'\r')
    };
    peeked.is_err() || count as usize == BLOCK || events[..count as usize].iter().any(is_enter)
}
