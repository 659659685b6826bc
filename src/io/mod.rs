//! Where bytes come from and go to.
//!
//! An [`Input`] feeds a record reader from a file, a pipe or the host, decompressing and decoding as asked. An
//! [`Output`] is a buffer in front of a sink. An [`Edit`] is the sink of a file that is edited in place.

mod access;
pub mod address_space;
mod channel;
mod comments;
mod decode;
mod decompress;
mod encodings;
mod frames;
mod host;
mod in_place;
mod input;
mod interruptible;
mod likeness;
mod lookahead;
mod lzip;
mod lzw;
mod meter;
mod output;
mod process;
pub mod rescue;
mod signature;
pub mod stack;
pub mod sys;
mod unpacked;

pub use channel::Channel;
pub use comments::CommentQueue;
pub use decode::{Decoding, UTF8_MARK};
pub use encodings::Encoding;
pub use host::{Host, Process, Stdin};
pub use in_place::Edit;
pub use input::{Input, PlainFile, Treatment};
pub use interruptible::Interruptible;
pub use likeness::{Front, HeaderTest, Likeness};
pub use meter::Meter;
pub use output::{Output, Sink, WriteError, Written};
pub use process::{Shell, status_number};
pub use signature::{Verdict, identify};
pub use sys::{FileId, reason};
