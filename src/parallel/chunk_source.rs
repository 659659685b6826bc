//! The kinds of input that a worker pool can run, and how each is divided into chunks.

use crate::input::{Chunk, FileArgument, FileChunks, FilePart};
use crate::value::{FrozenCopies, FrozenList};

pub enum ChunkSource<'a> {
    /// The rest of a regular file. Each worker reads its own chunks from it.
    LargeFile(FileChunks),
    /// Consecutive small files. Each is one chunk, which a worker opens and reads.
    SmallFiles(Vec<FileArgument>),
    /// A pipe, or input that is decompressed or decoded. The main thread reads it and queues the text of each chunk.
    Stream,
    /// Keys of a `for (k in a)`, of which each chunk has this many.
    Keys(FrozenList<'a>, usize),
}

/// What a worker runs for one chunk.
pub enum ChunkInput<'c, 'a> {
    Records(Chunk<'c>),
    Keys(FrozenCopies<'a>),
}

impl<'a> ChunkSource<'a> {
    /// The number of chunks. `None` for a stream, whose length is not known in advance.
    pub fn chunk_count(&self) -> Option<usize> {
        match self {
            ChunkSource::LargeFile(chunks) => Some(chunks.count()),
            ChunkSource::SmallFiles(files) => Some(files.len()),
            ChunkSource::Stream => None,
            ChunkSource::Keys(keys, size) => Some(keys.len().div_ceil(*size)),
        }
    }

    pub fn is_stream(&self) -> bool {
        matches!(self, ChunkSource::Stream)
    }

    /// Describes chunk `number` to a worker. `stream_text` is the chunk's text, and is used only for a stream.
    pub fn chunk<'c>(&'c self, number: usize, stream_text: &'c [u8]) -> ChunkInput<'c, 'a> {
        ChunkInput::Records(match self {
            ChunkSource::LargeFile(chunks) => Chunk::Part(FilePart::InFile(chunks, number)),
            ChunkSource::SmallFiles(files) => Chunk::WholeFile(&files[number]),
            ChunkSource::Stream => Chunk::Part(FilePart::InMemory(stream_text)),
            ChunkSource::Keys(keys, size) => {
                return ChunkInput::Keys(keys.copies(number * size..keys.len().min((number + 1) * size)));
            }
        })
    }

    /// The file argument that chunk `number` consists of, if chunks are whole files.
    pub fn whole_file(&self, number: usize) -> Option<&FileArgument> {
        match self {
            ChunkSource::SmallFiles(files) => files.get(number),
            ChunkSource::LargeFile(_) | ChunkSource::Stream | ChunkSource::Keys(..) => None,
        }
    }
}
