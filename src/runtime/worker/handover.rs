//! Passes input between the main VM and workers: which input workers can take, how they load it, and merging what they
//! did with it.

use super::chunk_result::{ChunkResult, WholeFile};
use super::merge::Merger;
use super::partition::RoutedRecords;
use super::snapshot::chunk_reader;
use crate::bytecode::Special;
use crate::input::{ChunkSplitter, FileArgument, FilePart, InputRole, SMALL_FILE, Step};
use crate::runtime::core::Core;
use crate::runtime::error::{Fallible, bail_out};
use crate::runtime::input::check_last_row;
use crate::runtime::state::Runtime;
use crate::runtime::streams::{InputId, is_regular_within};
use crate::syntax::Phase;

/// The most files that one pool of workers takes.
const MAX_FILES: usize = 1 << 14;
/// The most that a worker buffers of one file, which decompression and decoding may have expanded.
const MAX_WHOLE_FILE: usize = 2 * SMALL_FILE as usize;

/// How to split the rest of the current file into chunks. `None` if workers cannot read it.
pub fn chunk_splitter(core: &mut Core) -> Option<ChunkSplitter> {
    let rows = core.streams.main()?;
    // An edit in place must keep the line ends and rows that reading drops. Only the main VM's slow path does that.
    let drops_text = rows.options().format.is_csv() || !rows.is_unfiltered();
    if !rows.has_started() || (rows.role() == InputRole::EditedMain && drops_text) {
        return None;
    }
    ChunkSplitter::of(rows.input.reader.terminator())
}

/// The next file arguments, for a pool that starts between two files. `None` if the program could observe that a
/// worker opened them.
pub fn upcoming_files(runtime: &Runtime) -> Option<(Vec<FileArgument>, ChunkSplitter)> {
    let Core { program, settings, variables, convert, streams, .. } = &runtime.core;
    let has_file_rules = program.phase(Phase::BeginFile).is_some() || program.phase(Phase::EndFile).is_some();
    let sees_file_starts = program.uses(Special::Errno) || program.uses(Special::Rt);
    let may_write_an_input = streams.has_named() || program.in_place.is_some();
    // Workers have no PROCINFO, which turns on the `readfile` extension's way of reading.
    let uses_readfile = variables.procinfo_element(&[b"readfile"], convert).is_some();
    if has_file_rules || sees_file_starts || may_write_an_input || uses_readfile || settings.sandbox {
        return None;
    }
    runtime.input.upcoming_files(MAX_FILES, &runtime.core)
}

/// In a worker: opens a small file with the same code as the main VM, buffers all of it, and reads up to its first row.
pub fn open_whole_file(runtime: &mut Runtime, argument: &FileArgument) -> Fallible<WholeFile> {
    let core = &mut runtime.core;
    // Opening anything but a regular file may have effects.
    if !is_regular_within(&argument.name, SMALL_FILE) || core.io().open_main(&argument.name)?.is_err() {
        return bail_out();
    }
    let input = &mut core.streams.rows(InputId::Main).input;
    let stored_len = input.stored_len();
    let is_whole = matches!(input.buffer_to_end(MAX_WHOLE_FILE), Ok(true));
    if !is_whole || input.was_truncated() {
        return bail_out();
    }
    let Ok(Step::Start(start)) = core.io().read(InputId::Main, runtime.input.splitter())? else { return bail_out() };
    // Detecting the format may have added a layer, whose output is not buffered yet. The worker's tracker was set up
    // for the snapshot's format.
    let input = &mut core.streams.rows(InputId::Main).input;
    if start.format != runtime.records.format() || !matches!(input.buffer_to_end(MAX_WHOLE_FILE), Ok(true)) {
        return bail_out();
    }
    let Some(splitter) = ChunkSplitter::of(input.reader.terminator()) else { return bail_out() };
    Ok(WholeFile { start, stored_len, splitter })
}

/// In a worker: makes a batch's records the input. For a whole file, [`enter_whole_file`] must be called first.
pub fn load_batch(runtime: &mut Runtime, batch: RoutedRecords) -> Option<()> {
    if let Some(file) = &batch.file {
        *runtime.core.streams.main()? = chunk_reader(runtime, file.splitter);
    }
    FilePart::InMemory(&batch.text).load(runtime.core.streams.main()?)?;
    runtime.worker.partition.as_mut()?.begin_batch(runtime.worker.chunk, batch.positions);
    Some(())
}

/// Makes a file that a worker has opened the current one: in that worker, and in the main VM when it merges.
pub fn enter_whole_file(runtime: &mut Runtime, argument: &FileArgument, file: &WholeFile) -> Fallible {
    let Runtime { input, records, output, core, .. } = runtime;
    input.enter_file(argument, file.start.clone(), records, output, core)
}

/// Applies a chunk's effects to the main VM. Returns false, with nothing printed or assigned, if it cannot.
pub fn merge(
    runtime: &mut Runtime,
    merger: &mut Merger,
    result: &ChunkResult,
    argument: Option<&FileArgument>,
) -> Fallible<bool> {
    let ChunkResult {
        len,
        file,
        output: stdout,
        redirected,
        records_effects,
        output_effects,
        // The merger applies these to the variables.
        worker: _,
        records: _,
        assigned: _,
        new_groups: _,
        updates: _,
        tagged: _,
        // The pool gives this to the reader when it stops.
        lines: _,
    } = result;
    let core = &mut runtime.core;
    // A chunk of blank rows runs no instruction that would notice an interrupt.
    core.check_interrupt()?;
    if !runtime.output.can_merge(*output_effects)
        || !merger.prepare(result, &core.variables, &core.convert)
        || !core.io().prepare_merge(redirected)
    {
        return Ok(false);
    }
    // The output comes first, so that it is kept if memory runs out below.
    core.io().write_merged(stdout)?;
    core.io().merge_redirected(redirected)?;
    if let (Some(argument), Some(file)) = (argument, file) {
        enter_whole_file(runtime, argument, file)?;
        runtime.core.streams.count_whole_file(*len, file.stored_len);
    }
    let core = &mut runtime.core;
    runtime.output.merge(*output_effects);
    merger.apply(result, &mut core.variables, &core.convert)?;
    runtime.records.merge(records_effects, core)?;
    if file.is_some() {
        check_last_row(&mut runtime.records, core)?;
    }
    Ok(true)
}
