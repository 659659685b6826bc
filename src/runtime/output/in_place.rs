//! Editing in place: when an edit begins and ends, and what it keeps of the file.
//!
//! During an edit, standard output goes to a temporary file. Reading hides parts of the original from the program, such
//! as its header, comments and line ends. The functions here pass those to the edit, which writes them back.

use super::header_test::header_test;
use crate::config::InputFormat;
use crate::input::FileStart;
use crate::io::LeadingText;
use crate::record::Splitter;
use crate::regex::Span;
use crate::runtime::core::Core;
use crate::runtime::error::{Fallible, fail};
use crate::runtime::records::Records;
use crate::runtime::streams::{InputId, Streams};
use crate::sys::error::reason;
use crate::sys::os_str;
use crate::value::{TextOrigin, Value, lossy};

/// Starts to edit the file of the main input that has just been opened, if the program edits its files.
pub fn begin(name: &[u8], core: &mut Core) -> Fallible {
    if core.program.in_place.is_none() || core.program.edits_by_call {
        return Ok(());
    }
    let is_enabled = core.variables.named("inplace::enable").is_some_and(|enable| core.convert.truth(enable));
    core.variables.set_named("inplace::filename", Value::text(if is_enabled { name } else { b"" }));
    if is_enabled { begin_main(name, core) } else { Ok(()) }
}

/// `inplace::begin`, which may name any file.
pub fn begin_named(name: &[u8], core: &mut Core) -> Fallible {
    refuse_documents(core)?;
    if core.streams.edit().is_some() {
        return fail("`inplace::begin` is called while a file is being edited");
    }
    if name == b"-" || core.streams.main().is_some_and(|rows| rows.name() == lossy(name) && !rows.has_started()) {
        return begin_main(name, core);
    }
    if !std::fs::metadata(os_str::from_bytes(name)).is_ok_and(|metadata| metadata.is_file()) {
        return warn_not_regular(&lossy(name), &mut core.streams);
    }
    open(name, &mut core.streams)
}

/// An edit keeps a file's format, and puts its comments and empty rows back between the rows that they were among.
fn refuse_documents(core: &Core) -> Fallible {
    if core.settings.output.needs_cells() {
        return fail("a file cannot be edited in place under --to, --sort, --limit or --describe; write a new file");
    }
    Ok(())
}

fn begin_main(name: &[u8], core: &mut Core) -> Fallible {
    refuse_documents(core)?;
    if core.settings.sandbox {
        return fail("the sandbox does not let files be edited in place");
    }
    if name == b"-" {
        return core.streams.print_message("warning: standard input cannot be edited in place");
    }
    let rows = core.streams.rows(InputId::Main);
    if !rows.input.is_regular_file() {
        let shown = rows.name().to_owned();
        return warn_not_regular(&shown, &mut core.streams);
    }
    rows.mark_as_edited();
    open(name, &mut core.streams)
}

fn warn_not_regular(name: &str, streams: &mut Streams) -> Fallible {
    streams.print_message(&format!("warning: {name:?} is not a regular file, and is not edited"))
}

fn open(name: &[u8], streams: &mut Streams) -> Fallible {
    streams
        .begin_edit(name)
        .or_else(|error| fail(format!("cannot edit {:?} in place: {}", lossy(name), reason(&error))))
}

/// Gives the edit, if there is one, what precedes the file's first row, and makes output follow the file's layout.
pub fn keep_start(mut start: FileStart, splitter: &Splitter, records: &mut Records, core: &mut Core) -> Fallible {
    let (Some(evidence), Some(_)) = (core.program.in_place, core.streams.edit()) else { return Ok(()) };
    let options = core.settings.input.for_format(start.format);
    if let Some(separator) = splitter.rule.separator_byte()
        && (options.format.is_csv() || options.format.has_header())
    {
        records.joiner().follow_file(Some(separator), options.format.is_csv(), core);
    }
    // A log's names are not a row of the file.
    if !options.format.has_header() {
        start.header = None;
    }
    if let Some((text, _)) = &start.header {
        keep_line_end(line_end(text, options.format), &mut core.streams)?;
    }
    let header = start.header.map(|(text, names)| (text, header_test(names, splitter.clone(), evidence, core.program)));
    let leading = LeadingText { above_header: start.preamble, header };
    let quoting = splitter.rule.csv_separator().map(|separator| options.quoting(separator));
    Ok(core.streams.add_to_edit(|preserver, out| preserver.set_leading_text(leading, quoting, out))?)
}

/// Copies a row that the program is not shown, such as a comment, to the edited file.
pub fn keep_skipped_row(row: &[u8], streams: &mut Streams) -> Fallible {
    Ok(streams.add_to_edit(|preserver, out| preserver.add_skipped_row(row, out))?)
}

/// Whether reading takes more than a newline off the end of a row, so that an edit must call [`start_row`].
pub fn hides_line_ends(format: InputFormat) -> bool {
    format.is_csv() || format.has_names()
}

/// Tells the edit which row of the main input the program is about to see. Printed lines get that row's line end.
pub fn start_row(span: &Span, core: &mut Core) -> Fallible {
    let streams = &mut core.streams;
    let line_end = line_end(streams.rows(InputId::Main).input.reader.with_terminator(span), core.settings.input.format);
    if streams.edit().is_some_and(|edit| edit.awaits_first_line()) {
        let row = streams.rows(InputId::Main).contents().slice(span.clone(), TextOrigin::Input);
        streams.add_to_edit(|preserver, _| preserver.set_current_row(row.bytes()))?;
    }
    keep_line_end(line_end, streams)
}

fn line_end(row: &[u8], format: InputFormat) -> Option<&'static [u8]> {
    Some(match row {
        [.., b'\r', b'\r', b'\n'] if format.has_names() => b"\r\r\n",
        [.., b'\r', b'\n'] => b"\r\n",
        [.., b'\n'] => b"\n",
        [.., b'\r'] => b"\r",
        _ => return None,
    })
}

/// Makes the lines that the program prints from now on end in `line_end`.
fn keep_line_end(line_end: Option<&'static [u8]>, streams: &mut Streams) -> Fallible {
    if let Some(line_end) = line_end
        && streams.edit().is_some_and(|edit| edit.line_end() != line_end)
    {
        streams.add_to_edit(|preserver, _| preserver.set_line_end(line_end))?;
    }
    Ok(())
}

/// Commits the edit, and keeps a backup if the program's variables name a suffix for it.
pub fn end(records: &mut Records, core: &mut Core) -> Fallible {
    let setting = |name| core.variables.named(name).map(|value| core.convert.text(value));
    let suffix = ["inplace::suffix", "INPLACE_SUFFIX"].into_iter().filter_map(setting).find(|text| text.len() > 0);
    commit(suffix.unwrap_or(Value::EMPTY).bytes(), records, core)
}

/// Replaces the file with its new version. Unless `suffix` is empty, the original is kept under it.
pub fn commit(suffix: &[u8], records: &mut Records, core: &mut Core) -> Fallible {
    // The record must be rebuilt while OFS is still the file's separator.
    records.refresh(core)?;
    records.joiner().follow_file(None, false, core);
    Ok(core.streams.commit_edit(suffix)?)
}
