//! One file or command, read a row at a time.

use super::chunk_splitter::ChunkSplitter;
use super::warnings::{IssuedWarnings, WarningKey};
use super::header::{Header, declared_separator, detect_separator};
use super::preamble::{Ahead, Preamble};
use super::row_filter::{FilterMode, RowFilter};
use crate::config::InputOptions;
use crate::io::{CommentQueue, Detection, Encoding, Input, InputTransform, UTF8_BOM, identify};
use crate::record::{Next, Reader, Splitter, Terminator, csv};
use crate::regex::Span;
use crate::value::Value;
use std::collections::VecDeque;
use std::sync::Arc;

/// What a source is read as.
#[derive(Clone, Copy, PartialEq)]
pub enum InputRole {
    /// The main input. Only this has a preamble, and a header that is not a row too.
    Main,
    /// The same, while it is edited in place. Rows that are passed over are handed out too.
    EditedMain,
    /// `getline < file`
    File,
    Command,
}

pub enum Step {
    /// A row lies here in `Rows::contents`.
    Row(Span),
    /// The input must be filled before it can say.
    NeedInput,
    End,
    /// An operand's preamble and header have been read.
    Start(FileStart),
    /// The text of a row that is not data, with its line end.
    Skipped(Vec<u8>),
    /// A line for standard error.
    Warning(String),
}

/// What stands before an operand's first row.
#[derive(Clone, Default)]
pub struct FileStart {
    /// A byte-order mark, skipped lines and a `sep=` line, as they are in the file.
    pub preamble: Vec<u8>,
    /// The header as it is in the file, and its names.
    pub header: Option<(Vec<u8>, Header)>,
    /// What separates the fields of CSV, if the header has shown that.
    pub separator: Option<u8>,
}

enum Stage {
    Unread,
    Preamble(Preamble),
    Header(FileStart),
    /// The row that names the columns of a source for `getline` is next. A `sep=` line may have named its separator.
    FirstRow(Preamble),
    Data,
}

pub struct RowReader<'a> {
    pub input: Input<'a>,
    name: String,
    purpose: InputRole,
    options: &'a InputOptions,
    stage: Stage,
    screen: RowFilter<'a>,
    /// The names in the first row, in a source for `getline`.
    names: Option<Arc<Header>>,
    /// Whether an extension has said where its records end, rather than RS.
    has_own_records: bool,
    /// Steps that have been worked out and not handed out.
    ready: VecDeque<Step>,
    /// In an edited file whose records are not lines: the comments that have been filtered out and not handed out.
    removed_comments: Option<CommentQueue>,
    /// Whether the last record's terminator ended a line, so that a comment may follow it.
    is_at_line_start: bool,
}

impl<'a> RowReader<'a> {
    pub fn new(input: Input<'a>, name: String, purpose: InputRole, options: &'a InputOptions) -> RowReader<'a> {
        let mesh = match purpose {
            InputRole::Main | InputRole::EditedMain if options.format.has_names() => FilterMode::AllButData,
            InputRole::Command => FilterMode::Nothing,
            _ if options.format.record_kind() == crate::config::RecordKind::Json => FilterMode::AllButData,
            _ if options.comment.is_some() => FilterMode::Comments,
            _ => FilterMode::Nothing,
        };
        let screen = RowFilter::new(options, mesh);
        RowReader {
            input,
            name,
            purpose,
            options,
            stage: Stage::Unread,
            screen,
            names: None,
            has_own_records: false,
            ready: VecDeque::new(),
            removed_comments: None,
            is_at_line_start: true,
        }
    }

    /// A worker's: it holds nothing but the chunk that `load` puts in it. `separator` is that of the fields.
    pub fn of_chunks(cutter: ChunkSplitter, separator: Option<u8>, options: &'a InputOptions) -> RowReader<'a> {
        let terminator = options.terminator(cutter.csv_separator, cutter.line_end);
        let mut input = Input::from_reader(Box::new(std::io::empty()), terminator, Default::default());
        input.reader.set_lines(None);
        if options.format.is_csv() && options.format.has_header() {
            input.reader.index_cells();
        }
        let mut rows =
            RowReader { stage: Stage::Data, ..RowReader::new(input, String::new(), InputRole::Main, options) };
        // Comments that are not records have been filtered out of the chunks already.
        rows.screen.follow_terminator(rows.input.reader.terminator());
        rows.screen.restart(separator);
        rows
    }

    /// Makes the `len` bytes that `read` gives all that there is to read.
    pub fn load(&mut self, len: usize, read: impl FnOnce(&mut [u8]) -> std::io::Result<()>) -> std::io::Result<()> {
        let reader = &mut self.input.reader;
        // With room to spare, the block fits the next chunk too.
        reader.restart_at(0, (len + (16 << 10)).next_multiple_of(64 << 10));
        reader.fill(len, |room| read(&mut room[..len]).map(|()| len))?;
        reader.fill(0, |_| Ok(0))?;
        self.screen.restart(self.screen.separator());
        Ok(())
    }

    /// How many rows are buffered.
    pub fn count_ahead(&mut self) -> usize {
        let reader = &mut self.input.reader;
        reader.index(usize::MAX);
        let (bytes, ends) = (reader.bytes(), reader.known_ends());
        let first = bytes.len() - reader.unread().len();
        let rest = ends.last().map_or(first, |&end| end as usize + 1);
        let ends = ends.iter().map(|&end| end as usize).chain((rest < bytes.len()).then_some(bytes.len()));
        if self.screen.mesh() == FilterMode::Nothing {
            return ends.count();
        }
        let mut start = first;
        ends.filter(|&end| self.screen.trim(bytes, std::mem::replace(&mut start, end + 1)..end).is_some()).count()
    }

    /// How many line ends are buffered, where warnings name their line. Otherwise 0.
    pub fn count_line_ends(&self) -> usize {
        let reader = &self.input.reader;
        if self.drops_cr() { reader.line_at(reader.bytes().len()) - 1 } else { 0 }
    }

    /// Whether an edit in place needs `next` to see every record, in order to put back the comments among them.
    pub fn holds_comments(&self) -> bool {
        self.removed_comments.is_some()
    }

    pub fn drops_cr(&self) -> bool {
        self.options.format.is_csv() || self.options.format.has_names()
    }

    /// The name that it was opened by.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn purpose(&self) -> InputRole {
        self.purpose
    }

    pub fn mark_as_edited(&mut self) {
        self.purpose = InputRole::EditedMain;
    }

    /// Whether all that stands before the first row has been handed out.
    pub fn has_started(&self) -> bool {
        matches!(self.stage, Stage::Data) && self.ready.is_empty()
    }

    /// The buffered input, which rows are parts of.
    #[inline(always)]
    pub fn contents(&self) -> &Value {
        self.input.reader.contents()
    }

    fn is_operand(&self) -> bool {
        matches!(self.purpose, InputRole::Main | InputRole::EditedMain)
    }

    /// Whether each record is a row as it stands, so that the caller may take those that the reader already knows.
    #[inline(always)]
    pub fn are_plain(&self) -> bool {
        self.screen.mesh() == FilterMode::Nothing && matches!(self.stage, Stage::Data)
    }

    pub fn names(&self) -> Option<&Arc<Header>> {
        self.names.as_ref()
    }

    /// The next row of a source that has started, if the reader knows it and there is nothing to say about it.
    #[inline(always)]
    pub fn next_clear(&mut self) -> Option<Span> {
        let reader = &mut self.input.reader;
        let row =
            self.screen.trim(reader.bytes(), reader.peek_known()?).filter(|row| self.screen.is_clear(reader, row))?;
        reader.next_known();
        Some(row)
    }

    /// `splitter` is the program's. An error is a message that ends the run.
    pub fn next(&mut self, splitter: &Splitter, doubts: &mut IssuedWarnings) -> Result<Step, String> {
        loop {
            if let Some(step) = self.ready.pop_front() {
                return Ok(step);
            }
            let step = match self.stage {
                Stage::Unread if self.input.reader.is_untouched() => Some(Step::NeedInput),
                Stage::Unread => self.look_at_start(doubts)?,
                Stage::Preamble(_) => self.pass_preamble()?,
                Stage::Header(_) => self.read_header(splitter, doubts)?,
                Stage::FirstRow(_) => self.read_first_row(splitter, doubts)?,
                Stage::Data => self.read_row(splitter, doubts)?,
            };
            match step {
                Some(step) if self.ready.is_empty() => return Ok(step),
                step => self.ready.extend(step),
            }
        }
    }

    fn cannot_edit<T>(&self, why: &str) -> Result<T, String> {
        Err(format!("cannot edit {:?} in place: {why}", self.name))
    }

    fn look_at_start(&mut self, doubts: &mut IssuedWarnings) -> Result<Option<Step>, String> {
        let start = self.input.reader.unread();
        let is_edited = self.purpose == InputRole::EditedMain;
        let remark = match (identify(start), self.input.transform()) {
            (Detection::Is(container), _) if self.purpose != InputRole::Command => {
                let advice = format!("{:?} {}", self.name, container.advice(&self.name));
                if is_edited || self.screen.mesh() == FilterMode::AllButData {
                    return Err(advice);
                }
                doubts.raise(WarningKey::Binary(self.name.clone())).then(|| format!("warning: {advice}"))
            }
            (_, InputTransform::Decompress) if is_edited => return self.cannot_edit("it would lose its compression"),
            (_, InputTransform::Decode) if is_edited => return self.cannot_edit("it would lose its encoding"),
            _ if is_edited && is_utf16(start) => return self.cannot_edit("it is UTF-16"),
            _ => self.hint().filter(|_| self.is_operand() && doubts.raise(WarningKey::Marks)),
        };
        self.stage = match self.purpose {
            InputRole::Main | InputRole::EditedMain => Stage::Preamble(Preamble::new(is_edited)),
            _ if self.options.format.has_header() => Stage::FirstRow(Preamble::default()),
            _ => Stage::Data,
        };
        if !self.is_operand() {
            self.choose_comment_filter();
        }
        if self.options.format.has_names() {
            self.input.reader.count_lines();
        }
        Ok(remark.map(Step::Warning))
    }

    /// Decides whether comments are dropped as records or filtered out of the bytes. Runs whenever the terminator is
    /// settled or changed, so that no record is cut from text that still holds a comment.
    fn choose_comment_filter(&mut self) {
        let Some(prefix) = self.screen.follow_terminator(self.input.reader.terminator()) else { return };
        if !self.input.filters_comments() {
            self.removed_comments = (self.purpose == InputRole::EditedMain).then(CommentQueue::default);
            self.input.filter_comments(prefix, self.removed_comments.clone());
        }
    }

    /// Queues the removed comments that stood before `offset` in the stream. One from inside a record goes above it.
    fn restore_comments(&mut self, offset: u64) -> Result<(), String> {
        let (Some(removed), Stage::Data) = (&self.removed_comments, &self.stage) else { return Ok(()) };
        while let Some(comment) = removed.borrow_mut().pop_front_if(|comment| comment.offset < offset) {
            if !self.is_at_line_start {
                return self.cannot_edit("a comment stands inside a record that does not start a line");
            }
            self.ready.push_back(Step::Skipped(comment.text));
        }
        Ok(())
    }

    fn hint(&self) -> Option<String> {
        let reader = &self.input.reader;
        let start = reader.unread();
        let has_crlf =
            || start.split_inclusive(|&byte| byte == b'\n').next().is_some_and(|line| line.ends_with(b"\r\n"));
        let has_only_cr =
            || !start.contains(&b'\n') && start.trim_ascii_end().contains(&b'\r') && !start.contains(&b'"');
        let (severity, advice) = match start {
            _ if self.options.format.is_csv() && !self.options.format.has_header() && has_only_cr() => {
                ("warning", "ends its lines with CR alone, so it is one record; -H reads such a file")
            }
            _ if self.options.effective_decoding().encoding != Encoding::Raw => return None,
            _ if is_utf16(start) => ("warning", "starts with a UTF-16 byte-order mark; decode it with --encoding auto"),
            _ if !self.options.hints => return None,
            _ if start.starts_with(UTF8_BOM) => {
                ("hint", "starts with a UTF-8 byte-order mark, which stays in $1; --encoding auto drops it")
            }
            _ if reader.splits_lines() && has_crlf() => {
                ("hint", "has CRLF line ends, so each record ends in a CR; -v RS='\\r?\\n' drops it")
            }
            _ => return None,
        };
        Some(format!("{severity}: {:?} {advice}", self.name))
    }

    fn pass_preamble(&mut self) -> Result<Option<Step>, String> {
        let Stage::Preamble(preamble) = &mut self.stage else { return Ok(None) };
        let has_preamble = self.options.format.has_names() || self.options.skip_lines > 0;
        let ahead = if has_preamble { preamble.pass(&mut self.input.reader, self.options) } else { Ahead::End };
        if matches!(ahead, Ahead::NeedInput) {
            return Ok(Some(Step::NeedInput));
        }
        let mark = if self.input.transform() == InputTransform::DropBom { UTF8_BOM } else { b"" };
        let mut start = FileStart {
            preamble: [mark, preamble.text.as_deref().unwrap_or_default()].concat(),
            ..FileStart::default()
        };
        let declared = preamble.declared;
        let step = match ahead {
            Ahead::Line(len, end) if self.options.format.has_header() => {
                start.separator = self.adopt_layout(len, end, declared, b',')?;
                if start.separator.is_some() {
                    self.input.reader.index_cells();
                }
                self.stage = Stage::Header(start);
                None
            }
            _ => {
                if matches!(ahead, Ahead::Line(_, b"\r")) {
                    self.input.reader.set_terminator(Terminator::Byte(b'\r'));
                }
                self.stage = Stage::Data;
                Some(Step::Start(start))
            }
        };
        self.choose_comment_filter();
        Ok(step)
    }

    /// Takes the line end from the header's first line, and in CSV the separator, which it returns.
    fn adopt_layout(&mut self, len: usize, end: &[u8], declared: Option<u8>, usual: u8) -> Result<Option<u8>, String> {
        let reader = &mut self.input.reader;
        let line = &reader.unread()[..len];
        if line.contains(&0) && matches!(self.purpose, InputRole::Main | InputRole::EditedMain) {
            let name = &self.name;
            return Err(format!("the header of {name:?} holds NUL bytes; if it is UTF-16, name that with --encoding"));
        }
        let given = self.options.separator.or(declared);
        let separator = self.options.format.is_csv().then(|| given.or_else(|| detect_separator(line)).unwrap_or(usual));
        if separator.is_some() || reader.splits_lines() {
            reader.set_terminator(self.options.terminator(separator, if end == b"\r" { b'\r' } else { b'\n' }));
        }
        Ok(separator)
    }

    fn read_header(&mut self, splitter: &Splitter, doubts: &mut IssuedWarnings) -> Result<Option<Step>, String> {
        let Stage::Header(start) = &self.stage else { return Ok(None) };
        let splitter = self.options.splitter_for(start.separator, splitter);
        let header = match self.read_row(&splitter, doubts)? {
            Some(Step::Row(span)) => {
                let names = self.names_in(span.clone(), &splitter)?;
                Some((self.input.reader.with_terminator(&span).to_vec(), names))
            }
            Some(Step::End) => None,
            step => return Ok(step),
        };
        let Stage::Header(start) = std::mem::replace(&mut self.stage, Stage::Data) else { return Ok(None) };
        Ok(Some(Step::Start(FileStart { header, ..start })))
    }

    fn names_in(&self, row: Span, splitter: &Splitter) -> Result<Header, String> {
        Header::read(self.contents(), row, splitter, &self.name).map_err(|error| error.to_string())
    }

    /// Takes the names and the separator of a source for `getline` from its first row, and hands that out.
    fn read_first_row(&mut self, splitter: &Splitter, doubts: &mut IssuedWarnings) -> Result<Option<Step>, String> {
        let Stage::FirstRow(preamble) = &mut self.stage else { return Ok(None) };
        let declared = preamble.declared;
        let separator = match preamble.peek_line(&self.input.reader, self.options) {
            _ if !self.options.format.is_csv() => None,
            Ahead::Line(len, end) => {
                self.adopt_layout(len, end, declared, splitter.rule.csv_separator().unwrap_or(b','))?
            }
            Ahead::NeedInput => return Ok(Some(Step::NeedInput)),
            Ahead::End => return Ok(Some(Step::End)),
        };
        let splitter = self.options.splitter_for(separator, splitter);
        self.stage = Stage::FirstRow(Preamble::after(declared));
        let step = self.read_row(&splitter, doubts)?;
        if let Some(Step::Row(row)) = &step {
            self.names = Some(Arc::new(self.names_in(row.clone(), &splitter)?));
            let declares =
                declared_separator(&self.input.reader.bytes()[row.clone()]).filter(|_| self.options.format.is_csv());
            self.stage = if declares.is_some() || row.is_empty() {
                Stage::FirstRow(Preamble::after(declares.or(declared)))
            } else {
                Stage::Data
            };
        }
        Ok(step)
    }

    fn read_row(&mut self, splitter: &Splitter, doubts: &mut IssuedWarnings) -> Result<Option<Step>, String> {
        let reader = &mut self.input.reader;
        let mut span = match reader.next().map_err(|error| error.to_string())? {
            Next::Record(span) => span,
            Next::NeedInput => return Ok(Some(Step::NeedInput)),
            Next::End => return self.restore_comments(u64::MAX).map(|()| Some(Step::End)),
        };
        if self.removed_comments.is_some() {
            let ends_line = reader.with_terminator(&span).ends_with(b"\n");
            let end = reader.offset_of(span.end.max(span.start + 1));
            self.restore_comments(end)?;
            self.is_at_line_start = ends_line;
        }
        let reader = &mut self.input.reader;
        let record = &reader.bytes()[span.clone()];
        let is_comment = self.screen.is_comment(record);
        // A quote in a comment opens nothing.
        if is_comment
            && let Terminator::Csv(_, line_end) = *reader.terminator()
            && let Some(len) = memchr::memchr(line_end, record)
        {
            span.end = span.start + len;
            reader.rewind_to(span.end + 1);
        }
        if reader.has_open_quote() && !is_comment {
            let quote = span.start + csv::open_quote(&reader.bytes()[span.clone()]);
            self.warn(quote, "the quote that opens on this line is never closed, so the rest of the file is one field");
        }
        Ok(if self.screen.mesh() == FilterMode::Nothing {
            Some(Step::Row(span))
        } else {
            self.screened(span, splitter, doubts)
        })
    }

    fn screened(&mut self, span: Span, splitter: &Splitter, doubts: &mut IssuedWarnings) -> Option<Step> {
        let reader = &self.input.reader;
        self.screen.set_separator(splitter.rule.separator_byte(), doubts);
        let Some(row) = self.screen.trim(reader.bytes(), span.clone()) else {
            let is_wanted = self.purpose == InputRole::EditedMain;
            return is_wanted.then(|| Step::Skipped(reader.with_terminator(&span).to_vec()));
        };
        if let Some(message) = self.screen.inspect(reader, &row, doubts) {
            self.warn(row.start, &message);
        }
        Some(Step::Row(row))
    }

    fn warn(&mut self, offset: usize, message: &str) {
        self.ready.push_back(Step::Warning(self.warning(offset, message)));
    }

    /// A warning about something at an offset in `contents`.
    pub fn warning(&self, offset: usize, message: &str) -> String {
        let reader: &Reader = &self.input.reader;
        let line = (offset <= reader.bytes().len()).then(|| format!(":{}", reader.line_at(offset)));
        format!("{}{}: warning: {message}", self.name, line.unwrap_or_default())
    }

    /// Applies from the next row on.
    pub fn set_terminator(&mut self, terminator: Terminator) {
        if self.has_own_records {
            return;
        }
        self.input.reader.set_terminator(terminator);
        if !matches!(self.stage, Stage::Unread | Stage::Preamble(_)) {
            self.choose_comment_filter();
        }
    }

    /// Ends records at this for good.
    pub fn with_own_records(mut self, terminator: Terminator) -> RowReader<'a> {
        self.set_terminator(terminator);
        RowReader { has_own_records: true, ..self }
    }

    pub fn has_own_records(&self) -> bool {
        self.has_own_records
    }
}

fn is_utf16(start: &[u8]) -> bool {
    matches!(start, [0xff, 0xfe, ..] | [0xfe, 0xff, ..])
}
