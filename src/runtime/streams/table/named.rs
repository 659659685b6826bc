//! Finding, flushing and closing the streams that have names.

use super::{StreamId, Streams, namespace};
use crate::io::{Channel, Output, ProgressLine, Sink, WriteError};
use crate::runtime::streams::stream::{Closed, Half, Stream, StreamOutput, reopen_output};
use crate::value::Value;
use std::io;

impl<'a> Streams<'a> {
    /// Looks up an open stream, and marks it as used. The channel's last stream is tried first, which avoids hashing.
    #[inline]
    pub fn find(&mut self, name: &Value, channel: Channel) -> Option<StreamId> {
        let kind = namespace(channel);
        let is_match = |stream: &Stream| namespace(stream.channel) == kind && stream.name.same_text(name);
        if !self.streams.get(self.recent[kind]).and_then(Option::as_ref).is_some_and(is_match) {
            self.recent[kind] = *self.names[kind].get(name.bytes())?;
        }
        self.clock += 1;
        self.streams[self.recent[kind]].as_mut()?.used = self.clock;
        Some(StreamId(self.recent[kind]))
    }

    /// A stream's output half. `None` if it has none, as when that half of a coprocess has been closed.
    #[inline]
    pub fn output(&mut self, id: StreamId) -> Option<&mut Output<'a>> {
        match &mut self.streams[id.0].as_mut()?.target {
            StreamOutput::None => None,
            StreamOutput::Stdout => Some(self.stdout.output()),
            StreamOutput::Stderr => Some(&mut self.stderr),
            StreamOutput::Own(output) => Some(output),
        }
    }

    /// Like [`Self::output`], but also `None` for a stream that stands for standard output or standard error.
    pub fn own_output(&mut self, id: StreamId) -> Option<&mut Output<'a>> {
        if let StreamOutput::Own(output) = &mut self.streams[id.0].as_mut()?.target { Some(output) } else { None }
    }

    /// Whether the stream is another name for standard output.
    pub fn stands_for_stdout(&self, id: StreamId) -> bool {
        matches!(self.streams[id.0], Some(Stream { target: StreamOutput::Stdout, .. }))
    }

    pub fn has_named(&self) -> bool {
        self.streams.len() > self.free.len()
    }

    pub fn output_or_stdout(&mut self, id: Option<StreamId>) -> Option<&mut Output<'a>> {
        match id {
            Some(id) => self.output(id),
            None => Some(self.stdout()),
        }
    }

    pub fn flush(&mut self, id: StreamId) -> Result<(), WriteError> {
        match self.streams[id.0] {
            Some(Stream { target: StreamOutput::Stdout, .. }) => return self.flush_stdout(),
            Some(Stream { target: StreamOutput::Stderr, .. }) => self.erase_before_stderr(),
            _ => {}
        }
        let flushed = self.flush_own(id);
        let Some(stream) = &mut self.streams[id.0] else { return Ok(()) };
        if let Some(earlier_error) = stream.failure.take() {
            return Err(stream.failed(earlier_error));
        }
        flushed.map_err(|error| stream.failed(error))
    }

    fn erase_before_stderr(&mut self) {
        if let Some(erase) = self.progress.as_mut().and_then(ProgressLine::erase) {
            self.stderr.buffer.splice(..0, erase.bytes());
        }
    }

    fn flush_own(&mut self, id: StreamId) -> io::Result<()> {
        let Some(output) = self.output(id) else { return Ok(()) };
        let must_reopen = matches!(output.sink, Sink::Suspended) && !output.buffer.is_empty();
        if !must_reopen {
            return output.flush();
        }
        let reopened = self.retrying(|streams| reopen_output(&streams.location(id)));
        let Some(output) = self.output(id) else { return Ok(()) };
        match reopened {
            Ok(file) => {
                output.sink = Sink::File(file);
                output.flush()
            }
            Err(error) => {
                output.buffer.clear();
                Err(error)
            }
        }
    }

    /// Flushes the streams that have buffers of their own, and returns every failure.
    pub fn flush_named(&mut self) -> Vec<WriteError> {
        let mut failures = Vec::new();
        for index in 0..self.streams.len() {
            if let Some(Stream { target: StreamOutput::Own(_), .. }) = self.streams[index] {
                failures.extend(self.flush(StreamId(index)).err());
            }
        }
        failures
    }

    pub fn name(&self, id: StreamId) -> &[u8] {
        self.streams[id.0].as_ref().map_or(&[], |stream| stream.name.bytes())
    }

    pub fn is_command(&self, id: StreamId) -> bool {
        self.streams[id.0].as_ref().is_some_and(|stream| stream.channel.is_command())
    }

    /// The open streams with this name, the newest first.
    pub fn named(&self, name: &[u8]) -> Vec<StreamId> {
        self.newest_first(self.names.iter().filter_map(|names| names.get(name).copied()).collect())
    }

    pub(super) fn newest_first(&self, mut indexes: Vec<usize>) -> Vec<StreamId> {
        indexes.sort_by_key(|&index| std::cmp::Reverse(self.streams[index].as_ref().map(|stream| stream.opened)));
        indexes.into_iter().map(StreamId).collect()
    }

    /// Closes a stream, or one half of a coprocess.
    pub fn close(&mut self, id: StreamId, half: Option<Half>) -> Closed {
        if let Some(output) = self.own_output(id) {
            output.finish_in_buffer();
        }
        let written = self.flush(id);
        let status = match &mut self.streams[id.0] {
            Some(stream) => stream.close(half),
            None => Ok(0),
        };
        if let Some(stream) = self.streams[id.0].take_if(|stream| stream.is_closed()) {
            self.names[namespace(stream.channel)].remove(stream.name.bytes());
            self.aliases.forget(stream.file_id);
            self.free.push(id.0);
        }
        Closed { written, status }
    }
}
