//! `print` and `printf`, the header that goes before the first row, and editing in place.
//!
//! The [`Printer`] formats text into a buffer and knows nothing of streams. [`Output`] picks the buffer, and flushes it
//! when it is full. `header` writes the header of `--keep-header`, and [`HeaderState`] tracks where that has been done.
//! `in_place` redirects standard output to the new version of a file.

mod header;
mod header_state;
mod header_test;
pub mod in_place;
mod printer;

use super::core::Core;
use super::error::Fallible;
use super::records::Records;
use crate::bytecode::FormatId;
use crate::config::OutputFormat;
use crate::io::Channel;
use crate::value::{NumberFormat, Value};
use header_state::HeaderState;
use printer::{Printer, RowSource};

pub struct Output<'a> {
    printer: Printer<'a>,
    header: HeaderState,
}

pub struct OutputFork {
    number_format: NumberFormat,
    header: HeaderState,
}

#[derive(Clone, Copy, Default)]
pub struct OutputEffects {
    /// Whether the chunk printed a row under the header of an earlier file, and so compared the two headers.
    has_compared_header: bool,
}

impl OutputEffects {
    /// Adds the effects of another partition on the same chunk.
    pub fn join(&mut self, other: OutputEffects) {
        let OutputEffects { has_compared_header } = other;
        self.has_compared_header |= has_compared_header;
    }
}

impl<'a> Output<'a> {
    pub fn new(core: &Core<'a>) -> Output<'a> {
        // Both formats are values joined by OFS, which the printer writes. Any other format needs a writer of its own.
        let printer = match core.settings.output.format {
            OutputFormat::Text | OutputFormat::Csv { .. } => Printer::new(core.program, core.convert.format.style),
        };
        Output { printer, header: HeaderState::default() }
    }

    /// OFMT.
    pub fn number_format(&mut self) -> &mut NumberFormat {
        self.printer.number_format()
    }

    /// `print` to standard output.
    #[inline(never)]
    pub fn print(&mut self, arguments: &[Value], records: &mut Records, core: &mut Core) -> Fallible {
        let source = RowSource::new(records, &core.variables, &core.convert);
        self.printer.row(arguments, source, &mut core.streams.stdout().buffer)?;
        if core.streams.stdout().is_full() { core.io().flush_stdout() } else { Ok(()) }
    }

    /// `printf` to standard output. Without a constant format, the first operand is the format.
    #[inline(never)]
    pub fn printf(&mut self, format: Option<FormatId>, operands: &[Value], core: &mut Core) -> Fallible {
        self.printer.formatted(format, operands, &core.convert, &mut core.streams.stdout().buffer)?;
        if core.streams.stdout().is_full() { core.io().flush_stdout() } else { Ok(()) }
    }

    /// `print` to the file or command `name`.
    pub fn print_to(
        &mut self,
        (channel, name): (Channel, &Value),
        arguments: &[Value],
        records: &mut Records,
        core: &mut Core,
    ) -> Fallible {
        let Some(id) = core.io().output(channel, name)? else { return Ok(()) };
        let Some(output) = core.streams.output(id) else { return Ok(()) };
        self.printer.row(arguments, RowSource::new(records, &core.variables, &core.convert), &mut output.buffer)?;
        if output.is_full() { core.io().flush(id) } else { Ok(()) }
    }

    /// `printf` to the file or command `name`.
    pub fn printf_to(
        &mut self,
        (channel, name): (Channel, &Value),
        format: Option<FormatId>,
        operands: &[Value],
        core: &mut Core,
    ) -> Fallible {
        let Some(id) = core.io().output(channel, name)? else { return Ok(()) };
        let Some(output) = core.streams.output(id) else { return Ok(()) };
        self.printer.formatted(format, operands, &core.convert, &mut output.buffer)?;
        if output.is_full() { core.io().flush(id) } else { Ok(()) }
    }

    pub fn sprintf(&mut self, format: Option<FormatId>, operands: &[Value], core: &Core) -> Fallible<Value> {
        self.printer.sprintf(format, operands, &core.convert)
    }

    pub fn fork(&self) -> OutputFork {
        let Output { printer, header } = self;
        OutputFork { number_format: printer.fork(), header: header.clone() }
    }

    /// Starts a worker's output from a fork.
    pub fn adopt(&mut self, fork: &OutputFork) {
        let OutputFork { number_format, header } = fork;
        *self.printer.number_format() = number_format.clone();
        self.header = header.clone();
    }

    /// Ends a worker's chunk. The printed text is an effect on the streams, and a worker bails out rather than change
    /// OFMT or write a header.
    pub fn take_effects(&self) -> OutputEffects {
        let Output { printer: _, header } = self;
        OutputEffects { has_compared_header: header.is_compared() }
    }

    pub fn merge(&mut self, effects: OutputEffects) {
        let OutputEffects { has_compared_header } = effects;
        if has_compared_header {
            self.header.mark_compared();
        }
    }
}
