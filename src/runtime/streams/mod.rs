//! The standard streams, the current operand, and the files and commands that a program has opened by name.
//!
//! A `Stream` is one of the last kind. [`Streams`] finds them by name and shares out the descriptors, and `Stdout`
//! lends standard output to an edit in place. What a failure means to the program is decided in `redirect`.

mod aliases;
mod names;
mod parsers;
mod redirect;
mod stdout;
mod stream;
mod table;

pub use names::{descriptor, is_regular_within};
pub use redirect::{Io, is_bad_data};
pub use table::{InputId, RedirectedOutput, Streams, StreamsFork};
