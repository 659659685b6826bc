//! The constants of the C library's `fnmatch`, which a program sees as `FNM` and `FNM_NOMATCH`.

/// The result for a text that does not match.
pub const NO_MATCH: i32 = libc::FNM_NOMATCH;

/// The flags, named without `FNM_`. glibc and musl share these values.
pub const FLAGS: [(&str, usize); 6] =
    [("LEADING_DIR", 8), ("CASEFOLD", 16), ("NOESCAPE", 2), ("PERIOD", 4), ("PATHNAME", 1), ("FILE_NAME", 1)];
