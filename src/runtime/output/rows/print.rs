//! What `print` and `printf` mean in a run with `--to`, `--sort` or `--limit`.
//!
//! A `print` is a row, unless it is the program's own header or title, or a message. A `printf` is text, and each
//! format decides where text may stand.

use super::display::write_safe_lines;
use super::document::NameSource;
use super::writer::{Statement, header_of};
use crate::bytecode::{FallbackHeader, FormatId, HeaderId, HeaderLabel, Special};
use crate::config::DocumentFormat;
use crate::io::{Channel, OutputHeader};
use crate::runtime::core::Core;
use crate::runtime::error::{Fallible, fail};
use crate::runtime::output::labels::{Labelled, distinct_names};
use crate::runtime::output::{Destination, Output};
use crate::runtime::records::{Name, Records};
use crate::runtime::streams::StreamId;
use crate::value::{Converter, Value};

const PRINTF_ADVICE: &str = "print the values, as in print name, price = sprintf(\"%.2f\", x)";
const REPEATED_HEADER: &str = "a print of constants was taken for the header, and is now printed as a row; \
    to make it a row each time, name a value, as in print kind = \"a\"";

/// Where a statement's output goes.
#[derive(Clone, Copy)]
enum Target {
    /// An output that gets a document. `None` is standard output, by whatever name.
    Document(Option<StreamId>),
    /// Standard error or a coprocess, which get plain lines.
    Messages(StreamId),
}

/// `None` after a failure that only sets ERRNO.
#[inline]
fn open(redirection: Option<(Channel, &Value)>, core: &mut Core) -> Fallible<Option<Target>> {
    let Some((channel, name)) = redirection else { return Ok(Some(Target::Document(None))) };
    let Some(id) = core.io().output(channel, name)? else { return Ok(None) };
    Ok(Some(if core.streams.stands_for_stdout(id) {
        Target::Document(None)
    } else if channel == Channel::Coprocess || core.streams.own_output(id).is_none() {
        Target::Messages(id)
    } else {
        Target::Document(Some(id))
    }))
}

#[inline]
fn flush_if_full(target: Target, core: &mut Core) -> Fallible {
    match target {
        Target::Document(None) if core.streams.stdout().is_full() => core.io().flush_stdout(),
        Target::Document(Some(id)) | Target::Messages(id) if core.streams.output(id).is_some_and(|it| it.is_full()) => {
            core.io().flush(id)
        }
        Target::Document(_) | Target::Messages(_) => Ok(()),
    }
}

/// Whether a `print` has only string constants, in a program whose other statements print rows. Above the first row, it
/// is a header or a title.
fn is_caption(labels: &[HeaderLabel], core: &Core) -> bool {
    let is_constant = |label: &HeaderLabel| matches!(label, HeaderLabel::Constant);
    !labels.is_empty() && labels.iter().all(is_constant) && core.program.columns.prints_rows
}

fn constant_names(values: &[Value]) -> Vec<Name> {
    distinct_names(values.iter().map(|value| Some(value.bytes().into())).collect())
}

fn is_stdout(stream: Option<StreamId>, core: &Core) -> bool {
    stream.is_none_or(|id| core.streams.stands_for_stdout(id))
}

impl Output<'_> {
    /// Runs a `print` under `--to`.
    #[inline]
    pub(in crate::runtime::output) fn print_to_document(
        &mut self,
        (id, format): (HeaderId, DocumentFormat),
        redirection: Option<(Channel, &Value)>,
        values: &[Value],
        records: &mut Records,
        core: &mut Core,
    ) -> Fallible {
        let Some(target) = open(redirection, core)? else { return Ok(()) };
        let selectors = std::mem::take(&mut self.selectors);
        let labels = &core.program.columns.headers[id.index()];
        match target {
            Target::Messages(stream) => self.print_message(stream, values, records, core)?,
            Target::Document(stream) => {
                let filled = self.outer_joins.fill(labels, values, records, core);
                let values = filled.as_deref().unwrap_or(values);
                let arguments = Labelled { labels, values, selectors: &selectors };
                self.print_arguments((id, format), stream, arguments, records, core)?;
            }
        }
        self.selectors = selectors;
        flush_if_full(target, core)
    }

    #[inline]
    fn print_arguments(
        &mut self,
        (id, format): (HeaderId, DocumentFormat),
        stream: Option<StreamId>,
        arguments: Labelled,
        records: &mut Records,
        core: &mut Core,
    ) -> Fallible {
        if !header_of(stream, core).has_begun_document() {
            if is_caption(arguments.labels, core) && (arguments.labels.len() > 1 || !format.is_json()) {
                return self.print_caption(id, (stream, format), arguments.values, records, core);
            }
            self.note_first_row(id, arguments, records, core)?;
            self.header.mark_written(records.columns().current());
        } else if stream.is_none() && self.header.is_caption(id) {
            core.streams.warn_once(REPEATED_HEADER)?;
        } else if !arguments.values.is_empty() && !format.is_json() {
            self.compare_headers(id, arguments, records, core)?;
        }
        let Some(writer) = &mut self.rows else { return Ok(()) };
        let statement = Statement { id, arguments, number_format: self.printer.number_format(), stream };
        writer.write(statement, format, records, core)
    }

    /// One constant is a title, and several name the columns.
    #[cold]
    fn print_caption(
        &mut self,
        id: HeaderId,
        (stream, format): (Option<StreamId>, DocumentFormat),
        values: &[Value],
        records: &mut Records,
        core: &mut Core,
    ) -> Fallible {
        core.streams.require_main_vm()?;
        if let [title] = values {
            let terminator = core.variables.text(Special::Ors, &core.convert);
            return self.write_text((stream, format), &[title.bytes(), terminator.bytes()].concat(), core);
        }
        self.header.mark_written(None);
        if stream.is_none() {
            self.header.set_caption(id);
        }
        let Some(writer) = &mut self.rows else { return Ok(()) };
        writer
            .documents
            .start((stream, format), (&constant_names(values), NameSource::Constants), records, core)
            .map(drop)
    }

    /// Prints the values as plain awk does, whatever separator and quoting the input has given `$0`.
    fn print_message(
        &mut self,
        stream: StreamId,
        values: &[Value],
        records: &mut Records,
        core: &mut Core,
    ) -> Fallible {
        let record = [records.whole(core)?];
        let has_own_separator = records.joiner().has_own_separator();
        let separator =
            if has_own_separator { core.variables.text(Special::Ofs, &core.convert) } else { Value::text(b" ") };
        let Some(output) = core.streams.output(stream) else { return Ok(()) };
        for (index, value) in if values.is_empty() { &record[..] } else { values }.iter().enumerate() {
            if index > 0 {
                separator.write_to(&mut output.buffer);
            }
            Converter::write_in(self.printer.number_format(), value, &mut output.buffer);
        }
        core.convert.write(core.variables.special(Special::Ors), &mut output.buffer);
        Ok(())
    }

    /// Runs a `printf` under `--to`.
    pub(in crate::runtime::output) fn printf_to_document(
        &mut self,
        (id, document): (HeaderId, DocumentFormat),
        redirection: Option<(Channel, &Value)>,
        (format, operands): (Option<FormatId>, &[Value]),
        core: &mut Core,
    ) -> Fallible {
        let Some(target) = open(redirection, core)? else { return Ok(()) };
        let text = self.printer.sprintf(format, operands, &core.convert)?;
        match target {
            Target::Messages(stream) => {
                if let Some(output) = core.streams.output(stream) {
                    output.buffer.extend_from_slice(text.bytes());
                }
            }
            Target::Document(stream) => {
                self.check_text_is_unordered(id, stream, core)?;
                self.write_text((stream, document), text.bytes(), core)?;
            }
        }
        flush_if_full(target, core)
    }

    /// Fails for a `printf` to standard output that `--sort` or `--limit` would have to treat as a row.
    pub(in crate::runtime::output) fn check_text_is_unordered(
        &self,
        id: HeaderId,
        stream: Option<StreamId>,
        core: &Core,
    ) -> Fallible {
        let Some(order) = self.rows.as_ref().map(|writer| &writer.order) else { return Ok(()) };
        if !core.settings.output.orders_rows() || !is_stdout(stream, core) {
            return Ok(());
        }
        if !core.program.columns.headers[id.index()].is_empty() {
            let option = if order.sorts() { "--sort" } else { "--limit" };
            return fail(format!("{option} acts on rows, and printf writes only text; {PRINTF_ADVICE}"));
        }
        if order.sorts() && order.has_started() {
            return fail("under --sort, text can be printed only before the first row");
        }
        Ok(())
    }

    fn write_text(
        &mut self,
        (stream, format): (Option<StreamId>, DocumentFormat),
        text: &[u8],
        core: &mut Core,
    ) -> Fallible {
        let header = header_of(stream, core);
        let is_display = format.is_for_display();
        // A file or a command that gets no rows is not a document.
        let is_in_document = stream.is_none() || header.has_begun_document();
        let is_inside_table = core.settings.output.holds_rows() && header.has_begun_document();
        if format.is_json() && is_in_document {
            if text.trim_ascii().is_empty() {
                return Ok(());
            }
            return fail(format!("--to {} has no place for the text of printf; {PRINTF_ADVICE}", format.name()));
        } else if is_inside_table && !is_display {
            return fail(format!(
                "the rows are held until the end, so printf cannot write among them; {PRINTF_ADVICE}"
            ));
        }
        let becomes_text = is_inside_table || matches!(header, OutputHeader::Missing | OutputHeader::Deferred);
        if becomes_text && header != OutputHeader::Deferred {
            core.streams.require_main_vm()?;
        }
        let Some(output) = core.streams.output_or_stdout(stream) else { return Ok(()) };
        if is_inside_table {
            // The text ends the table, and the next row starts another.
            output.finish_in_buffer();
            if format == DocumentFormat::Markdown && !text.starts_with(b"\n") {
                output.buffer.push(b'\n');
            }
        }
        if becomes_text {
            output.header = OutputHeader::Text;
        }
        if format == DocumentFormat::Aligned {
            write_safe_lines(text, &mut output.buffer);
        } else {
            output.buffer.extend_from_slice(text);
        }
        Ok(())
    }

    /// Runs a `print` whose text the `Printer` makes, under `--sort` or `--limit` without `--to`.
    pub(in crate::runtime::output) fn write_ordered_row(
        &mut self,
        (id, destination): (HeaderId, Destination),
        arguments: Labelled,
        records: &mut Records,
        core: &mut Core,
    ) -> Fallible {
        let Some(writer) = self.rows.as_mut().filter(|_| is_stdout(destination.rows, core)) else {
            return self.write_row(id, destination, arguments, records, core);
        };
        if !writer.order.has_started() {
            core.streams.require_main_vm()?;
            let is_caption = is_caption(arguments.labels, core);
            if is_caption && arguments.labels.len() > 1 {
                writer.order.set_header(constant_names(arguments.values));
            }
            // What is printed above the header stays there.
            let lacks_header = matches!(header_of(None, core), OutputHeader::Missing | OutputHeader::Proposed(_));
            if is_caption || (lacks_header && core.settings.output.has_header) {
                return self.write_row(id, destination, arguments, records, core);
            }
        }
        let statement = Statement { id, arguments, number_format: self.printer.number_format(), stream: None };
        if writer.order_text_row(statement, records, core)? {
            self.write_row(id, destination, arguments, records, core)?;
        }
        self.rows.as_ref().map_or(Ok(()), |writer| writer.order.stop_at_limit(core))
    }

    /// Starts the document of standard output, if it has no rows, with the names that the program's first `print` would
    /// have given it. It is called before END, and again `after_end`.
    pub(in crate::runtime::output) fn start_empty_document(
        &mut self,
        (format, after_end): (DocumentFormat, bool),
        records: &mut Records,
        core: &mut Core,
    ) -> Fallible {
        let fallback = core.program.columns.fallback;
        let has_other_document = fallback.is_none() && self.header.is_written();
        let header = core.streams.stdout().header;
        if after_end && header == OutputHeader::Text && !core.program.columns.prints_rows {
            let name = format.name();
            return core.streams.warn_once(&format!("--to {name} does not apply to printf; {PRINTF_ADVICE}"));
        } else if header != OutputHeader::Missing || has_other_document {
            return Ok(());
        }
        let names = match fallback {
            _ if core.settings.output.has_keyed_rows() => Vec::new(),
            Some(FallbackHeader::BeforeEnd(id)) if !after_end => fallback_names(id, records, core)?,
            Some(FallbackHeader::AfterEnd(id)) if after_end => fallback_names(id, records, core)?,
            Some(FallbackHeader::BeforeEnd(_) | FallbackHeader::AfterEnd(_)) | None => Vec::new(),
        };
        let needs_no_names = format.is_json() || core.settings.output.describes;
        if let Some(writer) = &mut self.rows
            && (!names.is_empty() || (after_end && needs_no_names))
        {
            writer.documents.start((None, format), (&names, NameSource::FirstRow), records, core)?;
        }
        Ok(())
    }

    /// Fails if no row has had one of the sort keys. The rows are then dropped, because their order means nothing.
    pub(in crate::runtime::output) fn check_sort_keys(&self, core: &mut Core) -> Fallible {
        let checked = self.rows.as_ref().map_or(Ok(()), |writer| writer.order.require_keys_in_some_row());
        if checked.is_err() {
            core.streams.stdout().drop_held_rows();
        }
        checked
    }
}

/// The names of the values of a `print` that has not run. There are none if they depend on a row.
fn fallback_names(id: HeaderId, records: &mut Records, core: &Core) -> Fallible<Vec<Name>> {
    let labels = &core.program.columns.headers[id.index()];
    let header = records.header().cloned();
    let has_record = labels.is_empty() || labels.iter().any(|label| matches!(label, HeaderLabel::Record));
    match header {
        None if has_record => Ok(Vec::new()),
        Some(header) if labels.is_empty() => Ok(distinct_names(header.names().iter().cloned().map(Some).collect())),
        _ => Ok(distinct_names(Labelled { labels, values: &[], selectors: &[] }.names(
            header.as_deref(),
            records,
            core,
        )?)),
    }
}
