//! `print` and `printf`, the header that goes before the first row, and editing in place.
//!
//! The [`Printer`] formats text into a buffer and knows nothing of streams. [`Output`] picks the buffer, and flushes it
//! when it is full. `table` prints rows, `header` writes the header of `--keep-header`, and [`HeaderState`] tracks
//! where that has been done. `rows` writes the documents of `--to`, and sorts and limits rows. `in_place` redirects
//! standard output to the new version of a file.

mod header;
mod header_state;
mod header_test;
pub mod in_place;
mod labels;
mod outer_join;
mod placement;
mod printer;
mod rows;
mod table;

use super::core::Core;
use super::error::Fallible;
use super::records::{Name, NamesId, Records};
use super::streams::StreamId;
use crate::bytecode::{FormatId, HeaderId};
use crate::config::OutputFormat;
use crate::io::{Channel, OutputHeader};
use crate::record::FieldSpans;
use crate::value::{NumberFormat, Value};
use header_state::HeaderState;
use outer_join::OuterJoins;
use placement::Placement;
use printer::{Printer, RowSource};
use rows::{OrderEffects, OrderState, RowWriter};
use std::cell::RefCell;

pub struct Output<'a> {
    printer: Printer<'a>,
    /// Present under `--to`, `--sort` and `--limit`.
    rows: Option<Box<RowWriter<'a>>>,
    header: HeaderState,
    /// The labels of the `print` or `printf` that is about to run, if it has any.
    labels: Option<HeaderId>,
    /// The values of the variables that those labels depend on.
    selectors: Vec<Value>,
    /// Whether any label of the program depends on a variable.
    has_selectors: bool,
    open_line: Option<OpenLine>,
    outer_joins: OuterJoins,
    /// A cache. A placement is `None` if the row's names are the header's.
    placements: Vec<(PlacementKey, Option<Placement>)>,
    /// A cache of the number of names in each list, indexed by `NamesId`.
    name_counts: RefCell<Vec<Option<usize>>>,
    /// Buffers for a row that is printed cell by cell.
    spans: FieldSpans,
    unplaced_cells: Vec<Value>,
    cells: Vec<Value>,
}

/// Where a statement's rows go, and where their header goes. `None` is standard output.
#[derive(Clone, Copy)]
struct Destination {
    rows: Option<StreamId>,
    header: Option<StreamId>,
}

/// The first line of an output, while `printf` is still building it.
struct OpenLine {
    stream: Option<StreamId>,
    text: Vec<u8>,
    /// The names of the values that have been printed into it.
    names: Vec<Option<Name>>,
    /// The number of statements that have printed into it.
    calls: usize,
}

/// All that decides where the cells of a printed row go.
struct PlacementKey {
    labels: HeaderId,
    header: OutputHeader,
    /// The record's names, if the record alone is printed.
    record: Option<NamesId>,
    /// For each argument, its names if it is a row.
    rows: Vec<Option<NamesId>>,
}

pub struct OutputFork {
    number_format: NumberFormat,
    header: HeaderState,
    order: Option<OrderState>,
}

#[derive(Clone, Copy, Default)]
pub struct OutputEffects {
    /// Whether the chunk printed a row under the header of an earlier file, and so compared the two headers.
    has_compared_header: bool,
    order: OrderEffects,
}

impl OutputEffects {
    /// Adds the effects of another partition on the same chunk.
    pub fn join(&mut self, other: OutputEffects) {
        let OutputEffects { has_compared_header, order } = other;
        self.order.join(order);
        self.has_compared_header |= has_compared_header;
    }
}

impl<'a> Output<'a> {
    pub fn new(core: &Core<'a>) -> Output<'a> {
        // Both formats are values joined by OFS, which the printer writes. The formats of `--to` are the row writer's.
        let printer = match core.settings.output.format {
            OutputFormat::Text | OutputFormat::Tabs | OutputFormat::Csv { .. } => {
                Printer::new(core.program, core.convert.format.style)
            }
        };
        Output {
            printer,
            rows: RowWriter::new(core),
            header: HeaderState::default(),
            labels: None,
            selectors: Vec::new(),
            has_selectors: core.program.columns.headers.iter().flatten().any(|label| label.selector().is_some()),
            open_line: None,
            outer_joins: OuterJoins::default(),
            placements: Vec::new(),
            name_counts: RefCell::default(),
            spans: FieldSpans::default(),
            unplaced_cells: Vec::new(),
            cells: Vec::new(),
        }
    }

    /// Takes the constant formats from another program, for the debugger's `eval`.
    pub fn switch_program(&mut self, program: &'a crate::bytecode::Program) {
        self.printer.switch_program(program);
    }

    /// OFMT.
    pub fn number_format(&mut self) -> &mut NumberFormat {
        self.printer.number_format()
    }

    /// `print` to standard output.
    #[inline(never)]
    pub fn print(&mut self, arguments: &[Value], records: &mut Records, core: &mut Core) -> Fallible {
        if let Some(id) = self.labels {
            self.labels = None;
            if self.rows.as_ref().is_some_and(|rows| rows.is_beyond_limit(id, arguments, records, core)) {
                return Ok(());
            }
            return self.print_row(id, None, arguments, records, core);
        }
        let source = RowSource::new(records, &core.variables, &core.convert);
        self.printer.row(arguments, source, &mut core.streams.stdout().buffer)?;
        if core.streams.stdout().is_full() { core.io().flush_stdout() } else { Ok(()) }
    }

    /// `printf` to standard output. Without a constant format, the first operand is the format.
    #[inline(never)]
    pub fn printf(
        &mut self,
        format: Option<FormatId>,
        operands: &[Value],
        records: &mut Records,
        core: &mut Core,
    ) -> Fallible {
        if let Some(id) = self.labels {
            self.labels = None;
            return self.printf_row(id, None, (format, operands), records, core);
        }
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
        if let Some(id) = self.labels.take() {
            return self.print_row(id, Some((channel, name)), arguments, records, core);
        }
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
        records: &mut Records,
        core: &mut Core,
    ) -> Fallible {
        if let Some(id) = self.labels.take() {
            return self.printf_row(id, Some((channel, name)), (format, operands), records, core);
        }
        let Some(id) = core.io().output(channel, name)? else { return Ok(()) };
        let Some(output) = core.streams.output(id) else { return Ok(()) };
        self.printer.formatted(format, operands, &core.convert, &mut output.buffer)?;
        if output.is_full() { core.io().flush(id) } else { Ok(()) }
    }

    pub fn sprintf(&mut self, format: Option<FormatId>, operands: &[Value], core: &Core) -> Fallible<Value> {
        self.printer.sprintf(format, operands, &core.convert)
    }

    /// `may_roll_back` says whether a worker may take back what a record has printed.
    pub fn fork(&self, may_roll_back: bool) -> OutputFork {
        // An output with an open line has no header, so a worker that prints to it bails out. The rest are caches and
        // buffers.
        let Output {
            printer,
            rows,
            header,
            open_line: _,
            labels: _,
            selectors: _,
            has_selectors: _,
            outer_joins: _,
            placements: _,
            name_counts: _,
            spans: _,
            unplaced_cells: _,
            cells: _,
        } = self;
        OutputFork {
            number_format: printer.fork(),
            header: header.clone(),
            order: rows.as_ref().map(|rows| rows.order.fork(may_roll_back)),
        }
    }

    /// Starts a worker's output from a fork.
    pub fn adopt(&mut self, fork: &OutputFork) {
        let OutputFork { number_format, header, order } = fork;
        if let (Some(rows), Some(order)) = (&mut self.rows, order) {
            rows.order.adopt(order);
        }
        *self.printer.number_format() = number_format.clone();
        self.header = header.clone();
    }

    /// Ends a worker's chunk. The printed text is an effect on the streams, and a worker bails out rather than change
    /// OFMT or write a header.
    pub fn take_effects(&mut self) -> OutputEffects {
        let Output {
            printer: _,
            rows,
            header,
            open_line: _,
            labels: _,
            selectors: _,
            has_selectors: _,
            outer_joins: _,
            placements: _,
            name_counts: _,
            spans: _,
            unplaced_cells: _,
            cells: _,
        } = self;
        let order = rows.as_mut().map(|rows| rows.order.take_effects()).unwrap_or_default();
        OutputEffects { has_compared_header: header.is_compared(), order }
    }

    /// False for the chunk that reaches the limit on rows.
    pub fn can_merge(&self, effects: OutputEffects) -> bool {
        self.rows.as_ref().is_none_or(|rows| rows.order.can_merge(effects.order))
    }

    pub fn merge(&mut self, effects: OutputEffects) {
        let OutputEffects { has_compared_header, order } = effects;
        if let Some(rows) = &mut self.rows {
            rows.order.merge(order);
        }
        if has_compared_header {
            self.header.mark_compared();
        }
    }
}
