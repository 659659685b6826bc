//! A list of scalars that can be sent to another thread, with the text of all its long strings in one buffer.
//!
//! A chunk may have tens of thousands of keys and values. A `SendValue` for each would be allocated on one thread and
//! freed on another, which costs more than the merge itself.

use crate::value::{Converter, Key, TextOrigin, UncountedValue, Value};

#[derive(Clone, Copy)]
enum Item {
    Inline(UncountedValue),
    /// The next `len` bytes of the buffer, and then the `annotation_len` bytes of its annotation, if it has one.
    Text {
        len: u32,
        annotation_len: Option<u32>,
        origin: TextOrigin,
    },
}

#[derive(Default)]
pub struct PackedValues {
    items: Vec<Item>,
    text: Vec<u8>,
}

impl PackedValues {
    pub fn len(&self) -> usize {
        self.items.len()
    }

    /// Appends a value that is neither an array nor a number of `-M`.
    #[inline]
    pub fn push(&mut self, value: &Value) {
        if let Some(inline) = value.to_uncounted() {
            return self.items.push(Item::Inline(inline));
        }
        debug_assert!(value.is_text());
        let annotation = value.annotation();
        self.text.extend_from_slice(value.bytes());
        self.text.extend_from_slice(annotation.unwrap_or_default());
        let annotation_len = annotation.map(|bytes| bytes.len() as u32);
        self.items.push(Item::Text { len: value.len() as u32, annotation_len, origin: value.origin() });
    }

    /// Takes the items, and leaves room for as many, because the next chunk is likely to be similar.
    pub fn take(&mut self) -> PackedValues {
        let room =
            PackedValues { items: Vec::with_capacity(self.items.len()), text: Vec::with_capacity(self.text.len()) };
        std::mem::replace(self, room)
    }

    /// Builds the values for the calling thread.
    #[inline]
    pub fn values(&self) -> impl Iterator<Item = Value> {
        let mut rest = &self.text[..];
        self.items.iter().map(move |&item| match item {
            Item::Inline(inline) => Value::from(inline),
            Item::Text { len, annotation_len, origin } => {
                let mut next = |len: u32| rest.split_off(..len as usize).unwrap_or_default();
                let text = Value::copied(next(len), origin);
                match annotation_len {
                    Some(len) => text.annotated(&[next(len)]),
                    None => text,
                }
            }
        })
    }

    /// Builds the values as subscripts.
    #[inline]
    pub fn keys(&self, convert: &Converter) -> impl Iterator<Item = Key> {
        self.values().map(|value| convert.take_key(value))
    }
}
