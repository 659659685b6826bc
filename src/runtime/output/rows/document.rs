//! Starts the document of an output, with its header or the stage that will write one.
//!
//! An output's [`OutputHeader`] says how far its document has come. Only the main VM starts one. A worker that prints
//! to a file assumes the header that its first row would give, and the merge checks that.

use super::cell::NumberReader;
use super::columns::ColumnUnion;
use super::delimited::{Delimited, Quoting};
use super::describe::{Describer, summary_names};
use super::held::{Encoding, HeldTable};
use super::json::{Brackets, JsonLayout};
use crate::bytecode::Special;
use crate::config::DocumentFormat;
use crate::io::{OutputHeader, Stage};
use crate::runtime::core::Core;
use crate::runtime::error::Fallible;
use crate::runtime::records::{Name, Records};
use crate::runtime::streams::StreamId;
use crate::value::Value;
use foldhash::HashMap;

/// The encoding of `format`. CSV takes OFS if the program has set it, and CSV and TSV take ORS.
#[inline]
pub fn encoding(format: DocumentFormat, records: &mut Records, core: &Core) -> Encoding {
    let delimited = |quoting, separator| {
        let terminator = core.variables.text(Special::Ors, &core.convert);
        Encoding::Delimited(Delimited { quoting, separator, terminator })
    };
    match format {
        DocumentFormat::Csv { separator, defuses_formulas } => {
            let separator = if records.joiner().has_own_separator() {
                core.variables.text(Special::Ofs, &core.convert)
            } else {
                Value::text(&[separator])
            };
            delimited(if defuses_formulas { Quoting::Spreadsheet } else { Quoting::Csv }, separator)
        }
        DocumentFormat::Tsv => delimited(Quoting::Tsv, Value::text(b"\t")),
        DocumentFormat::JsonLines => Encoding::Json(JsonLayout::Lines),
        DocumentFormat::Json => Encoding::Json(JsonLayout::Array),
        DocumentFormat::Markdown => Encoding::Markdown,
        DocumentFormat::Aligned => Encoding::Aligned,
    }
}

/// Where the names of a document's columns come from.
#[derive(Clone, Copy, PartialEq)]
pub enum NameSource {
    FirstRow,
    /// The program's own header: a `print` of string constants.
    Constants,
}

#[derive(Default)]
pub struct Documents {
    /// The header of each file that has been started, for when it is closed and then appended to.
    headers_by_file: HashMap<Box<[u8]>, OutputHeader>,
}

impl Documents {
    /// Starts the document of `stream`, or of standard output. Returns the output's new header.
    #[cold]
    pub fn start(
        &mut self,
        (stream, format): (Option<StreamId>, DocumentFormat),
        (names, source): (&[Name], NameSource),
        records: &mut Records,
        core: &mut Core,
    ) -> Fallible<OutputHeader> {
        let mut header = match source {
            NameSource::Constants => OutputHeader::Given(records.name_lists().intern(names).0),
            NameSource::FirstRow if core.settings.output.has_keyed_rows() => OutputHeader::Keyed,
            NameSource::FirstRow => OutputHeader::Names(records.name_lists().intern(names).0),
        };
        let previous = core.streams.output_or_stdout(stream).map(|output| output.header);
        if previous != Some(OutputHeader::Deferred) {
            core.streams.require_main_vm()?;
            let is_appending = previous == Some(OutputHeader::Unnamed);
            let encoding = encoding(format, records, core);
            if let Some(id) = stream {
                let known = self.headers_by_file.entry(core.streams.name(id).into()).or_insert(header);
                if is_appending { header = *known } else { *known = header }
            }
            begin(stream, encoding, names, is_appending, records, core)?;
        }
        if let Some(output) = core.streams.output_or_stdout(stream) {
            output.header = header;
        }
        Ok(header)
    }
}

/// Writes the header, or installs the stage. A file that is appended to has a header already.
fn begin(
    stream: Option<StreamId>,
    encoding: Encoding,
    names: &[Name],
    is_appending: bool,
    records: &Records,
    core: &mut Core,
) -> Fallible {
    let (options, lists, numbers) = (&core.settings.output, records.name_lists(), NumberReader::new(&core.convert));
    let mut text = Vec::new();
    let stage: Option<Box<dyn Stage>> = match encoding {
        _ if options.describes => {
            let table = HeldTable::new(encoding, numbers, ColumnUnion::new(&summary_names(), lists));
            Some(Box::new(Describer::new(ColumnUnion::new(names, lists), table, lists)))
        }
        Encoding::Delimited(_) if options.holds_rows() && is_appending => {
            return Err("--union cannot add columns to a file that is appended to; leave the file open"
                .to_owned()
                .into());
        }
        Encoding::Delimited(delimited) if !options.holds_rows() => {
            if !is_appending && delimited.write_header(names, &mut text) {
                core.streams.warn_once(Delimited::ESCAPED)?;
            }
            None
        }
        Encoding::Json(JsonLayout::Lines) => None,
        Encoding::Json(JsonLayout::Array) => Some(Box::new(Brackets::default())),
        Encoding::Delimited(_) | Encoding::Markdown | Encoding::Aligned => {
            // Without an empty line, the table would continue the one above it.
            if is_appending {
                text.push(b'\n');
            }
            Some(Box::new(HeldTable::new(encoding, numbers, ColumnUnion::new(names, lists))))
        }
    };
    if let Some(output) = core.streams.output_or_stdout(stream) {
        output.buffer.extend(text);
    }
    if stage.is_some() {
        // The text so far is not for the stage.
        match stream {
            Some(id) => core.io().flush(id)?,
            None => core.io().flush_stdout()?,
        }
        if let Some(output) = core.streams.output_or_stdout(stream) {
            output.stage = stage;
        }
    }
    Ok(())
}
