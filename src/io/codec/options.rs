//! The settings for decompressing and decoding an input.

use super::encodings::Encoding;
use crate::io::interruptible::InterruptFlag;
use crate::io::json::Selection;
use crate::io::table_options::TableOptions;
use std::num::NonZero;

/// What is done to a file's bytes before they are split into records.
#[derive(Clone, Debug, Default)]
pub struct DecodeOptions {
    /// Whether input that starts with the magic number of a compressed format is decompressed.
    pub decompress: bool,
    /// How many threads may decompress one file. `None` means one for each CPU.
    pub threads: Option<NonZero<usize>>,
    /// Whether the reading thread itself decompresses, as a parallel worker does.
    pub is_inline: bool,
    pub encoding: Encoding,
    /// Whether CRLF in the decoded text is read as LF.
    pub is_text_mode: bool,
    /// If the decoded text is JSON documents, which of their values become lines.
    pub json: Option<Selection>,
    /// Present if the decompressed bytes may be Parquet or a workbook, which is then converted to CSV.
    pub table: Option<TableOptions>,
    /// The flag that cancels reading, if the run can be cancelled.
    pub interrupt: Option<InterruptFlag>,
}
