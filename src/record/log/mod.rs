//! The line formats of logs: logfmt, web servers' access logs, and W3C's extended format.
//!
//! Each record is one line, and stays as it was read in `$0`. A file here finds one format's fields as spans of the
//! line, and decodes a field when it is read. `input/` and `runtime/records/` give the fields their names.

pub mod access;
pub mod logfmt;
pub mod w3c;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LogFormat {
    /// `key=value` pairs. Each line has its own keys.
    Logfmt,
    /// The common and the combined log format of Apache and nginx.
    Access,
    /// Values that a `#Fields:` line names, as IIS, CloudFront and Zeek write them.
    W3c,
}

impl LogFormat {
    /// The format's name for `--from`.
    pub const fn name(self) -> &'static str {
        match self {
            LogFormat::Logfmt => "logfmt",
            LogFormat::Access => "access-log",
            LogFormat::W3c => "w3c",
        }
    }
}

/// The offset of the first quote from `at` on that no backslash escapes.
#[inline]
pub(super) fn closing_quote(line: &[u8], mut at: usize) -> Option<usize> {
    loop {
        at += memchr::memchr2(b'"', b'\\', line.get(at..)?)?;
        if line[at] == b'"' {
            return Some(at);
        }
        at += 2;
    }
}
