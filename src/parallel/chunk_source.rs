//! Where a crew's chunks come from.

use crate::input::{Chunk, Operand, Part, Stretch};

pub enum Source {
    /// The rest of a regular file, which each worker reads a part of.
    Stretch(Stretch),
    /// Small files, one to a chunk.
    Files(Vec<Operand>),
    /// A pipe or a decoder, which only the main thread can read.
    Stream,
}

impl Source {
    /// How many chunks it has, if that is known from the start.
    pub fn count(&self) -> Option<usize> {
        match self {
            Source::Stretch(stretch) => Some(stretch.count()),
            Source::Files(files) => Some(files.len()),
            Source::Stream => None,
        }
    }

    /// `text` is that of a stream's chunk.
    pub fn chunk<'c>(&'c self, number: usize, text: &'c [u8]) -> Chunk<'c> {
        match self {
            Source::Stretch(stretch) => Chunk::Part(Part::Of(stretch, number)),
            Source::Files(files) => Chunk::Whole(&files[number]),
            Source::Stream => Chunk::Part(Part::Text(text)),
        }
    }

    pub fn file(&self, number: usize) -> Option<&Operand> {
        if let Source::Files(files) = self { files.get(number) } else { None }
    }
}
