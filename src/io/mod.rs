//! Byte streams: where input comes from and where output goes.
//!
//! An [`Input`] fills a record reader from a file, a pipe or the [`Host`], through the decompressors and decoders of
//! [`codec`], through [`json`] if it holds JSON documents, and through [`binary`] if it is Parquet or a workbook.
//! An [`Output`] is a buffer in front of a [`Sink`]. One
//! kind of sink is an [`InPlaceEdit`], which [`in_place`] defines. This folder knows nothing of AWK's variables or of
//! the table of open streams, which are the runtime's, and leaves system calls to `sys`.

mod binary;
mod channel;
mod codec;
mod comments;
mod host;
mod in_place;
mod input;
mod interruptible;
mod json;
mod line_ends;
mod lookahead;
mod output;
mod progress;
mod table_options;

pub use binary::report_decoder_panic;
#[cfg(all(feature = "fuzzing", feature = "parquet"))]
pub use binary::{summarize_footer, uncompressed_page_size};
pub use channel::Channel;
pub use codec::{DecodeOptions, Detection, Encoding, UTF8_BOM, identify};
pub use comments::CommentQueue;
pub use host::{Host, Process, Stdin};
pub use in_place::{FormatPreserver, HeaderTest, InPlaceEdit, LeadingText};
pub use input::{Input, InputTransform, PlainFile};
pub use interruptible::Interruptible;
#[cfg(feature = "fuzzing")]
pub use json::DocumentReader;
pub use json::{Selection, describe_read_error};
pub use line_ends::{CrlfReader, TextMode};
pub use output::{Output, OutputHeader, Sink, Stage, WriteDestination, WriteError};
pub use progress::ProgressLine;
pub use table_options::{BinaryTable, ColumnSelection, SheetOptions, TableOptions};
