//! A source of bytes joined to a record reader.

use super::decode::{Decoded, Decoding, Encoding, MARKS, UTF8_MARK, read_some, sniff};
use super::decompress::{Decompressed, MAGIC};
use super::sys::{self, Blocking};
use crate::record::{Reader, Terminator};
use std::cell::RefCell;
use std::fs::File;
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

/// Standard input, which the main loop and `getline < "-"` both read.
#[derive(Clone)]
pub enum Stdin<'a> {
    Process,
    Given(Rc<RefCell<dyn Read + 'a>>),
}

struct Shared<'a>(Rc<RefCell<dyn Read + 'a>>);

impl Read for Shared<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.borrow_mut().read(buffer)
    }
}

pub struct Input<'a> {
    pub reader: Reader,
    source: Box<dyn Read + 'a>,
    /// What `source` finally reads from, if it has a descriptor.
    file: Option<Arc<File>>,
    /// The length of a regular file when it was opened.
    length: Option<u64>,
    /// Applied at the first read, so that opening never blocks.
    decoding: Option<Decoding>,
    /// Whether `source` changes the bytes of `file`.
    transformed: bool,
    /// The offset in `file` at which the reader's stream starts.
    origin: u64,
    /// Whether the file is the master side of a pseudo-terminal, where the end of the stream is an error.
    pub is_terminal_master: bool,
}

impl<'a> Input<'a> {
    pub fn from_file(mut file: File, terminator: Terminator, decoding: Decoding) -> io::Result<Input<'a>> {
        let metadata = file.metadata()?;
        if metadata.is_dir() {
            return Err(io::Error::from_raw_os_error(libc::EISDIR));
        }
        let origin = if metadata.is_file() { file.stream_position().unwrap_or(0) } else { 0 };
        let file = Arc::new(file);
        let input = Input::from_reader(Box::new(Blocking(file.clone())), terminator, decoding);
        Ok(Input { file: Some(file), length: metadata.is_file().then_some(metadata.len()), origin, ..input })
    }

    pub fn from_reader(source: Box<dyn Read + 'a>, terminator: Terminator, decoding: Decoding) -> Input<'a> {
        Input {
            reader: Reader::new(terminator),
            source,
            file: None,
            length: None,
            decoding: Some(decoding),
            transformed: false,
            origin: 0,
            is_terminal_master: false,
        }
    }

    pub fn from_stdin(stdin: &Stdin<'a>, terminator: Terminator, decoding: Decoding) -> io::Result<Input<'a>> {
        match stdin {
            Stdin::Process => Input::from_file(sys::duplicate(0)?, terminator, decoding),
            Stdin::Given(reader) => Ok(Input::from_reader(Box::new(Shared(reader.clone())), terminator, decoding)),
        }
    }

    /// Whether the next `fill` may have to wait for longer than `patience`.
    pub fn may_block(&self, patience: Duration) -> bool {
        match &self.file {
            _ if self.length.is_some() => false,
            Some(file) if !self.transformed => !sys::is_readable(file, Some(patience)),
            _ => true,
        }
    }

    /// Whether a read of the descriptor is sure to wait for longer than `patience`.
    pub fn times_out(&self, patience: Duration) -> bool {
        self.file.is_some() && !self.transformed && self.may_block(patience)
    }

    /// Reads more input into the reader.
    pub fn fill(&mut self) -> io::Result<()> {
        if let Some(decoding) = self.decoding.take() {
            self.start_decoding(decoding)?;
        }
        // A regex terminator may have to search some text again. Doubling that text keeps the total linear.
        let unsettled = self.reader.unsettled();
        let mut wanted = if unsettled > 64 << 10 { unsettled } else { 0 };
        loop {
            let count = self.reader.fill(0, |room| match read_some(&mut self.source, room) {
                Err(error) if self.is_terminal_master && error.raw_os_error() == Some(libc::EIO) => Ok(0),
                result => result,
            })?;
            wanted = wanted.saturating_sub(count);
            if count == 0 || wanted == 0 || self.times_out(Duration::from_millis(20)) {
                return Ok(());
            }
        }
    }

    fn start_decoding(&mut self, decoding: Decoding) -> io::Result<()> {
        if let Some(file) = self.file.clone().filter(|_| decoding.decompress) {
            let head = sniff(&mut self.source, &MAGIC)?;
            if MAGIC.iter().any(|magic| head.starts_with(magic)) {
                (self.source, self.transformed) = (Box::new(Decompressed::new(head, Blocking(file))?), true);
            } else {
                self.put_back(head)?;
            }
        }
        if decoding.encoding == Encoding::Raw {
            return Ok(());
        }
        let mut head = sniff(&mut self.source, &MARKS)?;
        let encoding = match decoding.encoding {
            _ if MARKS[3..].contains(&&head[..]) => {
                return Err(io::Error::other("it is UTF-32, which rawk cannot decode"));
            }
            Encoding::Named(encoding) => Some(encoding),
            _ if head.starts_with(UTF8_MARK) => {
                head.drain(..UTF8_MARK.len());
                self.origin += UTF8_MARK.len() as u64;
                None
            }
            _ => encoding_rs::Encoding::for_bom(&head).map(|found| found.0),
        };
        self.put_back(head)?;
        if let Some(encoding) = encoding {
            let raw = std::mem::replace(&mut self.source, Box::new(io::empty()));
            (self.source, self.transformed) = (Box::new(Decoded::new(raw, encoding)), true);
        }
        Ok(())
    }

    /// Makes sniffed bytes the next to be read.
    fn put_back(&mut self, head: Vec<u8>) -> io::Result<()> {
        if let Some((file, ..)) = self.plain_file().filter(|plain| plain.2 > 0) {
            return (&**file).seek_relative(-(head.len() as i64));
        }
        let rest = std::mem::replace(&mut self.source, Box::new(io::empty()));
        self.source = Box::new(Cursor::new(head).chain(rest));
        Ok(())
    }

    /// A regular file that is read as it is, with the offset of its next record and its length.
    pub fn plain_file(&self) -> Option<(&Arc<File>, u64, u64)> {
        Some((self.file.as_ref().filter(|_| !self.transformed)?, self.origin + self.reader.offset(), self.length?))
    }

    /// Goes on reading a plain file from the record at `offset`.
    pub fn seek(&mut self, offset: u64) -> io::Result<()> {
        self.reader.restart_at(offset - self.origin, 0);
        self.file.as_deref().map_or(Ok(()), |mut file| file.seek(SeekFrom::Start(offset)).map(drop))
    }

    /// Whether a regular file is now shorter than it was, and was cut before all of it was read.
    pub fn was_truncated(&self) -> bool {
        let shrank = |file: &File, length| file.metadata().is_ok_and(|now| now.len() < length);
        self.plain_file().is_some_and(|(file, offset, length)| offset < length && shrank(file, length))
    }
}
