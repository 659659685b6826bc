//! What the main run does for its workers: it names the input that they can take, and takes on what they did.

use super::chunk_result::{ChunkResult, WholeFile};
use super::merge::Merger;
use crate::bytecode::{GlobalUsage, Special};
use crate::input::{ChunkSplitter, FileArgument, InputRole, SMALL_FILE, Step};
use crate::record::SplitRule;
use crate::runtime::operands::split_assignment;
use crate::runtime::state::Runtime;
use crate::runtime::stop::{Fallible, bail_out};
use crate::runtime::streams::{Source, is_regular_within};
use crate::syntax::Phase;
use crate::value::Value;

/// The most operands that one crew takes.
const MAX_OPERANDS: usize = 1 << 14;

/// The most that a worker buffers of one file, which decompression and decoding may have expanded.
const MAX_WHOLE_FILE: usize = 2 * SMALL_FILE as usize;

impl Runtime<'_> {
    /// How to cut up the rest of the current operand, if workers can read it.
    pub fn cutter(&mut self) -> Option<ChunkSplitter> {
        let options = &self.settings.input;
        let rows = self.streams.main().filter(|rows| rows.has_started())?;
        // An edit must keep the line ends and the rows that reading drops.
        let keeps_more = rows.purpose() == InputRole::EditedMain && (options.format.is_csv() || !rows.are_plain());
        ChunkSplitter::of(rows.input.reader.terminator()).filter(|_| !keeps_more)
    }

    /// Between two files: the next operands that are plain names, if starting one involves nothing but counting.
    pub fn coming_files(&self, sharing: &GlobalUsage) -> Option<(Vec<FileArgument>, ChunkSplitter)> {
        let program = self.program;
        let has_hooks =
            program.phase(Phase::BeginFile).or(program.phase(Phase::EndFile)).is_some() || program.in_place.is_some();
        let sees_starts = sharing.needs_first_records || program.uses(Special::Errno) || program.uses(Special::Rt);
        // The program may be writing one of the files.
        let writes = sharing.redirects_output || self.streams.has_named();
        // Workers have no PROCINFO, which turns on the `readfile` extension's way of reading.
        let reads_whole = self.variables.process_setting(&[b"readfile"], &self.convert).is_some();
        if has_hooks || sees_starts || writes || reads_whole || self.settings.sandbox {
            return None;
        }
        // A worker's RS is the default.
        let cutter = ChunkSplitter::of(self.separators.terminator()).filter(|cutter| cutter.line_end == b'\n')?;
        let is_plain = |name: &[u8]| {
            !matches!(name, b"" | b"-") && !name.starts_with(b"/dev/") && split_assignment(name).is_none()
        };
        let coming = self.operands.coming(&self.variables, &self.convert).take_while(|operand| is_plain(&operand.name));
        Some((coming.take(MAX_OPERANDS).collect(), cutter))
    }

    /// In a worker: opens a small file by the main VM's own path, buffers all of it, and reads up to its first row.
    pub fn open_whole_file(&mut self, operand: &FileArgument) -> Fallible<WholeFile> {
        // Opening anything but a regular file may have effects.
        if !is_regular_within(&operand.name, SMALL_FILE) || self.io().open_main(&operand.name)?.is_err() {
            return bail_out();
        }
        let input = &mut self.streams.rows(Source::Main).input;
        let stored_len = input.stored_len();
        let is_whole = matches!(input.buffer_to_end(MAX_WHOLE_FILE), Ok(true));
        if !is_whole || input.was_truncated() {
            return bail_out();
        }
        match self.io().read(Source::Main)? {
            Ok(Step::Start(start)) => Ok(WholeFile { start, stored_len }),
            _ => bail_out(),
        }
    }

    /// Makes a file that a worker has opened the current one: in that worker, and in the main VM when it merges.
    pub fn enter_whole_file(&mut self, operand: &FileArgument, file: &WholeFile) -> Fallible {
        self.operands.move_to(operand.index, &mut self.variables);
        self.name_file(operand.to_value());
        self.start_file(file.start.clone())
    }

    /// Takes on what a chunk did. Returns whether it could; if not, nothing has been printed or assigned.
    pub fn merge(&mut self, merger: &mut Merger, report: &ChunkResult, file: Option<&FileArgument>) -> Fallible<bool> {
        // Chunks of blank rows run no instruction that would notice an interrupt.
        self.check_interrupt()?;
        if !merger.can_apply(report, &self.variables, &self.convert) || !self.open_redirections(report) {
            return Ok(false);
        }
        // The output comes first, so that it is kept if memory runs out below.
        self.io().write_merged(&report.output)?;
        for (channel, name, text) in &report.redirected {
            self.io().write_merged_to(*channel, &Value::text(name), text)?;
        }
        if let (Some(operand), Some(file)) = (file, &report.file) {
            self.enter_whole_file(operand, file)?;
            self.streams.note_whole_file(report.len, file.stored_len);
        }
        if report.has_compared_header {
            self.written.note_checked();
        }
        merger.apply(report, &mut self.variables, &self.convert)?;
        self.tally.merge(&report.tally);
        if let Some(record) = &report.last_record {
            record.restore(&mut self.record)?;
        }
        if self.settings.input.format.record_kind() == crate::config::RecordKind::Json
            && self.program.columns.uses_fields_array
        {
            self.list_names()?;
        }
        Ok(true)
    }

    /// Returns whether each can take a chunk's output at once, as if it had come a record at a time.
    fn open_redirections(&mut self, report: &ChunkResult) -> bool {
        let needs_header = !self.program.columns.headers.is_empty();
        report.redirected.iter().all(|(channel, name, _)| {
            let name = Value::text(name);
            let is_new = self.streams.find(&name, *channel).is_none();
            if is_new && (needs_header || channel.is_command() || !self.io().open_regular(*channel, &name)) {
                return false;
            }
            let output = self.streams.find(&name, *channel).and_then(|id| self.streams.own_output(id));
            output.is_some_and(|output| output.limit > 0 && (output.has_header || !needs_header))
        }) && !self.streams.has_aliased_output()
    }

    /// The settings for which assigning the present value again does nothing.
    pub(super) fn inert_settings(&self) -> Vec<Special> {
        use Special::*;
        let is_cut_by_variables =
            !matches!(self.separators.splitter().rule, SplitRule::Csv(_) | SplitRule::Table(_) | SplitRule::Json);
        let splits_by_fs = is_cut_by_variables && self.separators.splitting_by() == Fs && !self.program.uses(Procinfo);
        let depends = [(Fs, splits_by_fs), (Rs, is_cut_by_variables), (Ofs, self.printer.has_own_separator())];
        let met = depends.into_iter().filter(|setting| setting.1).map(|setting| setting.0);
        met.chain([Ors, Subsep, Convfmt, Ofmt, Ignorecase]).collect()
    }

    /// A worker's assignment of a setting, which must change nothing.
    #[inline]
    pub fn reassign(&mut self, setting: Special, value: &Value) -> Fallible {
        let present = self.variables.special(setting);
        if !self.journal.is_inert(setting) || present.kind() != value.kind() || !present.same_text(value) {
            return bail_out();
        }
        if setting == Special::Ofs { self.refresh_record() } else { Ok(()) }
    }

    /// Returns whether the record is this worker's to run.
    #[inline(never)]
    pub fn claim(&mut self, key: &Value) -> Fallible<bool> {
        self.lane.as_mut().map_or(Ok(true), |lane| lane.claim(self.convert.text(key), &self.variables))
    }

    #[inline(never)]
    pub fn settle(&mut self) {
        if let Some(lane) = &mut self.lane {
            lane.end_record(&mut self.variables, &mut self.journal, &mut self.streams.stdout().buffer);
            let skipped = self.streams.main().map_or(0, |rows| lane.skip_foreign(&mut rows.input.reader));
            self.variables.count_records(skipped as i64 as f64);
        }
    }
}
