//! The 16-byte [`Value`] and the counted buffers behind its long strings.
//!
//! The top byte of the second word is a tag:
//!
//! | value | first word | rest of the second word |
//! |---|---|---|
//! | number | the `f64` | one, with a zero tag, so one test recognises two numbers |
//! | input that has been read as a number | the `f64` | how many decimals its text had, with a zero tag |
//! | string of up to 15 bytes | bytes 0 to 7 | bytes 8 to 14, padded with zeros |
//! | longer string | address of its first byte | length, and distance from the start of the buffer |
//! | array | an `Rc` | nothing |
//! | big number | the nearest `f64`, which serves wherever precision does not matter | an `Rc` |
//!
//! A short string is always inline, so two short strings are equal exactly when their words are. A long string is a
//! view of a buffer whose written bytes never change while it is shared. That makes a field or a substring a view
//! rather than a copy, and lets a string that ends where its buffer's contents end grow in place. A buffer remembers
//! how far it is ASCII, and a large one that is not can have marks on its characters.

mod block;
mod characters;
#[cfg(feature = "native")]
pub(super) mod layout;
mod text;
mod value;

pub use block::Block;
pub use text::Growth;
pub use value::{Array, Kind, MAX_STRING, Nature, Origin, Plain, Value};
