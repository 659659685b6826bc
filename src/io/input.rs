//! A source of bytes joined to a record reader.
//!
//! An [`Input`] stacks readers on its source: decompression, then decoding, then the comment filter. Every layer
//! keeps the contract of [`Read`], which the record reader and the read-ahead for threads both rely on: a read of any
//! size above 0 returns at least one byte unless the stream has ended, and data comes before the error that follows it.

use super::address_space::spare_threads;
use super::comments::{CommentFilter, CommentQueue};
use super::decode::{Decoded, Decoding, DosDecoded, MARKS, UTF8_MARK};
use super::decompress::{Backlog, Decompressed, PartConfig};
use super::encodings::Encoding;
use super::host::Stdin;
use super::interruptible::Interruptible;
use super::lookahead::{Lookahead, read_some};
use super::signature::{Compression, Container, Verdict, identify};
use super::sys::{self, Blocking, FileId};
use super::unpacked::Unpacked;
use crate::record::{Reader, Terminator};
use std::cell::RefCell;
use std::fs::File;
use std::io::{self, BufRead, Read, Seek, SeekFrom};
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

/// How much is read to look for a signature or a byte-order mark.
const HEAD: usize = 4096;

struct Shared<'a>(Rc<RefCell<dyn Read + 'a>>);

impl Read for Shared<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.borrow_mut().read(buffer)
    }
}

/// Gives the result of an earlier read once more, and then goes on.
struct Replay<'a> {
    first: Option<io::Result<usize>>,
    then: Box<dyn Read + 'a>,
}

impl Read for Replay<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.first.take().unwrap_or_else(|| self.then.read(buffer))
    }
}

/// What is done to the bytes on their way to the reader.
#[derive(Clone, Copy, PartialEq)]
pub enum Treatment {
    /// Settled at the first read, so that opening never blocks.
    Pending,
    None,
    /// A UTF-8 byte-order mark was dropped.
    DropMark,
    Decompress,
    Decode,
}

/// A regular file, as it was when it was opened.
#[derive(Clone, Copy)]
struct Regular {
    identity: FileId,
    length: u64,
    /// The offset at which the reader's stream starts.
    origin: u64,
}

/// A regular file that is read as it is.
pub struct PlainFile<'i> {
    pub file: &'i Arc<File>,
    /// The offset of its next record.
    pub offset: u64,
    pub length: u64,
}

pub struct Input<'a> {
    pub reader: Reader,
    source: Box<dyn Read + 'a>,
    /// What `source` finally reads from, if it has a descriptor. `None` too while that is suspended.
    file: Option<Arc<File>>,
    regular: Option<Regular>,
    decoding: Decoding,
    treatment: Treatment,
    filters_comments: bool,
    /// What has been decompressed and not read.
    backlog: Option<Backlog>,
    /// Whether the file is the master side of a pseudo-terminal, where the end of the stream is an error.
    pub is_terminal_master: bool,
}

fn compression_of(source: &mut Lookahead<impl Read>) -> io::Result<Option<Compression>> {
    match identify(source.peek(|head| identify(head) == Verdict::Undecided)?) {
        Verdict::Is(Container::Compressed(format)) => Ok(Some(format)),
        _ => Ok(None),
    }
}

impl<'a> Input<'a> {
    pub fn from_file(mut file: File, terminator: Terminator, decoding: Decoding) -> io::Result<Input<'a>> {
        let metadata = file.metadata()?;
        if metadata.is_dir() {
            return Err(io::Error::from_raw_os_error(libc::EISDIR));
        }
        let mut input = Input::from_reader(Box::new(io::empty()), terminator, decoding);
        if metadata.is_file() {
            let origin = file.stream_position().unwrap_or(0);
            input.regular = Some(Regular { identity: FileId::of(&metadata), length: metadata.len(), origin });
        }
        input.attach(Arc::new(file));
        Ok(input)
    }

    pub fn from_reader(source: Box<dyn Read + 'a>, terminator: Terminator, decoding: Decoding) -> Input<'a> {
        Input {
            reader: Reader::new(terminator),
            source: Box::new(Interruptible::new(source, &decoding.interrupt)),
            file: None,
            regular: None,
            decoding,
            treatment: Treatment::Pending,
            filters_comments: false,
            backlog: None,
            is_terminal_master: false,
        }
    }

    pub fn from_stdin(stdin: &Stdin<'a>, terminator: Terminator, decoding: Decoding) -> io::Result<Input<'a>> {
        match stdin {
            Stdin::Process => Input::from_file(sys::duplicate(0)?, terminator, decoding),
            Stdin::Given(reader) => Ok(Input::from_reader(Box::new(Shared(reader.clone())), terminator, decoding)),
        }
    }

    fn attach(&mut self, file: Arc<File>) {
        self.set_source(Blocking(file.clone()));
        self.file = Some(file);
    }

    fn set_source(&mut self, source: impl Read + 'a) {
        self.source = Box::new(Interruptible::new(source, &self.decoding.interrupt));
    }

    /// `None` unless the source is a regular file.
    pub fn file_id(&self) -> Option<FileId> {
        self.regular.map(|regular| regular.identity)
    }

    /// Removes the lines that start with `prefix` from all unread input, which must begin at the start of a line.
    pub fn filter_comments(&mut self, prefix: &'a [u8], removed: Option<CommentQueue>) {
        let buffered = io::Cursor::new(self.reader.unread().to_vec());
        // A terminal reports its end only once, so a source that has ended is not read again.
        let rest = if self.reader.is_finished() { Box::new(io::empty()) } else { self.take_source() };
        let offset = self.reader.offset();
        self.source = Box::new(CommentFilter::new(buffered.chain(rest), prefix, offset, removed));
        self.reader.restart_at(offset, 0);
        self.filters_comments = true;
    }

    pub fn filters_comments(&self) -> bool {
        self.filters_comments
    }

    /// Buffers all the rest of the input, unless that is over `limit` bytes. Returns whether it did.
    pub fn buffer_to_end(&mut self, limit: usize) -> io::Result<bool> {
        self.start_decoding()?;
        let mut room = if self.reader.is_untouched() { self.stored_len() as usize + HEAD } else { 0 };
        while !self.reader.is_finished() && self.reader.unread().len() <= limit {
            self.reader.fill(std::mem::take(&mut room), |room| read_some(&mut self.source, room))?;
        }
        Ok(self.reader.is_finished())
    }

    pub fn treatment(&self) -> Treatment {
        self.treatment
    }

    pub fn is_regular_file(&self) -> bool {
        self.regular.is_some()
    }

    fn is_transformed(&self) -> bool {
        matches!(self.treatment, Treatment::Decompress | Treatment::Decode) || self.filters_comments
    }

    /// Whether the next `fill` may have to wait for longer than `patience`.
    pub fn may_block(&self, patience: Duration) -> bool {
        match &self.file {
            _ if self.is_regular_file() => false,
            Some(file) if !self.is_transformed() => !sys::is_readable(file, Some(patience)),
            _ => true,
        }
    }

    /// Whether a read of the descriptor is sure to wait for longer than `patience`.
    pub fn times_out(&self, patience: Duration) -> bool {
        self.file.is_some() && !self.is_transformed() && self.may_block(patience)
    }

    /// Whether `read_ahead` would return within about `patience`. A reader that the host gives is taken to.
    pub fn is_ready(&self, patience: Duration) -> bool {
        match (&self.backlog, &self.file) {
            (_, _) if self.is_regular_file() && !patience.is_zero() => true,
            (Some(backlog), _) => backlog.has_any(patience),
            (None, Some(file)) => sys::is_readable(file, Some(patience)),
            (None, None) => true,
        }
    }

    pub fn widen_pipe(&self) {
        self.file.iter().for_each(|file| sys::widen_pipe(file));
    }

    /// Reads past what the reader has buffered. The end and a failure both give 0, and are met again by `fill`.
    pub fn read_ahead(&mut self, room: &mut [u8]) -> usize {
        let first = match read_some(&mut self.source, room) {
            Ok(0) => None,
            Ok(count) => return count,
            Err(error) => Some(error),
        };
        let then = self.take_source();
        self.source = Box::new(Replay { first: Some(first.map_or(Ok(0), Err)), then });
        0
    }

    /// Makes `rest` what is buffered, after `used` bytes from the reader's place on have been dealt with elsewhere.
    pub fn give_back<'r>(&mut self, used: u64, rest: impl Iterator<Item = &'r [u8]> + Clone) -> io::Result<()> {
        self.reader.restart_at(self.reader.offset() + used, rest.clone().map(<[u8]>::len).sum::<usize>() + HEAD);
        for mut piece in rest.filter(|piece| !piece.is_empty()) {
            self.reader.fill(piece.len(), |room| piece.read(room))?;
        }
        Ok(())
    }

    /// The length of a regular file as it is stored, or else 0.
    pub fn stored_len(&self) -> u64 {
        self.regular.map_or(0, |regular| regular.length)
    }

    /// Reads more input into the reader.
    pub fn fill(&mut self) -> io::Result<()> {
        self.start_decoding()?;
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

    /// Before the first read, stacks the layers that the first bytes call for.
    fn start_decoding(&mut self) -> io::Result<()> {
        if self.treatment != Treatment::Pending {
            return Ok(());
        }
        self.treatment = Treatment::None;
        if self.decoding.decompress {
            self.look_for_compression()?;
        }
        if self.decoding.encoding != Encoding::Raw {
            self.look_for_mark(self.decoding.encoding)?;
        }
        Ok(())
    }

    fn look_for_compression(&mut self) -> io::Result<()> {
        let file = match &self.file {
            Some(file) if !self.decoding.is_inline => file.clone(),
            _ => return self.unpack_on_this_thread(),
        };
        let mut source = Lookahead::new(Blocking(file.clone()), HEAD);
        let Some(format) = compression_of(&mut source)? else {
            self.set_source(source);
            return Ok(());
        };
        let spare = spare_threads();
        if spare == 0 {
            self.set_source(source);
            return self.unpack_on_this_thread();
        }
        let allowed = self.decoding.threads.or_else(|| std::thread::available_parallelism().ok());
        let threads = allowed.map_or(1, usize::from).min(spare);
        let config = PartConfig::new(format, self.decoding.interrupt.clone());
        let decompressed = match self.regular {
            Some(regular) if threads > 1 => Decompressed::in_parts(file, regular.origin, config, threads)?,
            _ => Decompressed::new(source, config),
        };
        self.backlog = Some(decompressed.backlog());
        self.set_source(decompressed);
        self.treatment = Treatment::Decompress;
        Ok(())
    }

    /// For a reader that the host gives, which cannot go to another thread, and where no other thread is wanted.
    fn unpack_on_this_thread(&mut self) -> io::Result<()> {
        let mut source = Lookahead::new(self.take_source(), HEAD);
        let Some(format) = compression_of(&mut source)? else {
            self.source = Box::new(source);
            return Ok(());
        };
        self.set_source(Unpacked::new(source, format));
        self.treatment = Treatment::Decompress;
        Ok(())
    }

    fn take_source(&mut self) -> Box<dyn Read + 'a> {
        std::mem::replace(&mut self.source, Box::new(io::empty()))
    }

    fn look_for_mark(&mut self, encoding: Encoding) -> io::Result<()> {
        let mut source = Lookahead::new(self.take_source(), HEAD);
        let head = source.peek(|head| MARKS.iter().any(|mark| mark.len() > head.len() && mark.starts_with(head)))?;
        let encoding = match encoding {
            _ if MARKS[3..].iter().any(|mark| head.starts_with(mark)) => {
                return Err(io::Error::other("it is UTF-32, which rawk cannot decode"));
            }
            // Decoding would hide what it is.
            _ if matches!(identify(head), Verdict::Is(_)) => None,
            Encoding::Named(encoding) => Some(encoding),
            Encoding::Dos(upper_half) if encoding_rs::Encoding::for_bom(head).is_none() => {
                self.decode_by(Box::new(DosDecoded::new(source, upper_half)));
                return Ok(());
            }
            _ if head.starts_with(UTF8_MARK) => {
                source.consume(UTF8_MARK.len());
                self.note_dropped_mark();
                None
            }
            _ => encoding_rs::Encoding::for_bom(head).map(|found| found.0),
        };
        match encoding {
            Some(encoding) => self.decode_by(Box::new(Decoded::new(source, encoding))),
            None => self.source = Box::new(source),
        }
        Ok(())
    }

    fn decode_by(&mut self, decoder: Box<dyn Read + 'a>) {
        self.source = decoder;
        if self.treatment == Treatment::None {
            self.treatment = Treatment::Decode;
        }
    }

    /// How much has been read: of a regular file as it is stored, and of anything else as it arrives.
    pub fn position(&self) -> u64 {
        let stored =
            self.file.as_ref().filter(|_| self.is_regular_file()).and_then(|file| (&**file).stream_position().ok());
        stored.unwrap_or(self.reader.offset() + self.reader.unread().len() as u64)
    }

    fn note_dropped_mark(&mut self) {
        if self.treatment == Treatment::None {
            self.treatment = Treatment::DropMark;
            self.regular.iter_mut().for_each(|regular| regular.origin += UTF8_MARK.len() as u64);
        }
    }

    pub fn plain_file(&self) -> Option<PlainFile<'_>> {
        let regular = self.regular.filter(|_| !self.is_transformed())?;
        Some(PlainFile {
            file: self.file.as_ref()?,
            offset: regular.origin + self.reader.offset(),
            length: regular.length,
        })
    }

    /// Goes on reading a plain file from the record at `offset`.
    pub fn seek(&mut self, offset: u64) -> io::Result<()> {
        let (Some(file), Some(regular)) = (self.file.clone(), self.regular) else { return Ok(()) };
        self.reader.restart_at(offset - regular.origin, 0);
        (&*file).seek(SeekFrom::Start(offset))?;
        self.attach(file);
        Ok(())
    }

    /// Whether a regular file is now shorter than it was, and was cut before all of it was read.
    pub fn was_truncated(&self) -> bool {
        let shrank = |plain: &PlainFile| plain.file.metadata().is_ok_and(|now| now.len() < plain.length);
        let unread = self.reader.unread().len() as u64;
        self.plain_file().is_some_and(|plain| plain.offset + unread < plain.length && shrank(&plain))
    }

    /// Whether it has a descriptor that it can do without until the next `fill`.
    pub fn can_suspend(&self) -> bool {
        self.file.is_some() && self.is_regular_file() && (!self.is_transformed() || self.reader.is_finished())
    }

    pub fn is_suspended(&self) -> bool {
        self.file.is_none() && self.is_regular_file()
    }

    /// Gives up the descriptor. What is buffered can still be read.
    pub fn close_file(&mut self) -> io::Result<()> {
        self.source = Box::new(io::empty());
        self.file.take().and_then(Arc::into_inner).map_or(Ok(()), sys::close)
    }

    /// Goes on where `close_file` left off, if `file` is still the same file.
    pub fn resume(&mut self, mut file: File) -> io::Result<()> {
        let found = FileId::of(&file.metadata()?);
        let Some(regular) = self.regular.filter(|regular| regular.identity == found) else {
            return Err(io::Error::other("it was replaced while the limit on open files kept it closed"));
        };
        file.seek(SeekFrom::Start(regular.origin + self.reader.offset() + self.reader.unread().len() as u64))?;
        self.attach(Arc::new(file));
        Ok(())
    }
}
