//! A parallel worker's streams, which collect output in buffers and write nothing.

use super::{StreamId, Streams};
use crate::input::{IssuedWarnings, RowReader};
use crate::io::{Channel, Output, OutputHeader, Sink};
use crate::runtime::error::{Fallible, bail_out};
use crate::runtime::streams::names::descriptor;
use crate::runtime::streams::stream::{Stream, StreamOutput};
use crate::runtime::streams::text_modes::TextModes;
use crate::value::Value;

/// The most files and commands that a worker collects output for.
const MAX_COLLECTORS: usize = 4096;
/// The most that one chunk may print to one output. A program that prints more is left to the main VM, which streams.
const MAX_OUTPUT: usize = 12 << 20;
/// The value of `Stream::used` in a collector that the current chunk has not printed to.
const UNUSED: u64 = u64::MAX;

pub struct StreamsFork {
    main_name: String,
    stdout_header: OutputHeader,
    issued_warnings: IssuedWarnings,
    text_modes: TextModes,
}

/// What one chunk printed to one file or command.
pub struct RedirectedOutput {
    pub channel: Channel,
    pub name: Vec<u8>,
    pub text: Vec<u8>,
    /// The header that the worker assumed the output to have.
    pub header: OutputHeader,
}

impl<'a> Streams<'a> {
    /// `None` if merging workers' output could change what a file ends up holding.
    pub fn fork(&mut self) -> Option<StreamsFork> {
        if self.has_aliased_output() {
            return None;
        }
        let main_name = self.main_name().into();
        let Streams {
            stdout,
            issued_warnings,
            text_modes,
            main_name: _,
            // A worker has the same options, and opens files only while these have their defaults.
            options: _,
            column_selection: _,
            terminator: _,
            parsers: _,
            // A worker reads only its chunks, and prints only to collectors of its own.
            main: _,
            opened_ahead: _,
            stdin: _,
            stderr: _,
            process: _,
            is_worker: _,
            streams: _,
            free: _,
            names: _,
            recent: _,
            clock: _,
            aliases: _,
            // The main VM accounts for the chunks as it merges them.
            progress: _,
            consumed: _,
        } = self;
        let stdout_header = stdout.output().header;
        Some(StreamsFork {
            main_name,
            stdout_header,
            issued_warnings: issued_warnings.clone(),
            text_modes: *text_modes,
        })
    }

    /// Makes these a worker's streams, whose main input is `rows`.
    pub fn adopt(&mut self, fork: &StreamsFork, rows: RowReader<'a>) {
        let StreamsFork { main_name, stdout_header, issued_warnings, text_modes } = fork;
        self.text_modes = *text_modes;
        self.is_worker = true;
        self.main = Some(rows);
        self.set_main_name(main_name.clone());
        self.issued_warnings = issued_warnings.clone();
        self.stdout().limit = MAX_OUTPUT;
        self.stdout().header = *stdout_header;
    }

    /// Ends a worker's chunk. Returns what it printed to standard output, and to each redirection that it used.
    pub fn take_effects(&mut self) -> (Vec<u8>, Vec<RedirectedOutput>) {
        let Streams {
            stdout,
            streams,
            // A worker bails out rather than print a message, so it issues no warning.
            issued_warnings: _,
            stderr: _,
            // The main VM repeats the change of file when it merges a whole file.
            main: _,
            main_name: _,
            progress: _,
            consumed: _,
            // A worker never changes these.
            column_selection: _,
            options: _,
            terminator: _,
            parsers: _,
            opened_ahead: _,
            stdin: _,
            process: _,
            is_worker: _,
            aliases: _,
            text_modes: _,
            // These only index the collectors.
            free: _,
            names: _,
            recent: _,
            clock: _,
        } = self;
        let mut redirected = Vec::new();
        for stream in streams.iter_mut().flatten() {
            if let StreamOutput::Own(output) = &mut stream.target
                && std::mem::replace(&mut stream.used, UNUSED) != UNUSED
            {
                // The next chunk will print about as much.
                let next_buffer = Vec::with_capacity(output.buffer.len() * 9 / 8);
                let text = std::mem::replace(&mut output.buffer, next_buffer);
                redirected.push(RedirectedOutput {
                    channel: stream.channel,
                    name: stream.name.bytes().into(),
                    text,
                    header: output.header,
                });
            }
        }
        (std::mem::take(&mut stdout.output().buffer), redirected)
    }

    pub fn is_worker(&self) -> bool {
        self.is_worker
    }

    /// Bails out in a worker, which cannot write to a stream or print a message.
    pub fn require_main_vm(&self) -> Fallible {
        if self.is_worker { bail_out() } else { Ok(()) }
    }

    /// Opens a worker's stand-in for a file or a command, which only collects what is printed.
    pub fn open_collector(&mut self, name: &Value, channel: Channel) -> Fallible<StreamId> {
        if descriptor(name.bytes(), 1).is_some()
            || channel == Channel::Coprocess
            || self.streams.len() == MAX_COLLECTORS
        {
            return bail_out();
        }
        let mut stream = Stream::new(name, channel, self.clock);
        stream.target =
            StreamOutput::Own(Output { header: OutputHeader::Deferred, ..Output::new(Sink::Suspended, MAX_OUTPUT) });
        Ok(self.add(stream))
    }
}
