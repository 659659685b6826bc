//! Decompresses input, and decodes it to UTF-8, before it is split into records.
//!
//! [`magic`] recognises a format by its first bytes. [`decompress`] is a reader for every compressed format, of which
//! [`lzip`] and [`lzw`] are implemented here. [`background`] runs that reader on other threads, and uses [`frames`] to
//! split a file among them. [`encodings`] looks up an encoding by name, and [`decode`] has the readers that convert it.
//! [`DecodeOptions`] says which of these steps a run wants.

mod background;
mod decode;
mod decompress;
mod encodings;
mod frames;
mod lzip;
mod lzw;
mod magic;
mod options;

pub use background::{BackgroundDecompressor, BlockQueueState, PartConfig};
pub use decode::{DosDecoder, StandardDecoder, UTF8_BOM, has_utf32_bom, is_partial_bom};
pub use decompress::Decompressor;
pub use encodings::Encoding;
pub use magic::{Detection, identify, peek_compression};
pub use options::DecodeOptions;
