//! Reading the current operand and the named streams.

use super::{Source, StreamId, Streams};
use crate::input::{RowReader, Step};
use crate::io::ProgressLine;
use crate::record::{Splitter, Terminator};
use crate::runtime::stop::Fallible;
use crate::runtime::streams::stream::Stream;
use std::fs::File;
use std::io::{self};

impl<'a> Streams<'a> {
    #[inline(always)]
    pub fn main(&mut self) -> Option<&mut RowReader<'a>> {
        self.main.as_mut()
    }

    /// `None` if that half of a coprocess has been closed.
    #[inline]
    pub fn input(&mut self, id: StreamId) -> Option<&mut RowReader<'a>> {
        self.streams[id.0].as_mut()?.rows.as_mut()
    }

    /// A source that is known to be open.
    #[inline(always)]
    pub fn rows(&mut self, source: Source) -> &mut RowReader<'a> {
        rows_of(source, &mut self.main, &mut self.streams).expect("the source was checked to be open")
    }

    pub fn step(&mut self, source: Source, splitter: &Splitter) -> Fallible<Step> {
        let rows = rows_of(source, &mut self.main, &mut self.streams);
        Ok(rows.map_or(Ok(Step::End), |rows| rows.next(splitter, &mut self.doubts))?)
    }

    /// Reads more of a source, which is opened again if it was suspended.
    pub fn fill(&mut self, source: Source) -> io::Result<()> {
        if let (Source::Stream(id), true) = (source, self.rows(source).input.is_suspended()) {
            let file = self.retrying(|streams| File::open(streams.location(id)))?;
            self.rows(source).input.resume(file)?;
        }
        self.rows(source).input.fill()?;
        if source == Source::Main {
            self.show_progress(|rows| rows.input.position());
        }
        Ok(())
    }

    /// A warning about something at an offset in what a source has buffered.
    pub fn warning(&mut self, source: Source, offset: usize, message: &str) -> String {
        self.rows(source).warning(offset, message)
    }

    pub fn set_terminator(&mut self, terminator: &Terminator) {
        let named = self.streams.iter_mut().flatten().filter_map(|stream| stream.rows.as_mut());
        named.chain(&mut self.main).for_each(|rows| rows.set_terminator(terminator.clone()));
    }

    /// Returns whether an operand was open.
    pub fn close_main(&mut self) -> Fallible<bool> {
        let Some(rows) = self.main.take() else { return Ok(false) };
        self.consumed += rows.input.reader.offset();
        self.meter.iter_mut().for_each(ProgressLine::end_file);
        if rows.input.reader.is_finished() && rows.input.was_truncated() {
            self.spoil_edit(&io::Error::other("it was truncated"));
            self.say(&format!("warning: {:?} was truncated while it was being read", rows.name()))?;
        }
        Ok(true)
    }
}

#[inline(always)]
fn rows_of<'s, 'a>(
    source: Source,
    main: &'s mut Option<RowReader<'a>>,
    streams: &'s mut [Option<Stream<'a>>],
) -> Option<&'s mut RowReader<'a>> {
    match source {
        Source::Main => main.as_mut(),
        Source::Stream(id) => streams[id.0].as_mut()?.rows.as_mut(),
    }
}
