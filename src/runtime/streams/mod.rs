//! The standard streams, the main input, and the files and commands that a program has opened by name.
//!
//! [`Streams`] owns them all. Each file, command or connection that a redirection names is a `Stream`, found by its
//! name and channel. When descriptors run out, the least recently used files are suspended: closed, and reopened on
//! demand. `Stdout` wraps standard output, which an edit in place redirects to the new version of a file.
//!
//! `Streams` only reports failures. [`Io`] adds AWK's rules: when to flush, and whether a failure ends the run or only
//! sets ERRNO.

mod aliases;
mod inet;
mod names;
mod parsers;
mod redirect;
mod shell;
mod stdout;
mod stream;
mod table;
mod text_modes;

pub use names::{descriptor, is_regular_within};
pub use redirect::{Io, is_bad_data};
pub use table::fork::{RedirectedOutput, StreamsFork};
pub use table::{InputId, StreamId, Streams};
