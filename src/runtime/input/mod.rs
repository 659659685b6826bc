//! The main input: the files in ARGV, read one after another.
//!
//! [`MainInput`] knows which argument is next, how records and fields are separated, and which [`ReadPath`] the next
//! record may take. `reading` has those paths, and `flaws` warns about tables that would give a wrong result. The open
//! file itself belongs to the streams.

mod argv;
mod flaws;
mod prefilter;
mod reading;
mod separators;
mod union;

pub use argv::{Argument, external_value, split_assignment};
pub(super) use flaws::check_last_row;

use super::core::Core;
use super::error::Fallible;
use super::records::Records;
use super::regexes::Regexes;
use crate::bytecode::Special;
use crate::input::{ChunkSplitter, FileArgument};
use crate::record::{SendSplitter, Splitter};
use argv::ArgvCursor;
use flaws::{FirstFile, PaddingCheck};
use prefilter::Prefilter;
use separators::Separators;

/// How a record that is already in the reader's buffer reaches the program. Every path gives the same record. The slow
/// path decides, after each record that it reads, which path the next may take.
#[derive(Clone, Copy, PartialEq)]
enum ReadPath {
    /// The record is only counted and loaded.
    Fast,
    /// The record also passes a cheap validity check, and falls back to the slow path if it fails.
    Checked,
    /// Like `Checked`, with one more step: the spaces around the row's cells are dropped or warned about, or a logfmt
    /// line's keys become its names.
    Adjusted,
    /// The record goes through the `RowReader`'s state machine, which can also fill the buffer and warn.
    Slow,
}

pub struct MainInput {
    argv: ArgvCursor,
    separators: Separators,
    prefilter: Prefilter,
    path: ReadPath,
    /// Whether a `getline` has been told that the current file cannot be read.
    has_failed: bool,
    padding: PaddingCheck,
    /// Kept only for a program that compares NR with FNR.
    first_file: Option<FirstFile>,
}

pub struct InputFork {
    splitter: SendSplitter,
    padding: PaddingCheck,
}

impl MainInput {
    pub fn new(core: &Core) -> MainInput {
        MainInput {
            argv: ArgvCursor::default(),
            separators: Separators::new(&core.settings.input, core.convert.charset),
            prefilter: Prefilter::default(),
            path: ReadPath::Slow,
            has_failed: false,
            padding: PaddingCheck::default(),
            first_file: None,
        }
    }

    /// How the next record will be split.
    #[inline(always)]
    pub fn splitter(&self) -> &Splitter {
        self.separators.splitter()
    }

    fn set_splitter(&mut self, splitter: Splitter, records: &mut Records) {
        records.current().set_splitter(splitter.clone());
        self.separators.set_splitter(splitter);
    }

    /// Whether FS was assigned after FPAT and FIELDWIDTHS.
    pub fn splits_by_fs(&self) -> bool {
        self.separators.splitting_by() == Special::Fs
    }

    /// Applies an assignment to `for_fields`, which is FS, FPAT or FIELDWIDTHS. With `None`, applies RS and then
    /// whichever of those was assigned last: both depend on IGNORECASE, and FS depends on RS.
    pub fn apply_separators(
        &mut self,
        for_fields: Option<Special>,
        regexes: &mut Regexes,
        records: &mut Records,
        core: &mut Core,
    ) -> Fallible {
        if for_fields.is_none() && self.separators.read_terminator(regexes, core)? {
            core.streams.set_terminator(self.separators.terminator());
        }
        self.separators.read_splitter(for_fields, regexes, core)?;
        records.current().set_splitter(self.separators.splitter().clone());
        Ok(())
    }

    /// Sends the next record down the slow path.
    pub fn use_slow_path(&mut self) {
        self.path = ReadPath::Slow;
    }

    /// The next argument that is a file or an assignment. Standard input is the last file if there was no other.
    pub fn next_argument(&mut self, core: &mut Core) -> Fallible<Option<Argument>> {
        self.argv.next(core)
    }

    /// The file arguments that come next, if workers could open them and split them into records as this VM would.
    pub fn upcoming_files(&self, most: usize, core: &Core) -> Option<(Vec<FileArgument>, ChunkSplitter)> {
        // A worker opens files under the default RS.
        let splitter = ChunkSplitter::of(self.separators.terminator()).filter(|splitter| splitter.line_end == b'\n')?;
        Some((self.argv.upcoming_files(core).take(most).collect(), splitter))
    }

    /// A worker has no effects on the input to merge. The coordinator moves the main VM to where the workers stopped.
    pub fn fork(&self) -> InputFork {
        // A worker is given its files, starts each chunk on the slow path, and bails out if reading fails.
        let MainInput { argv: _, separators, prefilter: _, path: _, has_failed: _, padding, first_file: _ } = self;
        InputFork { splitter: separators.fork(), padding: padding.clone() }
    }

    /// Starts a worker's input from a fork.
    pub fn adopt(&mut self, fork: &InputFork, records: &mut Records) {
        let InputFork { splitter, padding } = fork;
        self.padding = padding.clone();
        self.set_splitter(splitter.to_splitter(), records);
    }
}
