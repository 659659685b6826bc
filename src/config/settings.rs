//! The options of one run, which do not affect the bytecode.

use super::input::InputOptions;
use super::output::OutputOptions;
use crate::value::{HostFunction, NumberNotation, TextOrigin};
use std::num::NonZero;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

/// A variable's value from outside the program, as from `-v`: its text, and how that compares.
pub type ExternalValue = (Vec<u8>, TextOrigin);

/// When the JIT compiles bytecode, in a build that has the JIT.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum NativeUse {
    /// Once the estimated saving exceeds the cost of compiling.
    #[default]
    WhenRepaid,
    /// For tests: each routine and loop, once it has started this many times.
    After(u16),
    Never,
}

/// How persistently a network connection is opened. The defaults are gawk's.
#[derive(Clone, Copy)]
pub struct SocketRetries {
    /// How many attempts are made in all. `None` means no limit.
    pub attempts: Option<NonZero<u64>>,
    /// The time between two attempts.
    pub pause: Duration,
}

impl Default for SocketRetries {
    fn default() -> SocketRetries {
        SocketRetries { attempts: NonZero::new(20), pause: Duration::from_millis(1) }
    }
}

#[derive(Clone, Default)]
pub struct Settings {
    /// ARGV: the program's name, then its arguments.
    pub arguments: Vec<Vec<u8>>,
    /// Whether an argument like `name=value` is a file's name too, as under `-E`.
    pub arguments_are_files: bool,
    /// The whole command line, for `PROCINFO["argv"]`.
    pub command_line: Vec<Vec<u8>>,
    /// The variables to assign before BEGIN.
    pub assignments: Vec<(String, ExternalValue)>,
    /// Whether to forbid commands, redirections, and files other than those in `arguments`.
    pub sandbox: bool,
    /// Whether input may write numbers in hexadecimal and octal.
    pub non_decimal_data: bool,
    /// Whether the environment's locale applies. The library never uses it.
    pub uses_locale: bool,
    /// Whether the locale's decimal point applies even without `--posix` (`-N`).
    pub uses_locale_point: bool,
    pub input: InputOptions,
    pub output: OutputOptions,
    /// How input writes numbers, if not in awk's syntax.
    pub notation: Option<NumberNotation>,
    /// `Some` to show progress, with the size of the input if that is known.
    pub progress: Option<Option<u64>>,
    /// How many threads may run the main rules. `None` means one for each CPU.
    pub jobs: Option<NonZero<usize>>,
    /// For tests: a chunk size that makes every file parallel, however small.
    pub chunk_size: Option<NonZero<usize>>,
    /// Whether to report the CPU time that threads spend.
    pub times_threads: bool,
    /// How long a read may wait, unless PROCINFO says otherwise. Zero means no limit.
    pub read_timeout: Duration,
    pub socket_retries: SocketRetries,
    /// The initial value of LINT, if it is not 0.
    pub lint: Option<Vec<u8>>,
    pub native: NativeUse,
    /// The embedding application's functions, indexed by `HostId`.
    pub host_functions: Vec<HostFunction>,
    /// ENVIRON, if it is not the process's environment.
    pub environment: Option<Vec<(Vec<u8>, Vec<u8>)>>,
    /// Whether the embedding application gets the final variables, and so sees an ERRNO that the program never names.
    pub returns_variables: bool,
    /// The flag that another thread sets to cancel the run.
    pub interrupt: Option<Arc<AtomicBool>>,
}
