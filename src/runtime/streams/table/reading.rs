//! Reading the main input and the named streams.

use super::{InputId, StreamId, Streams};
use crate::input::{RowReader, Step};
use crate::io::{Channel, describe_read_error};
use crate::record::{Splitter, Terminator};
use crate::regex::Span;
use crate::runtime::error::{Fallible, Stop};
use crate::runtime::streams::stream::Stream;
use crate::value::Value;
use std::fs::File;
use std::io;

impl<'a> Streams<'a> {
    #[inline(always)]
    pub fn main(&mut self) -> Option<&mut RowReader<'a>> {
        self.main.as_mut()
    }

    /// The name of the main input's latest file, for messages.
    pub fn main_name(&self) -> &str {
        self.main_name.as_deref().unwrap_or_default()
    }

    pub fn set_main_name(&mut self, name: String) {
        self.main_name = Some(name);
    }

    /// Whether the main input has had a file yet.
    pub fn has_had_main(&self) -> bool {
        self.main_name.is_some()
    }

    /// The error that ends the run when the main input cannot be read.
    pub fn main_read_error(&self, error: &io::Error) -> Box<Stop> {
        describe_read_error(self.main_name(), error).into()
    }

    /// The fast path of `getline variable < file`: the stream is open, and its next record is buffered and needs no
    /// check. Returns the buffer and the record's range in it. The caller must not need RT.
    #[inline(never)]
    pub fn next_buffered_line(&mut self, channel: Channel, name: &Value) -> Option<(&Value, Span)> {
        // A coprocess must be flushed before each read.
        if channel == Channel::Coprocess || !name.is_text() {
            return None;
        }
        let id = self.find(name, channel)?;
        let rows = self.input(id)?;
        if !rows.is_unfiltered() {
            return None;
        }
        let span = rows.input.reader.next_indexed()?;
        Some((rows.input.reader.contents(), span))
    }

    /// A stream's input half. `None` if it has none, as when that half of a coprocess has been closed.
    #[inline]
    pub fn input(&mut self, id: StreamId) -> Option<&mut RowReader<'a>> {
        self.streams[id.0].as_mut()?.rows.as_mut()
    }

    /// The reader of an input. Panics if the input is not open.
    #[inline(always)]
    pub fn rows(&mut self, source: InputId) -> &mut RowReader<'a> {
        rows_of(source, &mut self.main, &mut self.streams).expect("the source was checked to be open")
    }

    pub fn step(&mut self, source: InputId, splitter: &Splitter) -> Fallible<Step> {
        let Some(rows) = rows_of(source, &mut self.main, &mut self.streams) else { return Ok(Step::End) };
        Ok(rows.next(splitter, &mut self.issued_warnings)?)
    }

    /// Reads more of a source, which is opened again if it was suspended.
    pub fn fill(&mut self, source: InputId) -> io::Result<()> {
        if let InputId::Stream(id) = source
            && self.rows(source).input.is_suspended()
        {
            let file = self.retrying(|streams| File::open(streams.location(id)))?;
            self.rows(source).input.resume(file)?;
        }
        self.rows(source).input.fill()?;
        if source == InputId::Main {
            self.show_progress(|rows| rows.input.position());
        }
        Ok(())
    }

    /// Formats a warning about the data at `offset` in an input's buffer.
    pub fn warning(&mut self, source: InputId, offset: usize, message: &str) -> String {
        self.rows(source).warning(offset, message)
    }

    pub fn set_terminator(&mut self, terminator: &Terminator) {
        self.terminator = terminator.clone();
        let named = self.streams.iter_mut().flatten().filter_map(|stream| stream.rows.as_mut());
        for rows in named.chain(&mut self.main) {
            rows.set_terminator(terminator.clone());
        }
    }

    /// Closes the main input's current file, and returns whether one was open.
    pub fn close_main(&mut self) -> Fallible<bool> {
        let Some(rows) = self.main.take() else { return Ok(false) };
        self.consumed += rows.input.reader.offset();
        if let Some(progress) = &mut self.progress {
            progress.end_file();
        }
        if rows.input.reader.is_finished() && rows.input.was_truncated() {
            self.fail_edit(&io::Error::other("it was truncated"));
            self.print_message(&format!("warning: {:?} was truncated while it was being read", rows.name()))?;
        }
        Ok(true)
    }
}

#[inline(always)]
fn rows_of<'s, 'a>(
    source: InputId,
    main: &'s mut Option<RowReader<'a>>,
    streams: &'s mut [Option<Stream<'a>>],
) -> Option<&'s mut RowReader<'a>> {
    match source {
        InputId::Main => main.as_mut(),
        InputId::Stream(id) => streams[id.0].as_mut()?.rows.as_mut(),
    }
}
