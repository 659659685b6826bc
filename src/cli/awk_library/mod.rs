//! rawk's versions of the commonly included files of gawk's library, for machines without gawk.

use crate::sys::platform::HAS_POSIX_SHELL;

const FILES: [(&str, &str); 11] = [
    ("assert", include_str!("assert.awk")),
    ("ctime", include_str!("ctime.awk")),
    ("getopt", include_str!("getopt.awk")),
    ("isnumeric", include_str!("isnumeric.awk")),
    ("join", include_str!("join.awk")),
    ("ord", include_str!("ord.awk")),
    ("processarray", include_str!("processarray.awk")),
    ("readfile", include_str!("readfile.awk")),
    ("round", include_str!("round.awk")),
    // Quotes for `sh` protect nothing from `cmd`. Without this definition the built-in function runs, and says so.
    ("shellquote", if HAS_POSIX_SHELL { include_str!("shellquote.awk") } else { "" }),
    ("walkarray", include_str!("walkarray.awk")),
];

/// The name without `.awk`, and the text, of the file that `name` means.
pub fn find(name: &[u8]) -> Option<(&'static str, &'static str)> {
    let stem = name.strip_suffix(b".awk").unwrap_or(name);
    FILES.into_iter().find(|(known, _)| known.as_bytes() == stem)
}
