//! The ways to run a case. Each forces a part of rawk that a small input would never reach, and must change no output.

/// Variables that are added to a case's environment.
pub type Environment = &'static [(&'static str, &'static str)];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mode {
    Default,
    /// Threads, with chunks so small that a few lines of input are spread over all of them.
    Threads,
    /// All code is compiled before it first runs.
    Jit,
    /// Code is compiled once it has started to run, so loops are entered midway, and the VM and JIT code call each
    /// other.
    JitMidway,
}

impl Mode {
    pub const ALL: [Mode; 4] = [Mode::Default, Mode::Threads, Mode::Jit, Mode::JitMidway];

    /// The mode that `name` means in a `skips` directive. No case may skip [`Mode::Default`].
    pub fn from_name(name: &str) -> Option<Mode> {
        match name {
            "threads" => Some(Mode::Threads),
            "jit" => Some(Mode::Jit),
            "jit-midway" => Some(Mode::JitMidway),
            _ => None,
        }
    }

    /// A case runs once in each of these environments.
    pub fn environments(self) -> &'static [Environment] {
        match self {
            Mode::Default => &[&[]],
            Mode::Threads => &[
                &[("RAWK_JOBS", "2"), ("RAWK_CHUNK_SIZE", "1")],
                &[("RAWK_JOBS", "3"), ("RAWK_CHUNK_SIZE", "3")],
                &[("RAWK_JOBS", "8"), ("RAWK_CHUNK_SIZE", "7")],
            ],
            Mode::Jit => &[&[("RAWK_NATIVE_AFTER", "0")]],
            Mode::JitMidway => &[&[("RAWK_NATIVE_AFTER", "1")]],
        }
    }
}
