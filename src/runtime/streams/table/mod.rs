//! [`Streams`], the table of everything that a run has open.
//!
//! This file has the state, and the operations that end a run. Each submodule adds the methods for one job.

mod aliases;
mod editing;
pub mod fork;
mod named;
mod network;
mod opening;
mod progress;
mod reading;
mod standard;

use super::aliases::Aliases;
use super::parsers::Parsers;
use super::stdout::Stdout;
use super::stream::{Closed, Stream};
use super::text_modes::TextModes;
use crate::bytecode::Program;
use crate::config::{InputOptions, Settings};
use crate::input::{IssuedWarnings, RowReader};
use crate::io::{
    Channel, ColumnSelection, Host, Output, OutputHeader, Process, ProgressLine, Sink, Stdin, WriteDestination,
    WriteError,
};
use crate::record::Terminator;
use crate::value::lossy;
use foldhash::HashMap;
use std::sync::Arc;

pub use super::stream::StreamId;

#[derive(Clone, Copy, PartialEq)]
pub enum InputId {
    /// The main input: the current file argument, or standard input.
    Main,
    Stream(StreamId),
}

pub struct Streams<'a> {
    stdout: Stdout<'a>,
    stderr: Output<'a>,
    stdin: Stdin<'a>,
    process: &'static dyn Process,
    is_worker: bool,
    options: &'a InputOptions,
    /// The only columns that the program can see, if that is known.
    column_selection: Option<Arc<ColumnSelection>>,
    issued_warnings: IssuedWarnings,
    progress: Option<ProgressLine>,
    /// What ends a record in a stream that is opened from now on.
    terminator: Terminator,
    main: Option<RowReader<'a>>,
    /// The name of the main input's latest file, which may be closed by now. The program may have changed FILENAME.
    main_name: Option<String>,
    /// The later file arguments whose headers `--union` has read, and that cannot be opened again.
    opened_ahead: Vec<(Box<[u8]>, RowReader<'a>)>,
    /// The number of bytes read from the main input's files that have been closed.
    consumed: u64,
    /// The named streams, indexed by [`StreamId`].
    streams: Vec<Option<Stream<'a>>>,
    /// The indexes of the vacant entries in `streams`.
    free: Vec<usize>,
    /// For each channel, the streams by name.
    names: [HashMap<Box<[u8]>, usize>; 6],
    /// For each channel, the stream that was used last.
    recent: [usize; 6],
    /// A logical clock, which ticks whenever a stream is opened or used.
    clock: u64,
    parsers: Parsers,
    aliases: Aliases,
    text_modes: TextModes,
}

/// A channel's index in `names` and `recent`. `>` and `>>` share one, because they name the same stream.
fn namespace(channel: Channel) -> usize {
    (if channel == Channel::AppendFile { Channel::WriteFile } else { channel }) as usize
}

impl<'a> Streams<'a> {
    pub fn new(host: Host<'a>, settings: &'a Settings, program: &Program) -> Streams<'a> {
        let options = &settings.input;
        Streams {
            stdout: Stdout::new(Output::new(Sink::Host(host.stdout), if host.unbuffered { 0 } else { Output::LARGE })),
            stderr: Output { header: OutputHeader::Unnamed, ..Output::new(Sink::Host(host.stderr), 0) },
            stdin: host.stdin,
            process: host.process,
            is_worker: false,
            options,
            column_selection: program.columns.selection.clone(),
            issued_warnings: IssuedWarnings::default(),
            progress: settings.progress.map(ProgressLine::new),
            terminator: options.terminator(options.csv_separator(), b'\n'),
            main: None,
            main_name: None,
            opened_ahead: Vec::new(),
            consumed: 0,
            streams: Vec::new(),
            free: Vec::new(),
            names: Default::default(),
            recent: [0; 6],
            clock: 0,
            parsers: Parsers::default(),
            aliases: Aliases::default(),
            text_modes: TextModes::new(settings, program.in_place.is_some()),
        }
    }

    /// Closes every stream, then flushes standard output: the order in which gawk's output appears.
    /// An edit in place that is still under way has failed, and is dropped. The program has ended and cannot look at
    /// ERRNO, so NONFATAL no longer applies.
    pub fn close_all(&mut self) -> Result<(), WriteError> {
        self.stdout.restore();
        let mut result = Ok(());
        let open = (0..self.streams.len()).filter(|&index| self.streams[index].is_some()).collect();
        for id in self.newest_first(open) {
            let destination = self.output(id).is_some().then(|| WriteDestination::File(lossy(self.name(id)).into()));
            let Closed { written, status } = self.close(id, None);
            if let Err(failure) = written
                && !failure.is_unread_input()
            {
                result = result.and(Err(failure));
            }
            if let (Some(destination), Err(error)) = (destination, status) {
                result = result.and(Err(WriteError { destination, error }));
            }
        }
        let result = result.and(self.finish_stdout());
        if let Some(progress) = self.progress.take() {
            _ = self.stderr.write_through(progress.finish().as_bytes());
        }
        result
    }

    /// Writes every buffer without allocating, because memory has run out. An edit in place is dropped, and so are
    /// rows that wait to be sorted or laid out.
    pub fn emergency_flush(&mut self) {
        self.stdout.restore();
        self.stdout().drop_held_rows();
        _ = self.stdout().flush();
        // The open files come first, to free their descriptors for the others.
        self.streams.iter_mut().flatten().for_each(Stream::emergency_flush);
        self.streams.iter_mut().flatten().for_each(Stream::emergency_flush_suspended);
    }
}
