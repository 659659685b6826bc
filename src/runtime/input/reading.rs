//! Reads rows from the current file of the main input, and moves from one file to the next.

use super::flaws::{FirstFile, PaddingCheck, check_last_row};
use super::{MainInput, ReadPath};
use crate::bytecode::Special;
use crate::config::Language;
use crate::input::{FileArgument, FileStart, Header, InputRole, Step};
use crate::record::Reader;
use crate::regex::Span;
use crate::runtime::core::Core;
use crate::runtime::error::{Fallible, fail};
use crate::runtime::output::{Output, in_place};
use crate::runtime::records::Records;
use crate::runtime::streams::InputId;
use crate::syntax::Phase;
use crate::sys::error::reason;
use crate::value::{BigNumber, Value, lossy};
use std::io;
use std::sync::Arc;

impl MainInput {
    /// The fast path: loads the next record with no call and no copy. Returns false if that is not possible.
    #[inline(always)]
    pub fn next_record_fast(&self, records: &mut Records, core: &mut Core) -> bool {
        self.load_from_index(Reader::next_indexed, records, core)
    }

    /// Like [`Self::next_record_fast`], where RS is a regex.
    #[inline(always)]
    pub fn next_matched_record(&self, records: &mut Records, core: &mut Core) -> bool {
        self.load_from_index(Reader::next_matched, records, core)
    }

    /// Loads the record that `next` takes from one of the reader's indexes, if the fast path applies.
    #[inline(always)]
    fn load_from_index(
        &self,
        next: impl FnOnce(&mut Reader) -> Option<Span>,
        records: &mut Records,
        core: &mut Core,
    ) -> bool {
        let (ReadPath::Fast, Some(rows)) = (self.path, core.streams.main()) else { return false };
        let Some(span) = next(&mut rows.input.reader) else { return false };
        records.current().load(rows.contents(), span);
        core.variables.count_records(1.0);
        true
    }

    /// The usual case of the checked path in CSV, with no call: a row that has one cell for each name.
    #[inline(always)]
    pub fn next_table_row(&self, records: &mut Records, core: &mut Core) -> bool {
        let width = records.columns().regular_width();
        if self.path != ReadPath::Checked || width == 0 || core.convert.warnings.has_any() {
            return false;
        }
        let Some((contents, span, ends)) = core.streams.main().and_then(|rows| rows.next_table_row(width)) else {
            return false;
        };
        records.current().load(contents, span);
        records.current().adopt_field_ends(ends, width);
        core.variables.count_records(1.0);
        true
    }

    /// The checked path, for tables, JSON and files with comments. Returns false if the slow path must be taken.
    #[inline(always)]
    pub fn next_record_checked(&mut self, records: &mut Records, core: &mut Core) -> Fallible<bool> {
        if self.path != ReadPath::Checked {
            return match self.path {
                ReadPath::Adjusted => self.next_record_adjusted(records, core),
                _ => Ok(self.next_matched_record(records, core)),
            };
        }
        if !MainInput::load_checked(records, core) {
            return Ok(false);
        }
        records.check_row(InputId::Main, core)?;
        Ok(true)
    }

    #[inline(never)]
    fn next_record_adjusted(&mut self, records: &mut Records, core: &mut Core) -> Fallible<bool> {
        if !MainInput::load_checked(records, core) {
            return Ok(false);
        }
        self.adjust_row(InputId::Main, records, core)?;
        records.check_row(InputId::Main, core)?;
        Ok(true)
    }

    /// Names the cells of a row that has just been loaded by its keys, or trims them, or warns if they need that.
    fn adjust_row(&mut self, source: InputId, records: &mut Records, core: &mut Core) -> Fallible {
        if records.format().has_keys() {
            records.read_keys(source, core)?;
        } else if core.streams.rows(source).options().trims {
            records.current().trim()?;
        } else if source == InputId::Main {
            self.padding.check_row(records, core)?;
        }
        Ok(())
    }

    /// Loads and counts the next record, if it passes the validity check.
    #[inline(always)]
    fn load_checked(records: &mut Records, core: &mut Core) -> bool {
        // Pending warnings about numbers refer to the current record, and the slow path reports them.
        if core.convert.warnings.has_any() {
            return false;
        }
        let Some(rows) = core.streams.main() else { return false };
        let Some(span) = rows.next_checked() else { return false };
        records.current().load(rows.contents(), span.clone());
        core.variables.count_records(1.0);
        if let Some(width) = records.columns().main().map(|header| header.width())
            && let Some(ends) = rows.input.reader.field_ends_of(&span, width)
        {
            records.current().adopt_field_ends(ends, width);
        }
        true
    }

    /// Skips and counts the buffered records that no rule can match.
    #[inline(never)]
    pub fn skip_records(&mut self, core: &mut Core) {
        // IGNORECASE and CSV quoting let a record match without containing a literal's exact bytes.
        if let (Some(literals), Some(rows), ReadPath::Fast) = (&core.program.prefilter, core.streams.main(), self.path)
            && (literals.is_empty() || !(core.convert.ignore_case || core.settings.input.format.is_csv()))
        {
            let skipped = self.prefilter.skip(&mut rows.input.reader, literals);
            core.variables.count_records(skipped as f64);
        }
    }

    /// Reads one `Step` on the slow path. Handles a file's start or skipped text itself, and then returns `None`.
    pub fn step(
        &mut self,
        records: &mut Records,
        output: &mut Output,
        core: &mut Core,
    ) -> Fallible<Option<io::Result<Step>>> {
        match core.io().read(InputId::Main, self.splitter())? {
            Ok(Step::Start(start)) => self.start_rows(start, records, output, core)?,
            Ok(Step::Header(header)) => change_header(*header, records, output, core)?,
            Ok(Step::Skipped(row)) => in_place::keep_skipped_row(&row, &mut core.streams)?,
            step => return Ok(Some(step)),
        }
        Ok(None)
    }

    /// Counts a row that the slow path has read, and chooses the path for the next one.
    pub fn accept_row(&mut self, span: &Span, is_worker: bool, records: &Records, core: &mut Core) -> Fallible {
        count_record(core);
        let rows = core.streams.rows(InputId::Main);
        let keeps_line_ends =
            rows.role() == InputRole::EditedMain && in_place::hides_line_ends(core.settings.input.format);
        // Only the slow path calls the coordinator. Tests set `RAWK_CHUNK_SIZE` to have it called after each record.
        let is_forcing_threads = core.settings.chunk_size.is_some() && !is_worker;
        // Only `count_record` counts exactly under `-M`, and only the slow path sets RT and restores the header's
        // names.
        let needs_slow_path = core.program.is_bignum
            || core.program.uses(Special::Rt)
            || records.columns().getline_header().is_some()
            || keeps_line_ends
            || rows.input.field_separator.is_some()
            || rows.restores_comments();
        self.path = if needs_slow_path || is_forcing_threads {
            ReadPath::Slow
        } else if rows.is_unfiltered() {
            ReadPath::Fast
        } else if rows.options().trims || rows.options().format.has_keys() || self.padding.is_on() {
            ReadPath::Adjusted
        } else {
            ReadPath::Checked
        };
        self.has_failed = false;
        if keeps_line_ends { in_place::start_row(span, core) } else { Ok(()) }
    }

    /// Loads a table or JSON row as `$0`, with the column names and the separator of `source`.
    #[inline(never)]
    pub fn load_named(&mut self, source: InputId, span: Span, records: &mut Records, core: &mut Core) -> Fallible {
        records.report_number_warnings(core)?;
        let rows = core.streams.rows(source);
        let is_other_format = records.set_format(rows.options().format);
        let is_other_header = records
            .use_getline_header(rows.names(), source != InputId::Main && !core.settings.input.alternatives.is_empty());
        if is_other_format || is_other_header || source != InputId::Main {
            let separator = rows.names().and_then(|header| header.csv_separator());
            records.current().set_splitter(rows.options().splitter_for(separator, self.splitter()));
        }
        if source != InputId::Main {
            self.use_slow_path();
        }
        records.current().load(rows.contents(), span);
        if is_other_header {
            records.follow_column_types(core);
        }
        self.adjust_row(source, records, core)?;
        records.check_row(source, core)
    }

    /// Sets FILENAME and FNR for a new file, whether or not it could be opened.
    pub fn name_file(&mut self, name: Value, core: &mut Core) {
        core.streams.set_main_name(lossy(name.bytes()).into());
        self.path = ReadPath::Slow;
        self.has_failed = false;
        if core.program.row_uses.tests_for_first_file && self.first_file.is_none() {
            self.first_file = Some(FirstFile { name: lossy(name.bytes()).into(), index: self.argv.index() });
        }
        // As in gawk, FNR keeps its value from BEGIN if standard input is read because no argument is a file.
        if !self.argv.is_implied_stdin() {
            core.variables.put(Special::Fnr, Value::number(0.0));
        }
        core.variables.put(Special::Filename, name);
    }

    /// Makes a file that a worker has opened the current one, as if this VM had reached it and read its header.
    pub fn enter_file(
        &mut self,
        argument: &FileArgument,
        start: FileStart,
        records: &mut Records,
        output: &mut Output,
        core: &mut Core,
    ) -> Fallible {
        self.argv.move_to(argument.index, core);
        self.name_file(argument.to_value(), core);
        self.start_rows(start, records, output, core)
    }

    /// Applies what precedes a file's first row.
    fn start_rows(
        &mut self,
        start: FileStart,
        records: &mut Records,
        output: &mut Output,
        core: &mut Core,
    ) -> Fallible {
        let options = core.settings.input.for_format(start.format);
        let is_other_format = records.set_format(start.format);
        if start.separator.is_some() || !core.settings.input.alternatives.is_empty() {
            self.set_splitter(options.splitter_for(start.separator, self.splitter()), records);
        }
        if is_other_format {
            // If this file has no rows, END must not read the last file's row in this file's format.
            records.current().load(&Value::EMPTY, 0..0);
        }
        self.padding = match (&start.header, self.splitter().rule.separator_byte()) {
            (Some((_, header)), Some(separator)) => PaddingCheck::new(header, separator, core),
            _ => PaddingCheck::default(),
        };
        if let Some(first_file) = &self.first_file {
            first_file.check_has_rows(core)?;
        }
        records.start_file(start.header.as_ref().map(|(_, header)| Arc::new(header.clone())), core)?;
        output.start_file();
        in_place::keep_start(start, self.splitter(), records, core)
    }

    /// Closes the current file, and returns whether there was one.
    pub fn close_file(&mut self, records: &mut Records, output: &mut Output, core: &mut Core) -> Fallible<bool> {
        self.start_edited_file(records, output, core)?;
        let reader = core.streams.main().map(|rows| &rows.input.reader);
        if reader.is_some_and(|reader| reader.is_finished() && reader.unread().is_empty()) {
            check_last_row(records, core)?;
        }
        core.streams.close_main()
    }

    /// Commits the edit in place that is under way, unless the program does that itself with `inplace::end`.
    pub fn end_edit(&mut self, records: &mut Records, output: &mut Output, core: &mut Core) -> Fallible {
        if core.streams.edit().is_none() || core.program.edits_by_call {
            return Ok(());
        }
        self.start_edited_file(records, output, core)?;
        in_place::end(records, core)
    }

    /// Reads an edited file up to its first row. The edit must keep the header, even if the program leaves before it.
    fn start_edited_file(&mut self, records: &mut Records, output: &mut Output, core: &mut Core) -> Fallible {
        while !self.has_failed
            && core.streams.main().is_some_and(|rows| rows.role() == InputRole::EditedMain && !rows.has_started())
        {
            if let Some(Err(error)) = self.step(records, output, core)? {
                return Err(core.streams.main_read_error(&error));
            }
        }
        Ok(())
    }

    /// Handles a file that could not be opened, and that BEGINFILE did not skip.
    pub fn open_failed(&self, error: &io::Error, core: &mut Core) -> Fallible {
        let name = core.streams.main_name().to_owned();
        if error.kind() == io::ErrorKind::IsADirectory && core.program.language == Language::Gawk {
            return core.streams.print_message(&format!("warning: {name:?} is a directory, and is skipped"));
        }
        let is_option = name.starts_with('-') && error.kind() == io::ErrorKind::NotFound;
        let hint = if is_option { "; options go before the program" } else { "" };
        fail(format!("cannot open {name:?}: {}{hint}", reason(error)))
    }

    /// Handles a failed read of the main loop. As in gawk, it is fatal unless an ENDFILE rule can look at ERRNO.
    pub fn read_failed(&mut self, error: &io::Error, core: &mut Core) -> Fallible {
        if core.program.phase(Phase::EndFile).is_none() || !core.program.uses(Special::Errno) {
            return Err(core.streams.main_read_error(error));
        }
        core.variables.set_errno(error);
        self.has_failed = true;
        core.streams.fail_edit(error);
        Ok(())
    }

    /// What a plain `getline` returns for a failed read. `None` for the second failure in a row, which ends the file,
    /// so that a loop that takes -1 for success ends too.
    pub fn getline_failed(&mut self, error: &io::Error, core: &mut Core) -> Option<f64> {
        if self.has_failed {
            core.streams.fail_edit(error);
            return None;
        }
        let name = core.streams.main_name().to_owned();
        let status = core.io().failed_getline(name.as_bytes(), error);
        self.has_failed = status == -1.0;
        Some(status)
    }
}

/// Applies a header that stands among a file's rows. A server repeats its header each time that it restarts.
#[cold]
fn change_header(header: Header, records: &mut Records, output: &mut Output, core: &mut Core) -> Fallible {
    if records.columns().main().is_some_and(|old| old.names()[..old.width()] == *header.names()) {
        return Ok(());
    }
    // The header is not among a worker's effects.
    core.streams.require_main_vm()?;
    output.start_file();
    records.start_file(Some(Arc::new(header)), core)
}

/// Adds one to NR and FNR, whatever they have been assigned.
fn count_record(core: &mut Core) {
    for counter in [Special::Nr, Special::Fnr] {
        let old = core.variables.special(counter);
        let new = match core.convert.precision() {
            Some(precision) => {
                Value::big(core.convert.big_number(old).truncated().add(&BigNumber::of_number(1.0), precision))
            }
            None => Value::number(core.convert.number(old) + 1.0),
        };
        core.variables.put(counter, new);
    }
}
