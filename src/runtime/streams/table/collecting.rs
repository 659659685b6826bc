//! A parallel worker's streams, which collect output and write nothing.

use super::{Owner, StreamId, Streams};
use crate::input::{IssuedWarnings, RowReader};
use crate::io::{Channel, Output, Sink};
use crate::runtime::stop::{Fallible, bail_out};
use crate::runtime::streams::names::descriptor;
use crate::runtime::streams::stream::{Stream, StreamOutput};
use crate::value::Value;

/// The most files and commands that a worker collects output for.
const MAX_COLLECTORS: usize = 4096;

impl<'a> Streams<'a> {
    /// Collects up to `limit` bytes of output, and reads only what is put into the main input's reader.
    pub fn become_worker(&mut self, rows: RowReader<'a>, doubts: IssuedWarnings, limit: usize) {
        self.main = Some(rows);
        self.doubts = doubts;
        self.owner = Owner::Worker;
        self.stdout().limit = limit;
    }

    pub fn is_worker(&self) -> bool {
        self.owner == Owner::Worker
    }

    /// A worker's stand-in for a file or a command, which only collects what is printed.
    pub fn open_collector(&mut self, name: &Value, channel: Channel) -> Fallible<StreamId> {
        if descriptor(name.bytes(), 1).is_some()
            || channel == Channel::Coprocess
            || self.streams.len() == MAX_COLLECTORS
        {
            return bail_out();
        }
        let mut stream = Stream::new(name, channel, self.clock);
        stream.target =
            StreamOutput::Own(Output { has_header: true, ..Output::new(Sink::Suspended, self.stdout().limit) });
        Ok(self.add(stream))
    }

    /// The channel, the name and the text of each stand-in that has been used since the last call.
    pub fn take_collected(&mut self) -> Vec<(Channel, Vec<u8>, Vec<u8>)> {
        let take = |stream: &mut Stream| match &mut stream.target {
            StreamOutput::Own(output) if stream.used != u64::MAX => {
                stream.used = u64::MAX;
                let room = Vec::with_capacity(output.buffer.len() * 9 / 8);
                Some((stream.channel, stream.name.bytes().into(), std::mem::replace(&mut output.buffer, room)))
            }
            _ => None,
        };
        self.streams.iter_mut().flatten().filter_map(take).collect()
    }

    /// A worker cannot write or say anything itself, and gives up instead.
    pub fn check_is_own(&self) -> Fallible {
        if self.owner == Owner::Run { Ok(()) } else { bail_out() }
    }
}
