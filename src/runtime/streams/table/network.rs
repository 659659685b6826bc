//! Makes a network connection a named stream, or the main input.

use super::{StreamId, Streams};
use crate::input::{InputRole, RowReader};
use crate::io::{Channel, DecodeOptions, Input, Output, Sink};
use crate::runtime::streams::stream::{Stream, StreamOutput};
use crate::sys::net::{Protocol, Socket};
use crate::value::{Value, lossy};

impl<'a> Streams<'a> {
    fn rows_of_socket(&self, name: &[u8], socket: Socket, role: InputRole) -> RowReader<'a> {
        let mut decoding = self.options.effective_decoding();
        if role == InputRole::Command {
            // As from a coprocess, each line is an answer, so no layer may wait for the next.
            decoding = DecodeOptions { decompress: false, json: None, ..decoding };
        }
        let input = Input::from_socket(socket, self.terminator.clone(), decoding);
        RowReader::new(input, lossy(name).into(), role, self.options)
    }

    pub fn connect_main(&mut self, name: &[u8], socket: Socket) {
        self.main = Some(self.rows_of_socket(name, socket, InputRole::Main));
    }

    /// Adds a stream with the halves that `channel` uses.
    pub fn add_connection(&mut self, name: &Value, channel: Channel, socket: Socket) -> StreamId {
        self.clock += 1;
        let mut stream = Stream::new(name, channel, self.clock);
        stream.is_connection = true;
        let is_two_way = channel == Channel::Coprocess;
        if is_two_way || channel == Channel::ReadFile {
            let role = if is_two_way { InputRole::Command } else { InputRole::File };
            stream.rows = Some(self.rows_of_socket(name.bytes(), socket.clone(), role));
        }
        if channel != Channel::ReadFile {
            // The peer of a two-way connection waits for each `print`. With UDP, each is a datagram.
            let is_unbuffered = is_two_way || socket.protocol() == Protocol::Udp;
            let limit = if is_unbuffered { 0 } else { Output::LARGE };
            stream.target = StreamOutput::Own(Output::new(Sink::Socket(socket), limit));
        }
        self.add(stream)
    }
}
