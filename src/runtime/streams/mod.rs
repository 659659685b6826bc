//! The standard streams, the current operand, and the files and commands that a program has opened by name.
//!
//! A `Stream` is one of the last kind. [`Streams`] finds them by name and shares out the descriptors, and `Stdout`
//! lends standard output to an edit in place. What a failure means to the program is decided in `redirect`.

mod names;
mod parsers;
mod stdout;
mod stream;
mod table;

pub use names::{descriptor, is_regular_within};
pub use parsers::Parsers;
pub use stream::{Closed, Half};
pub use table::{Source, StreamId, Streams};
