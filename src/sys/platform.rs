//! The conventions in which the supported systems differ, as constants, so that other code needs no `cfg`.

/// The value of `PROCINFO["platform"]`, as gawk names the system.
pub const NAME: &str = if cfg!(windows) { "mingw" } else { "posix" };

/// Where gawk's libraries are installed.
pub const DEFAULT_AWKPATH: &str =
    if cfg!(windows) { ".;c:/lib/awk;c:/gnu/lib/awk" } else { ".:/usr/local/share/awk:/usr/share/awk" };

/// Whether lines of text end in CRLF, which programs see as LF unless BINMODE says otherwise.
pub const HAS_TEXT_MODE: bool = cfg!(windows);

/// Whether the file system has names like `/dev/stdout`.
pub const HAS_DESCRIPTOR_PATHS: bool = cfg!(unix);

/// Whether commands are run by `sh`.
pub const HAS_POSIX_SHELL: bool = cfg!(unix);

/// Whether the environment can name a locale for numbers, collation and times.
pub const HAS_LOCALES: bool = cfg!(all(unix, not(target_env = "musl")));
