//! Decompresses the `.Z` files of `compress`. No well-kept crate reads their variant of LZW.
//!
//! Codes start 9 bits wide, and widen as the table fills. They are written in groups of eight, and the rest of a group
//! is padding whenever the width changes.

use std::io::{self, BufRead, Read};

const FIRST_WIDTH: usize = 9;
/// The code that empties the table, in a file whose header allows that.
const CLEAR: u16 = 256;

pub struct Lzw<R> {
    source: R,
    max_width: usize,
    may_clear: bool,
    width: usize,
    /// The codes of the current group that are still to come, the next one last.
    group: Vec<u16>,
    /// For each code: the code of its text without the last byte, and that byte.
    table: Vec<(u16, u8)>,
    previous: Option<u16>,
    /// The text that is still to be read, the next byte last.
    text: Vec<u8>,
    /// The first byte of the text of `previous`.
    first_byte: u8,
}

fn corrupt(what: &str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, what)
}

impl<R: BufRead> Lzw<R> {
    pub fn new(mut source: R) -> io::Result<Lzw<R>> {
        let mut header = [0; 3];
        source.read_exact(&mut header)?;
        let max_width = usize::from(header[2] & 0x1f);
        if !(FIRST_WIDTH..=16).contains(&max_width) {
            return Err(corrupt("invalid code width"));
        }
        let mut lzw = Lzw {
            source,
            max_width,
            may_clear: header[2] & 0x80 != 0,
            width: FIRST_WIDTH,
            group: Vec::new(),
            table: Vec::new(),
            previous: None,
            text: Vec::new(),
            first_byte: 0,
        };
        lzw.clear();
        Ok(lzw)
    }

    pub fn into_source(self) -> R {
        self.source
    }

    fn clear(&mut self) {
        self.table.resize(256 + usize::from(self.may_clear), (0, 0));
        self.previous = None;
        self.set_width(FIRST_WIDTH);
    }

    fn set_width(&mut self, width: usize) {
        self.width = width;
        self.group.clear();
    }

    fn next_code(&mut self) -> io::Result<Option<u16>> {
        // Even where the header says 9 bits, `compress` goes on to 10.
        if self.table.len() >= 1 << self.width && self.width < self.max_width.max(FIRST_WIDTH + 1) {
            self.set_width(self.width + 1);
        }
        if self.group.is_empty() {
            let mut bytes = [0; 16];
            let len = io::copy(&mut (&mut self.source).take(self.width as u64), &mut &mut bytes[..])? as usize;
            let bits = u128::from_le_bytes(bytes);
            let code = |index: usize| (bits >> (index * self.width) & ((1 << self.width) - 1)) as u16;
            self.group.extend((0..8 * len / self.width).rev().map(code));
        }
        Ok(self.group.pop())
    }

    /// Puts the text of a code in `self.text`, and adds to the table.
    fn expand(&mut self, code: u16) -> io::Result<()> {
        let has_room = self.table.len() < 1 << self.max_width;
        let mut link = if usize::from(code) < self.table.len() {
            code
        } else if let Some(previous) = self.previous
            && usize::from(code) == self.table.len()
            && has_room
        {
            // This code is about to be defined: its text is the previous text, then that text's first byte.
            self.text.push(self.first_byte);
            previous
        } else {
            return Err(corrupt("invalid code"));
        };
        while link > 255 {
            let (shorter, byte) = self.table[usize::from(link)];
            self.text.push(byte);
            link = shorter;
        }
        self.first_byte = link as u8;
        self.text.push(self.first_byte);
        if has_room && let Some(previous) = self.previous {
            self.table.push((previous, self.first_byte));
        }
        self.previous = Some(code);
        Ok(())
    }
}

impl<R: BufRead> Read for Lzw<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        for (count, place) in out.iter_mut().enumerate() {
            *place = loop {
                if let Some(byte) = self.text.pop() {
                    break byte;
                }
                match self.next_code()? {
                    None => return Ok(count),
                    Some(CLEAR) if self.may_clear => self.clear(),
                    Some(code) => self.expand(code)?,
                }
            };
        }
        Ok(out.len())
    }
}
