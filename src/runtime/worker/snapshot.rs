//! A copy of the state that the main rules can read, from which any thread can start a worker.
//!
//! Each subsystem contributes its fork. Settings are copied in their parsed form, because parsing a variable like FS
//! again could give another result, as after a change of IGNORECASE.

use crate::bytecode::{GlobalUsage, Slot, Special};
use crate::input::{ChunkSplitter, RowReader};
use crate::runtime::core::Core;
use crate::runtime::input::InputFork;
use crate::runtime::output::OutputFork;
use crate::runtime::records::fork::RecordsFork;
use crate::runtime::state::Runtime;
use crate::runtime::streams::StreamsFork;
use crate::runtime::vars::VariablesFork;
use crate::value::ConverterFork;

pub struct Snapshot {
    variables: VariablesFork,
    convert: ConverterFork,
    streams: StreamsFork,
    records: RecordsFork,
    input: InputFork,
    output: OutputFork,
    chunk_splitter: ChunkSplitter,
    /// How many array elements each worker may copy.
    copy_budget: usize,
    /// The special variables for which assigning the present value again has no effect.
    inert_settings: Vec<Special>,
}

impl Snapshot {
    /// `None` if a worker could not reproduce this run's behaviour, or if it would copy over `budget` array elements.
    pub fn of(
        runtime: &mut Runtime,
        usage: &GlobalUsage,
        chunk_splitter: ChunkSplitter,
        budget: usize,
    ) -> Option<Snapshot> {
        let inert_settings = inert_settings(runtime);
        // A worker compiles its own regexes, and never continues a loop of the main VM. Warnings stay with the main VM.
        let Runtime { core, records, input, output, builtins, regexes: _, loops: _, linter, counters, worker: _ } =
            runtime;
        let Core { program, settings: _, variables, convert, streams, warnings: _ } = core;
        builtins.fork();
        linter.fork();
        counters.fork();

        let sorts_loops = usage.has_key_loops && variables.procinfo_element(&[b"sorted_in"], convert).is_some();
        let sees_write_errors = usage.redirects_output && program.uses(Special::Errno);
        let sees_csv_line_ends = chunk_splitter.csv_separator.is_some() && program.uses(Special::Rt);
        if sorts_loops || sees_write_errors || sees_csv_line_ends {
            return None;
        }
        Some(Snapshot {
            streams: streams.fork()?,
            records: records.fork()?,
            variables: variables.fork(usage, budget)?,
            convert: convert.fork(),
            input: input.fork(),
            output: output.fork(!usage.partitioned.is_empty()),
            chunk_splitter,
            copy_budget: budget,
            inert_settings,
        })
    }

    /// The cost of starting a worker, as the number of array elements that it copies.
    pub fn element_count(&self) -> usize {
        self.variables.element_count()
    }

    pub(super) fn copy_budget(&self) -> usize {
        self.copy_budget
    }

    pub(super) fn inert_settings(&self) -> &[Special] {
        &self.inert_settings
    }

    /// NR and FNR, each with its value `records` records after the snapshot.
    pub(super) fn counters_after(&self, records: usize) -> [(Slot, f64); 2] {
        self.variables.counters_after(records)
    }

    /// Makes a new runtime a worker.
    pub(super) fn start_worker(&self, runtime: &mut Runtime) {
        let Snapshot {
            variables,
            convert,
            streams,
            records,
            input,
            output,
            chunk_splitter,
            copy_budget: _,
            inert_settings: _,
        } = self;
        runtime.core.variables.adopt(variables);
        runtime.core.convert.adopt(convert);
        runtime.records.adopt(records);
        runtime.input.adopt(input, &mut runtime.records);
        runtime.output.adopt(output);
        let rows = chunk_reader(runtime, *chunk_splitter);
        runtime.core.streams.adopt(streams, rows);
    }
}

/// An empty reader for chunks of the file that a worker's runtime is in.
pub(super) fn chunk_reader<'a>(runtime: &Runtime<'a>, splitter: ChunkSplitter) -> RowReader<'a> {
    let options = runtime.core.settings.input.for_format(runtime.records.format());
    let mut rows = RowReader::for_chunks(splitter, runtime.input.splitter().rule.separator_byte(), options);
    if let Some(header) = runtime.records.columns().main() {
        rows.set_width(header.width());
    }
    rows
}

fn inert_settings(runtime: &mut Runtime) -> Vec<Special> {
    use Special::*;
    let mut settings = vec![Ors, Subsep, Ignorecase];
    // In a table, the first assignment to a format replaces the table's own default, even if it is `%.6g`.
    if !runtime.core.convert.keeps_cell_digits {
        settings.push(Convfmt);
    }
    if !runtime.output.number_format().keeps_two_decimals() {
        settings.push(Ofmt);
    }
    // With any other format, the assignment gives a warning.
    if runtime.core.settings.input.format.uses_separator_variables() {
        settings.push(Rs);
        // Assigning FS also ends splitting by FPAT or FIELDWIDTHS, and sets `PROCINFO["FS"]`.
        if runtime.input.splits_by_fs() && !runtime.core.program.uses(Procinfo) {
            settings.push(Fs);
        }
    }
    // The first assignment to OFS stops it from following the input's separator.
    if runtime.records.joiner().has_own_separator() {
        settings.push(Ofs);
    }
    settings
}
