//! What a run is told besides its program.

use super::host::HostFunction;
use crate::bytecode::Program;
use crate::input::Format;
use crate::record::csv::Quoter;
use crate::value::{NumberNotation, TextOrigin, Value};
use std::num::NonZero;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

/// A variable's value from outside the program: its text, and how that compares.
pub type Assigned = (Vec<u8>, TextOrigin);

/// When bytecode is compiled to machine code, in a build that can do that.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum NativeUse {
    #[default]
    WhenRepaid,
    /// For tests: each routine and loop, once it has started this many times.
    After(u16),
    Never,
}

#[derive(Clone, Default)]
pub struct Settings {
    /// ARGV: the program's name, then its operands.
    pub arguments: Vec<Vec<u8>>,
    /// Whether an operand like `name=value` is a file's name too.
    pub operands_are_files: bool,
    /// `PROCINFO["argv"]`.
    pub command_line: Vec<Vec<u8>>,
    /// Made before BEGIN.
    pub assignments: Vec<(String, Assigned)>,
    /// No commands, no redirections, and no files but the operands.
    pub sandbox: bool,
    /// Whether input may spell numbers in hexadecimal and octal.
    pub non_decimal_data: bool,
    /// Whether the locale of the environment counts, and whether its decimal point does even without `--posix`.
    pub is_local: bool,
    pub uses_local_point: bool,
    pub format: Format,
    /// How output is quoted, if it is CSV.
    pub csv_output: Option<Quoter>,
    /// Whether that takes the separator of the first file.
    pub follows_separator: bool,
    /// How fields spell numbers, if not as awk does.
    pub spelling: Option<NumberNotation>,
    /// Set to show progress, with the size of the input if that is known.
    pub progress: Option<Option<u64>>,
    /// How many threads may run the main rules. `None` for one on each core.
    pub jobs: Option<NonZero<usize>>,
    /// A chunk size that makes every file parallel, however small.
    pub chunk_size: Option<NonZero<usize>>,
    /// Whether to report the CPU time that threads spend.
    pub times_threads: bool,
    /// How long a read may wait, unless PROCINFO says otherwise. Zero is for ever.
    pub read_timeout: Duration,
    /// What LINT starts as, if not 0.
    pub lint: Option<Vec<u8>>,
    pub native: NativeUse,
    /// By `HostId`.
    pub host_functions: Vec<HostFunction>,
    /// ENVIRON, if it is not the process's.
    pub environment: Option<Vec<(Vec<u8>, Vec<u8>)>>,
    /// Another thread sets this to end the run.
    pub interrupt: Option<Arc<AtomicBool>>,
}

impl Settings {
    /// Machine code knows only ordinary numbers, and makes no lint checks.
    pub fn native_use(&self, program: &Program) -> NativeUse {
        if program.is_bignum || program.is_linted { NativeUse::Never } else { self.native }
    }

    /// OFS, before it is assigned.
    pub(super) fn output_separator(&self) -> Value {
        Value::text(&[self.csv_output.map_or(b' ', |_| self.format.separator.unwrap_or(b','))])
    }
}
