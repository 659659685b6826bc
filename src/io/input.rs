//! A source of bytes joined to a record reader.
//!
//! An [`Input`] stacks readers on its source: decompression, then decoding, then the comment filter or the conversion
//! of JSON documents to lines. Every layer keeps the contract of [`Read`], which the record reader and the read-ahead
//! for threads both rely on: a read of any size above 0 returns at least one byte unless the stream has ended, and data
//! comes before the error that follows it.

use super::binary::{self, Source};
use super::codec::{
    BackgroundDecompressor, BlockQueueState, DecodeOptions, Decompressor, Detection, DosDecoder, Encoding, PartConfig,
    StandardDecoder, UTF8_BOM, has_utf32_bom, identify, is_partial_bom, peek_compression,
};
use super::comments::{CommentFilter, CommentQueue};
use super::host::Stdin;
use super::interruptible::Interruptible;
use super::json::{DocumentReader, Selection};
use super::line_ends::CrlfReader;
use super::lookahead::{Lookahead, read_some};
use super::table_options::{BinaryTable, TableOptions};
use crate::record::{ColumnTypes, Reader, Terminator};
use crate::sys::descriptor::{self, Blocking};
use crate::sys::file_kind::FileKind;
use crate::sys::metadata::{FileId, FileStatus};
use crate::sys::net::Socket;
use crate::sys::{self, memory, terminal};
use std::cell::RefCell;
use std::fs::File;
use std::io::{self, BufRead, Read, Seek, SeekFrom};
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

/// How much is read to look for a signature or a byte-order mark.
const PEEK_SIZE: usize = 4096;

/// The host's reader for standard input, which several inputs may share.
struct SharedReader<'a>(Rc<RefCell<dyn Read + 'a>>);

impl Read for SharedReader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.borrow_mut().read(buffer)
    }
}

/// Returns the saved result of an earlier read, an end or an error, before it reads from `then`.
struct Replay<'a> {
    first: Option<io::Result<usize>>,
    then: Box<dyn Read + 'a>,
}

impl Read for Replay<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.first.take().unwrap_or_else(|| self.then.read(buffer))
    }
}

/// The first transformation that the bytes undergo on their way to the record reader.
#[derive(Clone, Copy, PartialEq)]
pub enum InputTransform {
    /// Not known yet. The first read decides, so that opening never blocks.
    Pending,
    None,
    /// A UTF-8 byte-order mark was dropped.
    DropBom,
    Decompress,
    Decode,
    /// JSON documents are converted to lines. This overrides the other variants.
    JsonToLines,
    /// Parquet or a workbook is converted to CSV. This overrides the other variants too.
    TableToCsv(BinaryTable),
}

/// A regular file, as it was when it was opened.
#[derive(Clone, Copy)]
struct RegularFile {
    identity: FileId,
    length: u64,
    /// The offset at which the reader's stream starts.
    origin: u64,
}

/// A regular file whose bytes reach the record reader unchanged, so that workers can read ranges of it directly.
pub struct PlainFile<'i> {
    pub file: &'i Arc<File>,
    /// The offset of its next record.
    pub offset: u64,
    pub length: u64,
}

pub struct Input<'a> {
    pub reader: Reader,
    source: Box<dyn Read + 'a>,
    /// The file beneath all the layers of `source`. `None` for a host's reader, and while the file is suspended.
    file: Option<Arc<File>>,
    /// The connection beneath all the layers of `source`, if it is not a file.
    socket: Option<Socket>,
    regular: Option<RegularFile>,
    decoding: DecodeOptions,
    transform: InputTransform,
    filters_comments: bool,
    /// Whether CRLF is read as LF, so that offsets in the text are not those in the file.
    is_text_mode: bool,
    /// Present if the transform is `TableToCsv`.
    column_types: Option<ColumnTypes>,
    /// Present if background threads decompress the source.
    queue_state: Option<BlockQueueState>,
    /// Whether the file is the master side of a pseudo-terminal, which reports the end of the stream as a read error.
    pub is_terminal_master: bool,
    /// The byte that separates fields whatever FS is, for records that an extension has made.
    pub field_separator: Option<u8>,
}

impl<'a> Input<'a> {
    pub fn from_file(mut file: File, terminator: Terminator, decoding: DecodeOptions) -> io::Result<Input<'a>> {
        let status = FileStatus::of(&file)?;
        if status.kind() == FileKind::Directory {
            return Err(sys::error::is_a_directory());
        }
        let mut input = Input::from_reader(Box::new(io::empty()), terminator, decoding);
        if status.kind() == FileKind::Regular {
            let origin = file.stream_position().unwrap_or(0);
            input.regular = Some(RegularFile { identity: status.id(), length: status.size(), origin });
        }
        input.attach(Arc::new(file));
        Ok(input)
    }

    pub fn from_reader(source: Box<dyn Read + 'a>, terminator: Terminator, decoding: DecodeOptions) -> Input<'a> {
        Input {
            reader: Reader::new(terminator),
            source: Box::new(Interruptible::new(source, &decoding.interrupt)),
            file: None,
            socket: None,
            regular: None,
            decoding,
            transform: InputTransform::Pending,
            filters_comments: false,
            is_text_mode: false,
            column_types: None,
            queue_state: None,
            is_terminal_master: false,
            field_separator: None,
        }
    }

    pub fn from_socket(socket: Socket, terminator: Terminator, decoding: DecodeOptions) -> Input<'a> {
        Input { socket: Some(socket.clone()), ..Input::from_reader(Box::new(socket), terminator, decoding) }
    }

    pub fn from_stdin(stdin: &Stdin<'a>, terminator: Terminator, decoding: DecodeOptions) -> io::Result<Input<'a>> {
        match stdin {
            Stdin::Process => Input::from_file(descriptor::duplicate(0)?, terminator, decoding),
            Stdin::Given(reader) => {
                Ok(Input::from_reader(Box::new(SharedReader(reader.clone())), terminator, decoding))
            }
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
        let offset = self.reader.offset();
        self.source = Box::new(CommentFilter::new(self.take_unread(), prefix, offset, removed));
        self.filters_comments = true;
    }

    /// Converts all unread input from JSON documents to lines, for a file whose first bytes have shown that format.
    pub fn convert_json(&mut self, selection: Selection) {
        self.source = Box::new(DocumentReader::new(self.take_unread(), selection));
        self.transform = InputTransform::JsonToLines;
    }

    /// Empties the record reader, and returns the input from its next record on, for a new layer to read.
    fn take_unread(&mut self) -> impl Read + use<'a> {
        let buffered = io::Cursor::new(self.reader.unread().to_vec());
        // A terminal reports its end only once, so a source that has ended is not read again.
        let rest = if self.reader.is_finished() { Box::new(io::empty()) } else { self.take_source() };
        self.reader.restart_at(self.reader.offset(), 0);
        buffered.chain(rest)
    }

    pub fn filters_comments(&self) -> bool {
        self.filters_comments
    }

    /// Buffers all the rest of the input, unless that is over `limit` bytes. Returns whether it did.
    pub fn buffer_to_end(&mut self, limit: usize) -> io::Result<bool> {
        self.start_decoding()?;
        let mut room = if self.reader.is_untouched() { self.stored_len() as usize + PEEK_SIZE } else { 0 };
        while !self.reader.is_finished() && self.reader.unread().len() <= limit {
            self.reader.fill(std::mem::take(&mut room), |room| read_some(&mut self.source, room))?;
        }
        Ok(self.reader.is_finished())
    }

    pub fn transform(&self) -> InputTransform {
        self.transform
    }

    pub fn column_types(&self) -> Option<&ColumnTypes> {
        self.column_types.as_ref()
    }

    pub fn is_regular_file(&self) -> bool {
        self.regular.is_some()
    }

    fn is_transformed(&self) -> bool {
        match self.transform {
            InputTransform::Decompress
            | InputTransform::Decode
            | InputTransform::JsonToLines
            | InputTransform::TableToCsv(_) => true,
            InputTransform::Pending | InputTransform::None | InputTransform::DropBom => self.filters_comments,
        }
    }

    /// Whether the next `fill` may have to wait for longer than `timeout`.
    pub fn may_block(&self, timeout: Duration) -> bool {
        // A converted table has been read to its end, into a temporary file if need be.
        if self.is_regular_file() || self.column_types.is_some() {
            return false;
        }
        // A readable descriptor does not mean that a decoder or a filter has enough input to return.
        self.is_transformed() || self.is_readable(timeout) != Some(true)
    }

    /// Waits up to `timeout` for the descriptor to have input. `None` for a host's reader, which cannot tell.
    fn is_readable(&self, timeout: Duration) -> Option<bool> {
        match &self.socket {
            Some(socket) => Some(socket.is_readable(timeout)),
            None => Some(descriptor::is_readable(self.file.as_ref()?, timeout)),
        }
    }

    /// Whether a read of the descriptor is sure to wait for longer than `timeout`.
    pub fn times_out(&self, timeout: Duration) -> bool {
        !self.is_regular_file() && !self.is_transformed() && self.is_readable(timeout) == Some(false)
    }

    /// Whether `read_ahead` would return within about `timeout`. A host's reader is assumed to be ready.
    pub fn is_ready(&self, timeout: Duration) -> bool {
        if (self.is_regular_file() && !timeout.is_zero()) || self.column_types.is_some() {
            true
        } else if let Some(queue_state) = &self.queue_state {
            queue_state.has_data(timeout)
        } else {
            self.is_readable(timeout).unwrap_or(true)
        }
    }

    /// If the source is a pipe, lets its writer run further ahead.
    pub fn enlarge_pipe(&self) {
        if let Some(file) = &self.file {
            descriptor::enlarge_pipe(file);
        }
    }

    /// Reads into `room`, bypassing the record reader. Returns 0 at the end or on an error, and saves that result for
    /// the next `fill` to report.
    pub fn read_ahead(&mut self, room: &mut [u8]) -> usize {
        let result = read_some(&mut self.source, room);
        if let Ok(count @ 1..) = result {
            return count;
        }
        let then = self.take_source();
        self.source = Box::new(Replay { first: Some(result), then });
        0
    }

    /// Returns read-ahead bytes to the record reader. The next `used` bytes of input were processed elsewhere, and
    /// `rest`, which follows them, replaces the reader's buffer.
    pub fn return_read_ahead<'r>(&mut self, used: u64, rest: impl Iterator<Item = &'r [u8]> + Clone) -> io::Result<()> {
        self.reader.restart_at(self.reader.offset() + used, rest.clone().map(<[u8]>::len).sum::<usize>() + PEEK_SIZE);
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
        // With a regex terminator, some buffered text is searched again after each fill. Reading at least as much
        // new text keeps the total time linear.
        let rescan_len = self.reader.rescan_len();
        let mut wanted = if rescan_len > 64 << 10 { rescan_len } else { 0 };
        loop {
            let count = self.reader.fill(0, |room| match read_some(&mut self.source, room) {
                Err(error) if self.is_terminal_master && terminal::is_hangup(&error) => Ok(0),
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
        if self.transform != InputTransform::Pending {
            return Ok(());
        }
        self.transform = InputTransform::None;
        if self.decoding.decompress {
            self.add_decompressor()?;
        }
        if let Some(options) = self.decoding.table.take()
            && let Some(format) = self.table_format(&options)?
        {
            return self.add_table_converter(format, options);
        }
        if self.decoding.encoding != Encoding::Raw {
            self.add_decoder(self.decoding.encoding)?;
        }
        if sys::platform::HAS_TEXT_MODE && self.decoding.is_text_mode {
            self.source = Box::new(CrlfReader::new(self.take_source()));
            self.is_text_mode = true;
        }
        if let Some(selection) = self.decoding.json.clone() {
            self.add_document_reader(selection)?;
        }
        Ok(())
    }

    /// The format that `options` prescribe, or else the one that the first bytes show.
    fn table_format(&mut self, options: &TableOptions) -> io::Result<Option<BinaryTable>> {
        if options.format.is_some() {
            return Ok(options.format);
        }
        let mut source = Lookahead::new(self.take_source(), PEEK_SIZE);
        let detection = identify(source.peek(|head| identify(head) == Detection::Undecided)?);
        self.source = Box::new(source);
        Ok(if let Detection::Is(format) = detection { format.table() } else { None })
    }

    #[cold]
    fn add_table_converter(&mut self, format: BinaryTable, options: TableOptions) -> io::Result<()> {
        if self.decoding.is_inline {
            // The worker bails out, and the main VM opens the file.
            return Err(io::Error::other("a worker cannot start threads to decode it"));
        }
        let mut stream = self.take_source();
        let source = match self.plain_file() {
            Some(plain) => Source::new(plain.file.clone(), plain.offset..plain.length),
            None => Source::spool(&mut stream)?,
        };
        let table = binary::convert(format, source, options, self.allowed_threads().min(memory::spare_threads()))?;
        self.set_source(table.text);
        self.column_types = Some(table.types);
        self.queue_state = None;
        self.transform = InputTransform::TableToCsv(format);
        Ok(())
    }

    /// How many threads the options allow for decoding.
    fn allowed_threads(&self) -> usize {
        self.decoding.threads.or_else(|| std::thread::available_parallelism().ok()).map_or(1, usize::from)
    }

    fn add_document_reader(&mut self, selection: Selection) -> io::Result<()> {
        let mut source = Lookahead::new(self.take_source(), PEEK_SIZE);
        if let Detection::Is(_) = identify(source.peek(|head| identify(head) == Detection::Undecided)?) {
            // The row reader refuses a binary file by the name of its format, which says more than a syntax error.
            self.source = Box::new(source);
            return Ok(());
        }
        self.source = Box::new(DocumentReader::new(source, selection));
        self.transform = InputTransform::JsonToLines;
        Ok(())
    }

    fn add_decompressor(&mut self) -> io::Result<()> {
        let Some(file) = self.file.clone() else { return self.decompress_inline() };
        if self.decoding.is_inline {
            return self.decompress_inline();
        }
        let mut source = Lookahead::new(Blocking(file.clone()), PEEK_SIZE);
        let Some(format) = peek_compression(&mut source)? else {
            self.set_source(source);
            return Ok(());
        };
        let spare = memory::spare_threads();
        if spare == 0 {
            self.set_source(source);
            return self.decompress_inline();
        }
        let threads = self.allowed_threads().min(spare);
        let config = PartConfig::new(format, self.decoding.interrupt.clone());
        let decompressed = match self.regular {
            Some(regular) if threads > 1 => BackgroundDecompressor::in_parts(file, regular.origin, config, threads)?,
            _ => BackgroundDecompressor::new(source, config),
        };
        self.queue_state = Some(decompressed.queue_state());
        self.set_source(decompressed);
        self.transform = InputTransform::Decompress;
        Ok(())
    }

    /// Adds a decompressor, if one is needed, that runs on the reading thread. A host's reader cannot be sent to
    /// another thread, and a worker or a process that is short of memory should not start one.
    fn decompress_inline(&mut self) -> io::Result<()> {
        let mut source = Lookahead::new(self.take_source(), PEEK_SIZE);
        let Some(format) = peek_compression(&mut source)? else {
            self.source = Box::new(source);
            return Ok(());
        };
        self.set_source(Decompressor::new(source, format));
        self.transform = InputTransform::Decompress;
        Ok(())
    }

    fn take_source(&mut self) -> Box<dyn Read + 'a> {
        std::mem::replace(&mut self.source, Box::new(io::empty()))
    }

    /// Adds the decoder for `encoding`, or for the encoding that a byte-order mark gives.
    fn add_decoder(&mut self, encoding: Encoding) -> io::Result<()> {
        let mut source = Lookahead::new(self.take_source(), PEEK_SIZE);
        let head = source.peek(is_partial_bom)?;
        if has_utf32_bom(head) {
            return Err(io::Error::other("it is UTF-32, which rawk cannot decode"));
        }
        if let Detection::Is(_) = identify(head) {
            // Decoding a binary file would hide its magic number from the warning about it.
            self.source = Box::new(source);
            return Ok(());
        }
        let from_bom = encoding_rs::Encoding::for_bom(head).map(|(encoding, _len)| encoding);
        match (encoding, from_bom) {
            // This decoder itself lets a byte-order mark override the name.
            (Encoding::Named(named), _) => self.set_decoder(Box::new(StandardDecoder::new(source, named))),
            (Encoding::Dos(upper_half), None) => self.set_decoder(Box::new(DosDecoder::new(source, upper_half))),
            (Encoding::Raw | Encoding::FromBom, None) => self.source = Box::new(source),
            (_, Some(marked)) if marked == encoding_rs::UTF_8 => {
                source.consume(UTF8_BOM.len());
                self.note_dropped_bom();
                self.source = Box::new(source);
            }
            (_, Some(marked)) => self.set_decoder(Box::new(StandardDecoder::new(source, marked))),
        }
        Ok(())
    }

    fn set_decoder(&mut self, decoder: Box<dyn Read + 'a>) {
        self.source = decoder;
        if self.transform == InputTransform::None {
            self.transform = InputTransform::Decode;
        }
    }

    /// How much has been read: of a regular file as it is stored, and of anything else as it arrives.
    pub fn position(&self) -> u64 {
        if self.is_regular_file()
            && let Some(mut file) = self.file.as_deref()
            && let Ok(position) = file.stream_position()
        {
            return position;
        }
        self.bytes_delivered()
    }

    /// How many bytes the record reader has been given, whether or not it has split them into records.
    fn bytes_delivered(&self) -> u64 {
        self.reader.offset() + self.reader.unread().len() as u64
    }

    fn note_dropped_bom(&mut self) {
        if self.transform == InputTransform::None {
            self.transform = InputTransform::DropBom;
            if let Some(regular) = &mut self.regular {
                regular.origin += UTF8_BOM.len() as u64;
            }
        }
    }

    pub fn plain_file(&self) -> Option<PlainFile<'_>> {
        if self.is_transformed() || self.is_text_mode {
            return None;
        }
        let regular = self.regular?;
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
        let (Some(file), Some(regular), false) = (&self.file, self.regular, self.is_transformed()) else {
            return false;
        };
        let read = if self.is_text_mode { self.position() } else { regular.origin + self.bytes_delivered() };
        read < regular.length && file.metadata().is_ok_and(|now| now.len() < regular.length)
    }

    /// True if the file can be closed to free its descriptor, and reopened at the same offset before the next `fill`.
    pub fn can_suspend(&self) -> bool {
        self.file.is_some() && self.is_regular_file() && (self.plain_file().is_some() || self.reader.is_finished())
    }

    pub fn is_suspended(&self) -> bool {
        self.file.is_none() && self.is_regular_file()
    }

    /// Closes the descriptor. Buffered records can still be read.
    pub fn close_file(&mut self) -> io::Result<()> {
        self.source = Box::new(io::empty());
        self.socket = None;
        match self.file.take().and_then(Arc::into_inner) {
            Some(file) => sys::file::close(file),
            // There is no file, or another thread still holds it and will close it.
            None => Ok(()),
        }
    }

    /// Continues where `close_file` left off. Fails if the reopened `file` is not the same file.
    pub fn resume(&mut self, mut file: File) -> io::Result<()> {
        let found = FileStatus::of(&file)?.id();
        let Some(regular) = self.regular.filter(|regular| regular.identity == found) else {
            return Err(io::Error::other("it was replaced while the limit on open files kept it closed"));
        };
        file.seek(SeekFrom::Start(regular.origin + self.bytes_delivered()))?;
        self.attach(Arc::new(file));
        Ok(())
    }
}
