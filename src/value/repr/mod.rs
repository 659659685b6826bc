//! The 16-byte [`Value`], and the reference-counted buffers behind its long strings.
//!
//! The top byte of the second word is a tag:
//!
//! | value | first word | rest of the second word |
//! |---|---|---|
//! | number | the `f64` | 1, with a zero tag, so a single test shows that two operands are both numbers |
//! | input that has been parsed as a number | the `f64` | how many decimals its text had, with a zero tag |
//! | string of up to 15 bytes | bytes 0 to 7 | bytes 8 to 14, padded with zeros |
//! | longer string | address of its first byte | length, and offset from the start of the buffer |
//! | array | an `Rc` | nothing |
//! | big number | the nearest `f64`, which serves wherever precision does not matter | an `Rc` |
//!
//! A short string is always inline, so two short strings are equal exactly when their words are. A long string is a
//! view of a buffer whose written bytes never change while it is shared. So a field or a substring is a view rather
//! than a copy, and a string that ends where its buffer's contents end can grow in place.
//!
//! `value` defines the tags, and `buffer` the allocation behind a long string. `text` slices, concatenates and stores
//! strings, `utf8` finds their characters, and `read_buffer` lets input be read straight into a string buffer. `layout`
//! exports offsets and tags to the JIT. Only this folder can build a value from raw words, so its `unsafe` code may
//! rely on the table above.

mod buffer;
#[cfg(feature = "native")]
pub(super) mod layout;
mod read_buffer;
mod text;
mod utf8;
mod value;

pub use read_buffer::ReadBuffer;
pub use text::Growth;
pub(super) use value::PREFIX_MASKS;
pub use value::{Array, ArrayTypeState, JsonShape, Kind, MAX_STRING, TextOrigin, UncountedValue, Value};
